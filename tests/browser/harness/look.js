import { expect, test } from "@playwright/test";
import axe from "axe-core";

const TARGETS =
  "button, .button, .choice, summary, select, textarea, input:not(.choice *, .button *)";

/** Of axe's rules, only these read colours. */
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];

/** With SIZEUP_PICTURES set, each variant of a screen leaves a picture, and not only the plain one. */
const hasAllPictures = Boolean(process.env.SIZEUP_PICTURES);

const TABLET = { width: 768, height: 1024 };
const WALL = { width: 1920, height: 1080 };

function picture(page, name) {
  return page.screenshot({ path: test.info().outputPath(`${name}.png`) });
}

/** Runs axe in dark and in light. */
async function audit(page, name) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const options = {
      resultTypes: ["violations"],
      ...(colorScheme === "dark" && { runOnly: COLOUR_RULES }),
    };
    const grave = await page.evaluate(async (options) => {
      const { violations } = await window.axe.run(document, options);
      return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
    }, options);
    expect.soft(grave, `${name}, ${colorScheme}`).toEqual([]);
    if (hasAllPictures || colorScheme === "light") await picture(page, `${name}-${colorScheme}`);
  }
}

/** Holds one of the EOC's pages to axe, and to the width of its window and of a tablet. It leaves it as a PDF too. */
export async function lookAtDesk(page, name) {
  await expect(
    page.locator("#map:not([data-drawn], [data-areas-drawn], [data-preview][data-layers])"),
  ).toHaveCount(0);
  await audit(page, name);
  const own = page.viewportSize();
  for (const size of [...(hasAllPictures ? [WALL] : []), TABLET, own]) {
    await page.setViewportSize(size);
    const overflow = () =>
      page.locator("html").evaluate((all) => all.scrollWidth - all.clientWidth);
    await expect.soft.poll(overflow, `${name}: width at ${size.width}`).toBe(0);
    if (hasAllPictures && size !== own) await picture(page, `${name}-${size.width}`);
  }
  await page.pdf({ path: test.info().outputPath(`${name}.pdf`) });
}

/**
 * Holds a screen to the app's standards: axe in light and dark, targets of 48 px, and no sideways
 * scroll at 320 px with text at 200 %.  It leaves a picture in target/browser.
 */
export async function look(page, name) {
  await audit(page, name);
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
  if (hasAllPictures) await picture(page, `${name}-large`);
  const widest = await page.evaluate(() =>
    Math.max(...[...document.querySelectorAll("html, .sheet")].map((part) => part.scrollWidth)),
  );
  expect.soft(widest, `${name}: width`).toBe(320);
  await setText("");
  await page.setViewportSize(size);
}
