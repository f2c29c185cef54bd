import { expect, lookAtDesk, report, test } from "./harness/index.js";

const INCIDENT = "/eoc/incidents/flood";

async function bothOpen(desks, server, path) {
  for (const { page } of desks) await page.goto(`${server.url}${INCIDENT}/${path}`);
}

const caret = (field) => field.evaluate((own) => [own.value, own.selectionStart, own.selectionEnd]);

test("a refresh leaves the field in use, its caret, the scroll and an open menu", async ({
  server,
  eoc,
  colleague,
}) => {
  const { page } = eoc;
  await server.sync([report("quick", { damage: "major" })]);
  await Promise.all([eoc.signIn(), colleague.signIn()]);
  await bothOpen([eoc, colleague], server, "declaration");
  const people = (desk, area) => desk.page.getByLabel(`Population of ${area}`);
  await people(colleague, "Shelby").fill("12500");
  await people(colleague, "Shelby").press("Enter");
  await expect(people(eoc, "Shelby")).toHaveValue("12,500");

  // Tab saves one field and selects the next, which must still be selected once the page is redrawn.
  await people(eoc, "Tennessee").fill("70000");
  await people(eoc, "Shelby").focus();
  await people(eoc, "Shelby").selectText();
  await expect(people(eoc, "Tennessee")).toHaveValue("70,000");
  await page.keyboard.type("900");
  await page.keyboard.press("ArrowLeft");
  await server.sync([report("quick", { damage: "major" }, { at: [-90.3, 35.2] })]);
  await expect(page.getByRole("row", { name: "Crittenden" })).toBeVisible();
  await expect(people(eoc, "Shelby")).toBeFocused();
  expect(await caret(people(eoc, "Shelby"))).toEqual(["900", 2, 2]);
  await page.keyboard.type("0");
  await page.keyboard.press("Enter");
  await expect(people(colleague, "Shelby")).toHaveValue("12,500");
  await people(colleague, "Shelby").blur();
  await expect(people(colleague, "Shelby")).toHaveValue("9,000");

  await eoc.open("Connect");
  const row = page.getByRole("row", { name: /^Quick damage report/ });
  await row.getByText("Formats").click();
  await row.getByRole("link", { name: "gpkg" }).scrollIntoViewIfNeeded();
  const scroll = () => page.locator("#layers").evaluate((own) => [own.scrollTop, scrollY]);
  const before = await scroll();
  await server.sync([report("quick", { damage: "minor" })]);
  await expect(row.getByRole("cell", { name: "3", exact: true })).toBeVisible();
  await expect(row.getByRole("link", { name: "gpkg" })).toBeVisible();
  expect(await scroll()).toEqual(before);
});

test("Enter does what its field is for or nothing, and a double click acts once", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const told = ["1 Ash St", "2 Ash St"].map((address) =>
    report("quick", { damage: "minor", address }),
  );
  await server.sync(told, server.manage("token", "create", "--role", "public"));
  await eoc.signIn();
  await eoc.open("Review");
  await page.getByLabel("Choose 1 Ash St").check();
  await page.keyboard.press("Enter");
  await page.getByLabel("Note for the team").fill("Dog in the yard");
  await page.keyboard.press("Enter");
  await expect(eoc.said).toContainText("1 report assigned for a visit");

  await eoc.open("Import");
  const rows = Buffer.from("address,damage\n3 Vine St,major\n");
  await page
    .getByLabel("File CSV")
    .setInputFiles({ name: "rows.csv", mimeType: "text/csv", buffer: rows });
  await page.getByLabel("Where blank, Notes").fill("From the sheriff");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("region", { name: "The first rows" })).toContainText(
    "From the sheriff",
  );
  expect(await server.features("damage")).toEqual([]);

  await eoc.open("Forms");
  const form =
    Buffer.from(`{id: levee, title: Levee walk, questions: [{name: wet, type: integer, label: Inches},
    {name: why, type: text, label: Where from, relevant: "\${wet} > 0"}]}`);
  await page
    .getByLabel("Form file")
    .setInputFiles({ name: "levee.yaml", mimeType: "text/yaml", buffer: form });
  await page.getByLabel("Inches").fill("2");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Where from")).toBeVisible();
  expect(server.run("audit")).not.toContain("levee");

  await eoc.open("Teams");
  // The second click comes after the server has answered the first.
  await page.getByRole("button", { name: "Make a team's link" }).dblclick({ delay: 150 });
  await expect(page.getByRole("img", { name: "QR code" }).first()).toBeVisible();
  await eoc.press("Make a link for the public");
  await expect(page.getByRole("region", { name: "Links" }).getByRole("row")).toHaveText([
    /Link/,
    /Public/,
    /Field team/,
  ]);
});

