import { readFile } from "node:fs/promises";

import { expect, look, lookAtDesk, publicData, report, test } from "./harness/index.js";

const QUICK = "Quick damage report";

async function edit(eoc, title) {
  await eoc.signIn();
  await eoc.open("Forms");
  await eoc.press(`Edit ${title}`);
  await saved(eoc.page);
}

const saved = (page) => expect(page.locator("#saving")).toHaveText(/^Saved/);
const line = (page, name) => page.locator("#outline").getByRole("button", { name });
const field = (page, name) => page.locator("#panel").getByLabel(name, { exact: true });
const screen = (page) => page.getByRole("group", { name: "The phone's screen" });
const draftOf = async (page) =>
  (await (await page.request.get(page.url().replace("editor?", "editor/draft?"))).json())
    .definition;

async function add(eoc, kind, wording, words) {
  await eoc.page.getByLabel("Kind of new question").selectOption(kind);
  await eoc.press("Add question");
  await expect(field(eoc.page, wording)).toBeFocused();
  await eoc.page.keyboard.type(words);
}

async function publish(eoc) {
  await eoc.page.getByRole("link", { name: "Review and publish" }).click();
  await eoc.page.waitForURL(/changes/);
  await eoc.press("Publish");
  await expect(eoc.said).toContainText("is published");
}

test("a conditional question in two languages is published, filled offline and exported", async ({
  server,
  eoc,
  phone,
}) => {
  const { page } = eoc;
  const [english, spanish] = ["Was the well & pump flooded?", "¿Se inundó el pozo?"];
  await edit(eoc, "Home (FEMA levels)");
  await lookAtDesk(page, "editor-form");
  await line(page, /^Can you see the home/).click();
  await add(eoc, "Yes or no", "Wording, English (en)", english);
  await field(page, "Wording, Español (es)").fill(spanish);
  await field(page, "Required").check();
  await eoc.press("Add a condition");
  await field(page, "Condition 1: about").selectOption("${cause}");
  await field(page, "Condition 1: value").selectOption("flood");
  await saved(page);

  await expect(screen(page)).toContainText("Can you see the home");
  await expect(screen(page)).not.toContainText(english);
  await screen(page).getByLabel("Flood", { exact: true }).check();
  await expect(screen(page)).toContainText(english);
  await screen(page).getByText(english).scrollIntoViewIfNeeded();
  await lookAtDesk(page, "editor-question");
  await page
    .getByLabel("Preview", { exact: true })
    .locator("select")
    .first()
    .selectOption("Español (es)");
  await expect(screen(page)).toContainText(spanish);

  await page.getByRole("link", { name: "Review and publish" }).click();
  await expect(page.getByRole("region", { name: "What changes" }).getByRole("listitem")).toHaveText(
    [`Added: “${english}” (was_the_well_pump_flooded).`],
  );
  await expect(page.getByRole("region", { name: "Totals" })).toContainText("as before");
  await lookAtDesk(page, "changes");
  await eoc.press("Publish");
  await expect(eoc.said).toContainText("is published");
  await lookAtDesk(page, "forms");

  await phone.join();
  await phone.mapIsKept();
  await server.stop();
  await phone.restart();
  await phone.startReport("Home (FEMA levels)");
  await phone.field("Address").fill("7 Well Rd");
  await phone.choice(/^Apartments/).check();
  await phone.field("How many homes").fill("2");
  await expect(phone.question(english)).toHaveCount(0);
  await phone.choice(/^Flood$/).check();
  await phone.question("Can you see the home").getByLabel("No").check();
  await phone.question(english).getByLabel("Yes").check();
  await phone.question("Do you agree?").getByLabel("Yes").check();
  await phone.page.goBack();
  await phone.tab("More");
  await phone.tap("Español");
  await phone.tab("Inicio");
  await phone.tap(/7 Well Rd/);
  await expect(phone.question(spanish).getByLabel("Sí")).toBeChecked();
  await phone.question(spanish).scrollIntoViewIfNeeded();
  await look(phone.page, "phone-question");
  await phone.tap("Guardar reporte");
  await server.start();
  await expect
    .poll(() => server.features("form-residential"))
    .toMatchObject([{ address: "7 Well Rd", was_the_well_pump_flooded: "yes" }]);
});

