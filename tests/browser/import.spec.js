import { expect, lookAtDesk, publicData, test } from "./harness/index.js";

test("a file is matched, previewed, imported and undone, beside a ShakeMap", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const hostile = "<img src=x onerror=alert(1)>";
  const rows = `Street;State of it;Lat;Long\n1 ${hostile};Total loss;38,22;-122,32\n2 Vine St;minor;38,1;-122,2\n`;
  const file = page.getByLabel("File CSV");
  await eoc.signIn();
  await eoc.open("Import");
  await file.setInputFiles({
    name: `${hostile}.csv`,
    mimeType: "text/csv",
    buffer: Buffer.from(rows),
  });
  await expect(page.getByRole("alert")).toContainText("the form needs damage");
  await page.getByLabel("Column for How bad").selectOption("State of it");
  await expect(page.getByText("1 is held")).toBeVisible();
  await page.getByLabel("Column for Address").selectOption("Street");
  await expect(page.getByRole("region", { name: "The first rows" })).toContainText(hostile);
  await page.getByLabel("“Total loss” means").selectOption("Destroyed");
  await expect(page.getByText("2 rows: 2 new.", { exact: true })).toBeVisible();
  await lookAtDesk(page, "import");
  expect(await server.features("damage")).toEqual([]);
  await eoc.press("Import");
  await expect(page.getByRole("region", { name: "Imported" })).toContainText(hostile);

  await file.setInputFiles(publicData("usgs/integration_test_0001_cont_mmi.json"));
  await expect(page.getByText("up to intensity 8.5")).toBeVisible();
  await eoc.press("Import");
  await expect(page.getByRole("button", { name: "Undo import" })).toHaveCount(2);
  await eoc.open("Overview");
  await expect(eoc.total("Destroyed")).toHaveText("1");
  await expect(page.getByText("Strongly shaken")).toBeVisible();
  await lookAtDesk(page, "shaking");

  await eoc.open("Import");
  await page.getByRole("button", { name: "Undo import" }).last().click();
  await expect(eoc.said).toContainText("2 rows taken back");
  expect(await server.features("damage")).toEqual([]);
});
