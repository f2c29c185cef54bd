import { readFile } from "node:fs/promises";

import { expect, lookAtDesk, publicData, screenshot, test } from "./harness/index.js";

/** Each as someone would type it, with its level and its row of the county's address points. */
const REPORTS = [
  ["944 Market St", "destroyed", "944,Market Street"],
  ["851 van ness ave", "major", "851,Van Ness Avenue"],
  ["419 O'Farrell St San Francisco", "minor", "419,O'Farrell Street"],
  ["155 Columbus Ave.", "affected", "155,Columbus Avenue"],
];

test("reports with only addresses land on San Francisco's buildings, among named streets", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const map = page.locator("#map");
  await eoc.signIn();
  await eoc.open("Buildings");
  await page.getByRole("link", { name: "Import buildings" }).click();
  await page.waitForLoadState();
  for (const file of ["sf-addresses.csv", "sf-buildings.gpkg"]) {
    await page.getByLabel("File of buildings").setInputFiles(publicData(`inventory/${file}`));
    await eoc.press("Import");
    await expect(page.getByText(/^Imported\./)).toBeVisible();
    await expect(page.getByRole("region", { name: "Changes" })).toContainText(file);
  }
  await eoc.open("Maps");
  await page
    .getByLabel("Street file or PMTiles")
    .setInputFiles(publicData("inventory/sf-streets.zip"));
  await page.getByLabel("Its credit").fill("© OpenStreetMap <contributors>");
  await eoc.press("Load basemap");
  await expect(eoc.said).toContainText("2,138 lines");
  await expect(map).toContainText("© OpenStreetMap <contributors>");

  await eoc.open("Import");
  const rows = ["Address,Damage", ...REPORTS.map(([typed, level]) => `${typed},${level}`)];
  await page.getByLabel("File CSV").setInputFiles({
    name: "calls.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(rows.join("\n")),
  });
  await expect(page.getByText("4 rows: 4 new.", { exact: true })).toBeVisible();
  await eoc.press("Import");
  await expect(page.getByRole("region", { name: "Imported" })).toContainText("calls.csv");

  const roll = (await readFile(publicData("inventory/sf-addresses.csv"), "utf8")).split("\n");
  const sites = await server.placedFeatures("damage");
  for (const [, level, address] of REPORTS) {
    const [id, , , lat, lon] = roll.find((row) => row.includes(`,${address},`)).split(",");
    const { properties, geometry } = sites.find((site) => site.properties.damage === level);
    expect(properties.building).toBe(id);
    expect(geometry.coordinates).toEqual([
      expect.closeTo(Number(lon), 5),
      expect.closeTo(Number(lat), 5),
    ]);
  }

  await eoc.open("Overview");
  const assessed = REPORTS.map(([, level, address]) => `${address.replace(",", " ")}: ${level}`);
  await expect(map).toHaveAttribute("data-assessed", assessed.sort().join("|"));
  await expect(map).toHaveAttribute("data-streets", /Street/);
  await lookAtDesk(page, "overview");

  await page.getByRole("link", { name: "944 Market St" }).click();
  await expect(map).toHaveAttribute("data-zoom", "17");
  await expect(map).toHaveAttribute("data-assessed", "944 Market Street: destroyed");
  await expect(map).toHaveAttribute("data-layers", /building-fill/);
  await expect(map).toHaveAttribute("data-streets", /Market Street/);
  await screenshot(page, "report");
});
