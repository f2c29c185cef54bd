import { flood } from "./harness/flood.js";
import { expect, lookAtDesk, report, screenshot, signInBy, test } from "./harness/index.js";

test("a click on a building shows its photo, and the gallery takes the overview's filters", async ({
  server,
  eoc,
  folder,
}) => {
  const { page } = eoc;
  await flood(server, folder);
  await eoc.signIn();
  const map = page.locator("#map");
  await expect(map).toHaveAttribute("data-assessed", /2 Levee Road: destroyed/);
  await expect(eoc.total("Assessed")).toHaveText("42 of 48");
  expect((await map.boundingBox()).width).toBeGreaterThan(1300);
  await lookAtDesk(page, "overview");

  await page.getByRole("searchbox").fill("4 Orchard");
  await eoc.press("Apply");
  await expect(map).toHaveAttribute("data-drawn", "1");
  await map.click();
  await expect(page.locator(".glance")).toContainText(/4 Orchard Avenue\s+Destroyed/);
  await expect(page.getByAltText("Photo of 4 Orchard")).not.toHaveJSProperty("naturalWidth", 0);
  await screenshot(page, "glance");

  await eoc.open("Photos");
  await expect(page.getByAltText(/^Photo/)).toHaveCount(8);
  await lookAtDesk(page, "gallery");
  await page.getByLabel("Level").selectOption("destroyed");
  await expect(page.getByAltText(/^Photo/)).toHaveCount(6);
});

test("a viewer's wall follows new reports, says when it is stale, and recovers", async ({
  server,
  eoc,
  folder,
}) => {
  const { page } = eoc;
  await flood(server, folder);
  await page.setViewportSize({ width: 1920, height: 1080 });
  await signInBy(page, server.manage("account", "create", "wall", "--role", "viewer"));
  await expect(eoc.total("Destroyed")).toHaveText("9");
  await expect(page.locator("#map")).toHaveAttribute("data-streets", /Levee Road/);
  await server.sync([report("quick", { damage: "destroyed", address: "32 Levee Road" })]);
  await expect(eoc.total("Destroyed")).toHaveText("10");
  expect(await page.locator("html").evaluate((all) => all.scrollHeight)).toBe(1080);
  await lookAtDesk(page, "wall");

  await server.stop();
  const stale = page.locator("#stale");
  await expect(stale).toContainText("They are as of");
  await screenshot(page, "stale");
  await server.start();
  await expect(stale).toBeHidden();
  await eoc.open("Progress");
  await lookAtDesk(page, "progress");
  await eoc.open("Photos");
  await expect(page.getByAltText(/^Photo/)).toHaveCount(6);
});

test("each level has a shape and a colour of its own", async ({ eoc }) => {
  await eoc.signIn();
  const styles = await eoc.page
    .locator(".totals .symbol")
    .evaluateAll((all) =>
      all
        .map((symbol) => getComputedStyle(symbol))
        .map((own) => [own.clipPath, own.backgroundColor]),
    );
  expect([0, 1].map((part) => new Set(styles.map((own) => own[part])).size)).toEqual([6, 6]);
});