test("a form is made from nothing, with a level, a loss, a limit and a status, and no expression", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  await eoc.signIn();
  await eoc.open("Forms");
  await page.getByLabel("Title", { exact: true }).fill("Barn check");
  await eoc.press("Start editing");
  await saved(page);
  await lookAtDesk(page, "editor-empty");
  await add(eoc, "Choose one", "Wording", "State of the barn");
  for (const words of ["Standing", "Owner's lost it"]) {
    await eoc.press("Add a choice");
    await page.keyboard.type(words);
  }
  await add(eoc, "Whole number", "Wording", "Cost");
  await eoc.press("Add a limit");
  await field(page, "Limit 1: test").selectOption("is at most");
  await field(page, "Limit 1: value").fill("90000");

  await line(page, "The form").click();
  for (const collection of ["damage", "roads"]) {
    await page.getByLabel("Also count them in").selectOption(collection);
    await eoc.press("Count them");
  }
  await page.getByLabel("The level comes from").selectOption("State of the barn");
  await page.getByLabel(/^The status in .* comes from/).selectOption("State of the barn");
  await expect(page.locator("#cautions")).toContainText("“Standing” gives no level");
  for (const [choice, level, status] of [
    ["Standing", "affected", "green"],
    ["Owner's lost it", "destroyed", "red"],
  ]) {
    await page.getByLabel(`“${choice}” means`).first().selectOption(level);
    await page.getByLabel(`“${choice}” means`).last().selectOption(status);
  }
  await page.getByLabel("The loss comes from").selectOption("Cost");
  await saved(page);
  await expect(page.locator("#cautions")).toBeEmpty();
  await screen(page).getByLabel("Owner's lost it").check();
  await expect(screen(page)).toContainText("it counts as Destroyed");
  await screen(page).getByLabel("Cost").fill("4200");
  await screen(page).getByLabel("Cost").blur();
  await expect(screen(page)).toContainText("with a loss of $4,200");
  await lookAtDesk(page, "editor-feeds");

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download XLSForm" }).click();
  const checked = server.run("form", "check", await (await download).path(), "--json");
  expect(JSON.parse(checked).questions.map(({ path }) => path)).toEqual([
    "state_of_the_barn",
    "cost",
  ]);
  await publish(eoc);
  const barn = (cost) => report("barn-check", { state_of_the_barn: "owner_s_lost_it", cost });
  expect(await server.sync([barn(4200), barn(90001)])).toEqual(["accepted", "held"]);
  expect(await server.features("damage")).toMatchObject([{ damage: "destroyed", loss: 4200 }]);
  expect(await server.features("roads")).toMatchObject([{ status: "red" }]);
});

test("barns are added up, conditions on one answer mean either, and a removal leaves no fault", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const wording = "Wording, English (en)";
  await edit(eoc, QUICK);
  await page.getByLabel("Another language").fill("Vietnamese (vn)");
  await eoc.press("Add the language");
  await page.getByLabel("Another language").fill("vietnamese");
  await eoc.press("Add the language");
  await line(page, /^Kind of building/).click();
  await eoc.press("Remove");
  await add(eoc, "Questions that repeat", wording, "Barns");
  await add(eoc, "Amount in dollars", wording, "Barn loss");
  await line(page, /^Notes/).click();
  await add(eoc, "Whole number", wording, "Displaced");
  for (const [number, level] of [
    [1, "major"],
    [2, "destroyed"],
  ]) {
    await eoc.press("Add a condition");
    await field(page, `Condition ${number}: about`).selectOption("${damage}");
    await field(page, `Condition ${number}: value`).selectOption(level);
  }
  await eoc.press("Add a limit");
  await eoc.press("Add a limit");
  await field(page, "Limit 2: test").selectOption("is at most");
  await field(page, "Limit 2: value").fill("50");
  await line(page, "The form").click();
  await expect(
    page.getByLabel("The loss comes from").getByRole("option", { name: "Barn loss" }),
  ).toHaveText(["Barn loss, added up"]);
  await page.getByLabel("The loss comes from").selectOption("Barn loss, added up");
  await saved(page);
  const form = await draftOf(page);
  expect(form.languages).toEqual(["English (en)", "Español (es)", "Tiếng Việt (vi)"]);
  expect(form.questions.find(({ name }) => name === "displaced")).toMatchObject({
    relevant: "${damage} = 'major' or ${damage} = 'destroyed'",
    constraint_message: {
      "English (en)": "It must be at least 0 and at most 50.",
      "Español (es)": "Debe ser al menos 0 y como máximo 50.",
    },
  });
  await lookAtDesk(page, "editor-languages");
  await publish(eoc);

  const farm = (address, barns) => report("quick", { damage: "major", address, barns });
  await server.sync([
    farm("1 Farm Rd", [{ barn_loss: 10000 }, {}, { barn_loss: 2500.5 }]),
    farm("9 Farm Rd", [{}]),
  ]);
  expect((await server.features("damage")).map(({ loss }) => loss)).toEqual([12500.5, null]);
});

