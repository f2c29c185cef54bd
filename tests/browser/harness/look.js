import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "@playwright/test";

const TARGETS =
  "button, .button, .choice, summary, select, textarea, input:not(.choice *, .button *)";

/** Runs axe in dark and light, with a picture of each. Gives what takes more pictures. */
async function audit(page, name, options) {
  const picture = (variant) =>
    page.screenshot({ path: test.info().outputPath(`${name}-${variant}.png`), ...options });
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect
      .soft(
        grave.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        `${name}, ${colorScheme}`,
      )
      .toEqual([]);
    await picture(colorScheme);
  }
  return picture;
}

/** Holds one of the EOC's pages to axe and to its window's width, and leaves it as a PDF too. */
export async function lookAtDesk(page, name) {
  await expect(page.locator("#map:not([data-drawn], [data-areas-drawn])")).toHaveCount(0);
  await audit(page, name);
  const { scrollWidth, clientWidth } = await page
    .locator("html")
    .evaluate(({ scrollWidth, clientWidth }) => ({ scrollWidth, clientWidth }));
  expect.soft(scrollWidth, `${name}: width`).toBe(clientWidth);
  await page.pdf({ path: test.info().outputPath(`${name}.pdf`) });
}

/**
 * Holds a screen to the app's standards: axe in light and dark, targets of 48 px, and no sideways
 * scroll at 320 px with text at 200 %. It leaves a picture of each in target/browser.
 */
export async function look(page, name) {
  const picture = await audit(page, name, { scale: "css" });
  const small = await page
    .locator(TARGETS)
    .evaluateAll((all) =>
      all
        .filter(
          (target) => target.offsetWidth && Math.min(target.offsetWidth, target.offsetHeight) < 48,
        )
        .map((target) => target.outerHTML),
    );
  expect.soft(small, `${name}: small targets`).toEqual([]);

  const size = page.viewportSize();
  const setText = (percent) =>
    page.evaluate((percent) => (document.documentElement.style.fontSize = percent), percent);
  await page.setViewportSize({ width: 320, height: size.height });
  await setText("200%");
  await picture("large");
  const widest = await page.evaluate(() =>
    Math.max(...[...document.querySelectorAll("html, .sheet")].map((part) => part.scrollWidth)),
  );
  expect.soft(widest, `${name}: width`).toBe(320);
  await setText("");
  await page.setViewportSize(size);
}