test("the second to save is shown the first's change, keeps what they typed, and chooses", async ({
  server,
  eoc,
  colleague,
}) => {
  const { page } = eoc;
  const home = report("quick", { damage: "minor", address: "12 Elm St", loss: 5 });
  await server.sync([home]);
  await Promise.all([eoc.signIn(), colleague.signIn()]);
  const dialog = page.getByRole("dialog", { name: /planning-chief.* has changed this/ });
  const saves = async (desk, button) => {
    await desk.press(button);
    await expect(desk.said).toContainText(/saved|updated/);
  };

  await bothOpen([eoc, colleague], server, `reports/${home.report}/correct`);
  await colleague.page.getByLabel("How bad").selectOption("major");
  await colleague.page.getByLabel("Estimated loss").fill("900");
  await saves(colleague, "Save correction");
  await page.getByLabel("How bad").selectOption("destroyed");
  await eoc.press("Save correction");
  await expect(dialog.getByRole("row", { name: "How bad" })).toHaveText(/Minor.*Major.*Destroyed/);
  await lookAtDesk(page, "clash");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("How bad")).toHaveValue("destroyed");
  expect(await server.features("damage")).toMatchObject([{ damage: "major" }]);
  await eoc.press("Save correction");
  await eoc.press("Save mine");
  await expect(eoc.said).toContainText("The correction is saved");
  expect(await server.features("damage")).toMatchObject([
    { damage: "destroyed", loss: 900, conflict: false },
  ]);

  await bothOpen([eoc, colleague], server, "board/47157/roads");
  for (const [desk, status] of [
    [colleague, "Red"],
    [eoc, "Green"],
  ]) {
    await desk.page.getByRole("radio", { name: new RegExp(`^${status}`) }).check();
    await desk.page.getByLabel("Comment").fill(`${status}, by radio`);
  }
  await saves(colleague, "Save status");
  await page.getByLabel("Comment").press("Enter");
  await expect(dialog).toContainText("Red, by radio");
  await eoc.press("Keep theirs, drop mine");
  await expect(eoc.said).toContainText("Theirs stands");
  await expect(page.getByRole("region", { name: "Now" })).toContainText("Red, set by hand");

  await bothOpen([eoc, colleague], server, "settings");
  for (const desk of [eoc, colleague])
    await desk.page.getByLabel("Time zone").fill("America/Chicago");
  await colleague.page.getByLabel("Area").fill("Shelby, Tennessee");
  await saves(colleague, "Save settings");
  await page.getByLabel("Incident name").fill("Wolf River flood");
  await eoc.press("Save settings");
  await expect(dialog).toContainText("Shelby, Tennessee");
  await saves(eoc, "Save mine");
  await expect(page.getByLabel("Area")).toHaveValue("Shelby, Tennessee");
  await expect(page.getByLabel("Incident name")).toHaveValue("Wolf River flood");

  await eoc.open("SITREPs");
  await page.getByRole("button", { name: "Draft from the data" }).dblclick();
  await page.waitForURL("**/sitreps/1");
  await bothOpen([colleague], server, "sitreps/1");
  const draft = await page.getByLabel("Narrative").inputValue();
  await colleague.page.getByLabel("Narrative").fill(`${draft}The levee holds.`);
  await saves(colleague, "Save draft");
  await page.getByLabel("Narrative").fill(`${draft}Two shelters are open.`);
  await eoc.press("Issue");
  await expect(dialog.getByRole("cell")).toHaveText([
    "–",
    "The levee holds.",
    "Two shelters are open.",
  ]);
  await page.keyboard.press("Escape");
  await expect(page.getByLabel("Narrative")).toHaveValue(/Two shelters are open/);
  expect(server.run("audit").match(/sitrep\.\w+/g)).toEqual(["sitrep.draft", "sitrep.edit"]);
});