test("keys move, remove and undo, a fault shows at its question, and an outage loses nothing", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  await edit(eoc, QUICK);
  const [before, names] = [await draftOf(page), (form) => form.questions.map(({ name }) => name)];
  const [first, second, ...rest] = names(before);
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
    await saved(page);
  };
  await keys("Escape", "ArrowDown", "Alt+ArrowDown");
  expect(names(await draftOf(page))).toEqual([second, first, ...rest]);
  const asked = page.waitForEvent("dialog");
  await keys("Delete");
  expect((await asked).message()).toContain("The declaration needs it for the level of damage.");
  await expect(page.locator("#cautions")).toContainText("The declaration needs the level");
  await keys("Control+z", "Control+z");
  expect(await draftOf(page)).toEqual(before);
  await keys("Control+Shift+z");
  expect(names(await draftOf(page))).toEqual([second, first, ...rest]);

  await line(page, /^Notes/).click();
  await page.locator("#relevant-source summary").click();
  await field(page, "Conditions as an expression").fill("${nothing} > 2 * ${loss}");
  await expect(page.locator("#faults")).toContainText(/Show only when: .*nothing/);
  await expect(line(page, /^Notes/)).toContainText("Fault");
  await expect(page.getByText("The menus cannot show this expression")).toBeVisible();
  await lookAtDesk(page, "editor-fault");

  await server.stop();
  await field(page, "Conditions as an expression").fill("${loss} * 2 > 10");
  await expect(page.locator("#saving")).toContainText("Not saved. Keep this page open.");
  await server.start();
  await saved(page);
  await page.reload();
  await line(page, /^Notes/).click();
  await expect(field(page, "Conditions as an expression")).toHaveValue("${loss} * 2 > 10");
});

test("two editors keep each other's work, and are asked when they change the same words", async ({
  eoc,
  colleague,
}) => {
  const both = [eoc, colleague];
  for (const own of both) await edit(own, QUICK);
  const apart = async (work) => {
    await eoc.page.context().setOffline(true);
    await work();
    await saved(colleague.page);
    await eoc.page.context().setOffline(false);
  };
  await apart(async () => {
    await add(eoc, "Text", "Wording, English (en)", "Gate code");
    await add(colleague, "Text", "Wording, English (en)", "Dog's name");
  });
  for (const { page } of both) await expect(line(page, /^(Gate code|Dog's name)/)).toHaveCount(2);
  await eoc.press("Undo");
  await eoc.press("Undo");
  for (const { page } of both)
    await expect(line(page, /^(Gate code|Dog's name)/)).toHaveText([/^Dog/]);

  await apart(async () => {
    for (const [index, { page }] of both.entries()) {
      await line(page, /^Notes/).click();
      await field(page, "Wording, English (en)").fill(["Remarks", "Comments"][index]);
    }
  });
  await expect(eoc.page.getByRole("dialog")).toContainText(
    /planning-chief has changed.*CommentsRemarks/,
  );
  await lookAtDesk(eoc.page, "editor-clash");
  await eoc.press("Save mine");
  await expect(field(colleague.page, "Wording, English (en)")).toHaveValue("Remarks");
});

/** Opens up to 60 questions' panels, and changes the title. Nothing else may differ. */
async function expectUnchanged(page, name) {
  await saved(page);
  const before = await draftOf(page);
  await page.evaluate(() => {
    const lines = () => document.querySelectorAll("#outline button");
    const step = Math.ceil(lines().length / 60);
    for (let index = lines().length - 1; index > 0; index -= step) lines()[index].click();
    lines()[0].click();
  });
  await page.locator("#title-0").fill("Edited");
  await saved(page);
  const after = await draftOf(page);
  expect(JSON.stringify(after.title), name).toContain("Edited");
  expect({ ...after, title: "" }, name).toEqual({ ...before, title: "" });
}

test("every built-in form comes out of the editor as it went in", async ({ server, eoc }) => {
  await eoc.signIn();
  await eoc.open("Forms");
  const [address, buttons] = [eoc.page.url(), eoc.page.getByRole("button", { name: /^Edit / })];
  const count = server.run("form", "list").split("\n").length;
  await expect(buttons).toHaveCount(count);
  for (let index = 0; index < count; index++) {
    await eoc.page.goto(address);
    await buttons.nth(index).click();
    await expectUnchanged(eoc.page, `form ${index}`);
  }
});

test("every accepted XLSForm comes out of the editor as it went in", async ({ server, eoc }) => {
  const { page } = eoc;
  const expected = JSON.parse(await readFile(publicData("xlsforms/expected.json")));
  const names = Object.keys(expected).filter((name) => expected[name].accepted);
  expect(names).toHaveLength(47);
  await eoc.signIn();
  for (const name of names) {
    await page.goto(`${server.url}/eoc/incidents/flood/forms`);
    await page.getByLabel("Form file").setInputFiles(publicData(`xlsforms/${name}`));
    await eoc.press("Open in the editor");
    await expectUnchanged(page, name);
    // Some of them share an id.
    await page.getByRole("link", { name: "Review and publish" }).click();
    await page.waitForURL(/changes/);
    await eoc.press("Discard the draft");
    await page.waitForURL(/forms$/);
  }
});
