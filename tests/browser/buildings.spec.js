import { expect, lookAtDesk, report, test } from "./harness/index.js";

/** It would raise a dialog, which fails the test, on any page that took it for markup. */
const HOSTILE = "<img src=x onerror=alert(1)>";
const ROLL = `ACCT,Situs Address,Use Code,Worth,Owner Name,Lat,Lon
R-1,12 ELM ST,R1,"$200,000",${HOSTILE},35.1500,-90.0500
R-2,14 ELM ST,R1,"$120,000",Second Owner,35.1502,-90.0500
R-3,16 ELM ST,Duplex,exempt,Third Owner,35.1504,-90.0500
`;

test("a roll is matched and imported, reports are linked by hand, and loss follows", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  await server.sync([
    report("quick", { address: "12 Elm Street", damage: "destroyed" }, { at: [-90.05, 35.15] }),
    report("quick", { address: "14 Elm Ave", damage: "major" }, { at: [-90.0501, 35.1502] }),
    report("quick", { address: "9 Levee Rd", damage: "minor" }, { at: [-90.051, 35.151] }),
  ]);
  await eoc.signIn();
  await eoc.open("Buildings");
  await lookAtDesk(page, "no-buildings");
  await page.getByRole("link", { name: "Import them" }).click();
  await page.waitForLoadState();
  await page
    .getByLabel("File of buildings")
    .setInputFiles({ name: "roll.csv", mimeType: "text/csv", buffer: Buffer.from(ROLL) });
  const rows = page.getByRole("region", { name: "The first rows" });
  await expect(rows).toContainText("12 ELM ST");
  await page.getByLabel("Structure's value").selectOption("Worth");
  await expect(rows).toContainText("$200,000");
  await page.locator("#map-id").selectOption("ACCT");
  await expect(rows).toContainText("R-1");
  await page.getByLabel("“R1” means").selectOption("Single-family home");
  await expect(rows).toContainText("Single-family home");
  await expect(page.getByText("row 4 (exempt)")).toBeVisible();
  await lookAtDesk(page, "matching");
  await eoc.press("Import");
  await expect(page.getByText("Imported. 3 rows read: 3 buildings added")).toBeVisible();
  await lookAtDesk(page, "imported");

  await eoc.open("Buildings");
  const waiting = page.getByRole("region", { name: "Sites with no building" });
  await expect(waiting.getByRole("listitem")).toHaveCount(2);
  await lookAtDesk(page, "unlinked");
  await waiting.getByRole("button", { name: "Link to 14 ELM ST" }).click();
  await expect(waiting.getByRole("listitem")).toHaveCount(1);
  await waiting.getByRole("link", { name: "9 Levee Rd" }).click();
  await page.getByText("Add it to the inventory").click();
  await expect(page.getByLabel("Address", { exact: true })).toHaveValue("9 Levee Rd");
  await page.getByLabel("Value in dollars").fill("40,000");
  await lookAtDesk(page, "report");
  await eoc.press("Add and link");
  await expect(page.getByRole("region", { name: "Building" })).toContainText("Staff linked it");

  await eoc.open("Overview");
  await expect(eoc.total("Estimated loss").first()).toHaveText("$282,000");
  await lookAtDesk(page, "overview");
  await eoc.open("Declaration");
  await page.getByLabel("Major %").fill("50");
  await eoc.press("Save shares");
  await expect(page.getByRole("row", { name: "Shelby" })).toContainText("$270,000");
  await lookAtDesk(page, "declaration");

  await eoc.open("Buildings");
  await page.getByRole("searchbox", { name: "Find a building" }).fill("12 elm street");
  await eoc.press("Find");
  await page.getByRole("link", { name: "12 ELM ST" }).click();
  await expect(page.getByRole("region", { name: "What the roll says" })).toContainText(HOSTILE);
  await expect(page.getByText("Loss of $200,000, estimated from its value.")).toBeVisible();
  await page.getByText("Correct or remove this building").click();
  await page.getByLabel("Value in dollars").fill("210,000");
  await lookAtDesk(page, "building");
  await page.keyboard.press("Enter");
  await expect(page.getByText("Loss of $210,000, estimated from its value.")).toBeVisible();

  await eoc.open("Buildings");
  await page.getByRole("link", { name: "Import buildings" }).click();
  await page.waitForLoadState();
  await eoc.press("Undo import");
  await expect(eoc.said).toContainText("Removed 3 buildings");
  const losses = (await server.features("damage")).map((site) => site.estimated_loss);
  expect(losses).toEqual([null, null, 10_000]);
});
