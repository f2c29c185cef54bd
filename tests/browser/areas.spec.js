import { expect, lookAtDesk, publicData, report, test } from "./harness/index.js";

test("a town is split between teams, a corner is drawn, streets are picked and a sheet is printed", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const map = page.locator("#map");
  server.run("inventory", "import", publicData("inventory/sf-addresses.csv"));
  server.run("basemap", "load", publicData("inventory/sf-streets.zip"), "--incident", "flood");
  for (const team of ["Red", "Blue"])
    server.run("link", "create", "--incident", "flood", "--team", team);
  const progress = async () => (await server.fetch("progress")).json();
  const add = async (name) => {
    await page.getByLabel("Area's name").fill(name);
    await page.getByLabel("Area's name").press("Enter");
    await expect(page.getByRole("link", { name, exact: true })).toBeVisible();
  };

  await eoc.signIn();
  await eoc.open("Areas");
  await add("Downtown");
  await page.getByText("Split or remove Downtown").click();
  await page.getByRole("checkbox", { name: "Red" }).check();
  await page.getByRole("checkbox", { name: "Blue" }).check();
  await lookAtDesk(page, "split");
  await eoc.press("Split");
  await expect(map).toHaveAttribute("data-areas-drawn", "2");
  const halves = (await progress()).areas.map(({ buildings }) => buildings);
  expect(halves[0] + halves[1]).toBe(2893);
  expect(Math.abs(halves[0] - halves[1])).toBeLessThan(10);

  await page.getByLabel("Made from").selectOption("A drawing on the map");
  const { width, height } = await map.boundingBox();
  for (const [x, y] of [
    [0.4, 0.3],
    [0.6, 0.3],
    [0.6, 0.5],
    [0.9, 0.9],
  ])
    await map.click({ position: { x: x * width, y: y * height } });
  await eoc.press("Undo corner");
  await expect(page.getByText("3 so far")).toBeVisible();
  await add("Corner");
  await page.getByLabel("Team for Corner").selectOption("Red");
  await expect(eoc.said).toContainText("Corner is given to Red");
  const { areas } = await progress();
  expect(areas[2].buildings).toBeGreaterThan(0);
  expect(areas.reduce((sum, own) => sum + own.buildings, 0)).toBe(2893);

  await page.getByRole("link", { name: "By street" }).click();
  await page.waitForLoadState();
  await page.getByLabel("Show only streets").fill("colum");
  await page.getByRole("checkbox", { name: "Columbus Avenue" }).check();
  await expect(page.getByRole("checkbox", { name: "Market Street" })).toBeHidden();
  await lookAtDesk(page, "streets");
  await add("Columbus");

  const seen = ["155", "201"].map((number) =>
    report("quick", { address: `${number} Columbus Ave`, damage: "major" }),
  );
  await server.sync(seen.map((own) => ({ ...own, geometry: null })));
  await expect(page.getByRole("heading", { name: "2 of 2,893 buildings assessed" })).toBeVisible();
  await lookAtDesk(page, "areas");
  await page.getByRole("link", { name: "Columbus", exact: true }).click();
  await expect(page.getByRole("row", { name: "155 Columbus Avenue" })).toContainText("Major");
  await lookAtDesk(page, "sheet");
});
