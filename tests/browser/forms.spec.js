import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

import { expect, look, publicData, screenshot, test } from "./harness/index.js";
import { MEMPHIS } from "./harness/phone.js";

const WIDGETS = fileURLToPath(new URL("widgets.yaml", import.meta.url));

/** Answers each required question that is on screen and blank, until there is none. */
function answerTheRest(page) {
  return page.evaluate(async () => {
    const inputs = (question) => [...question.querySelectorAll("input, textarea, select")];
    const isBlank = (input) => (input.closest(".choice") ? !input.checked : !input.value);
    for (;;) {
      const open = [...document.querySelectorAll(".question:has(.flag)")].filter(
        (question) => inputs(question).length && inputs(question).every(isBlank),
      );
      if (!open.length) return;
      const choice = open[0].querySelector(".choice input");
      const [input] = inputs(open[0]);
      if (choice) choice.click();
      else {
        input.value = input.options?.[1].value ?? "1";
        input.dispatchEvent(new Event(input.options ? "change" : "input", { bubbles: true }));
      }
      await new Promise((resolve) => setTimeout(resolve));
    }
  });
}

test("a real XLSForm with skip logic, cascades and repeats is filled offline and synced", async ({
  server,
  phone,
}) => {
  server.publish(publicData("xlsforms/impact_form.xlsx"));
  await phone.join();
  await server.stop();
  await phone.restart();
  const { page } = phone;
  await phone.startReport("impact_form");

  const choose = (question, name) =>
    phone.question(question).getByRole("radio", { name, exact: true }).check();
  await expect(phone.question(/^Admin 2/).getByRole("radio")).toHaveCount(0);
  await choose(/^Admin 1/, "Kabul");
  await choose(/^Admin 2/, "Paghman");
  await choose(/^Admin 1/, "Kapisa");
  await expect(phone.question(/^Admin 2/)).not.toContainText("Paghman");
  await choose(/^Admin 2/, "Nijrab");
  await screenshot(page, "cascade");

  await expect(phone.field("How old are you?")).toBeHidden();
  await choose(/^1\)The enumerator/, "Yes");
  await phone.field("What is the enumerator's age?").fill("30");
  await phone.field("How old are you?").fill("41");
  await phone.field("Including yourself, how many people").fill("2");
  for (const [row, name, age] of [
    [1, "First", "41"],
    [2, "Second", "70"],
  ]) {
    const person = page.getByRole("region", { name: `Household Roster ${row}` });
    await person.getByRole("textbox", { name: "Name:" }).fill(name);
    await person.getByRole("textbox", { name: `Age of ${name}:` }).fill(age);
  }
  await screenshot(page, "roster");
  await answerTheRest(page);
  await phone.field("how many households in total use this toilet").fill("3");
  await phone.tap("Keep this order");
  await phone.tap("Save report");
  await expect(page.locator(".question.wrong")).toHaveText([]);
  await phone.expectHome();

  await server.start();
  await expect(phone.reports.first()).toContainText("Sent", { timeout: 60_000 });
  expect(await server.features("form-impact_form")).toMatchObject([
    { admin1: "AF02", admin2: "AF0205", roster: 2, "roster/ind_age": "[41,70]", county: "Shelby" },
  ]);
});

test("every type of question has a widget that works (F4, F5)", async ({ server, phone, eoc }) => {
  server.publish(WIDGETS);
  await phone.join();
  await phone.restart({ locale: "de-DE", timezoneId: "Pacific/Honolulu" });
  const { page } = phone;
  // Chromium has a barcode reader on phones only.
  await page.evaluate(() => {
    globalThis.BarcodeDetector = class {
      detect = async (image) => [{ rawValue: `${image.width} wide` }];
    };
  });
  const within = (question, role, name) => phone.question(question).getByRole(role, { name });
  const picture = { name: "image.png", mimeType: "image/png", buffer: await page.screenshot() };
  const file = (name, text) => ({
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(text),
  });
  await phone.tap("Every widget");

  await phone.field("Depth in metres").pressSequentially("1,500");
  await expect(phone.field("In feet")).toHaveValue("4,9");
  await expect(phone.field("In feet")).toBeDisabled();
  await within("Urgency", "radio", "4").check();
  await page.getByRole("slider").fill("35");
  await page.getByLabel("Day").fill("2026-03-08");
  await page.getByLabel("Year built").pressSequentially("1974");
  await page.getByLabel("Hour").fill("23:30");
  await page.getByLabel("Crest").fill("2026-03-08T23:30");
  await within("Greatest need", "radio", "Food").check();
  await page.getByLabel("Next need").selectOption("Fuel");
  await page.getByRole("searchbox").fill("f");
  await expect(within("Found", "checkbox")).toHaveCount(2);
  await within("Found", "checkbox", "Fuel").check();
  await within("Found", "checkbox", "Food").check();
  await phone.tap("Move Fuel up");
  await phone.choice("OK").check();
  await page.getByLabel("Scan").setInputFiles(picture);
  await expect(phone.field("Asset tag")).toHaveValue("360 wide");

  // A fix that has grown old would give way to the next one.
  await phone.context.setGeolocation(MEMPHIS);
  await within(/^Site/, "button", "Use GPS").tap();
  await expect(phone.question(/^Site/)).toContainText("±5");
  for (const latitude of [35.1, 35.2]) {
    await phone.context.setGeolocation({ ...MEMPHIS, latitude });
    await within("Route", "button", "Add where I stand").tap();
    await expect(within("Route", "textbox")).toHaveValue(new RegExp(`${latitude}0+, -90.0490+$`));
  }
  await within("Lot", "textbox").fill("35, -90\n35, -89\n36, -89");

  const pad = page.getByRole("img", { name: "Draw here" });
  await pad.hover({ position: { x: 20, y: 100 } });
  await page.mouse.down();
  for (const [x, y] of [
    [70, 30],
    [120, 120],
    [240, 50],
  ])
    await pad.hover({ position: { x, y } });
  await page.mouse.up();
  await phone.tap("Use this");
  await expect(phone.photos).toHaveCount(1);
  await page.getByLabel("Record sound").setInputFiles(file("note.mp3", "ID3 sound"));
  await page.getByLabel("Choose video").setInputFiles(file("walk.mp4", "....ftypisom"));
  await page.getByLabel("Choose files").setInputFiles(file("plan.pdf", "%PDF-1.7"));
  await expect(phone.question("Plan")).toContainText("PDF file");

  for (const use of ["hall", "kitchen"]) {
    await phone.tap("Add Room");
    await phone.field("Use").last().fill(use);
  }
  await phone.question("Photos of the kitchen").getByLabel("Choose photos").setInputFiles(picture);
  await expect(phone.photos).toHaveCount(2);
  await phone.tap("Remove Room 1");
  await page.getByRole("alertdialog").getByRole("button", { name: "Remove" }).tap();
  await expect(phone.field("Use")).toHaveValue("kitchen");
  await page.reload();
  await expect(phone.photos).toHaveCount(2);
  await screenshot(page, "widgets", { fullPage: true, scale: "css" });
  await look(page, "widgets");
  await page.getByLabel("Language").selectOption("العربية (ar)");
  await expect(phone.question("الحاجة الأهم")).toHaveCSS("direction", "rtl");
  await screenshot(page, "right-to-left", { fullPage: true, scale: "css" });
  await phone.save();

  await phone.reports.first().tap();
  for (let again = 0; again < 2; again++) {
    await phone.tap("Correct this report");
    await phone.tap("Save correction");
  }
  await expect(page.getByText("Waiting to send")).toHaveCount(0);
  await screenshot(page, "widgets-report", { fullPage: true, scale: "css" });
  expect(await server.features("form-widgets")).toMatchObject([
    {
      began: expect.stringMatching(/-10:00$/),
      depth: 1.5,
      stars: 4,
      percent: 35,
      day: "2026-03-08",
      built: "1974-01-01",
      hour: "23:30:00",
      crest: "2026-03-08T23:30:00-10:00",
      need: "food",
      menu: "fuel",
      found: "food fuel",
      order: "water fuel food",
      read: "OK",
      tag: "360 wide",
      site: "35.1495 -90.049 0 5",
      route: "35.1 -90.049 0 0;35.2 -90.049 0 0",
      lot: "35 -90 0 0;35 -89 0 0;36 -89 0 0;35 -90 0 0",
      "room/use": '["kitchen"]',
      usng: "15S YU 68833 93610",
      photo_count: 2,
    },
  ]);

  await eoc.signIn();
  await eoc.page.getByRole("link", { name: "Every widget" }).click();
  const download = eoc.page.waitForEvent("download");
  await eoc.page.getByRole("link", { name: "Download pdf file" }).click();
  expect((await download).suggestedFilename()).toMatch(/\.pdf$/);
  await screenshot(eoc.page, "eoc-widgets", { fullPage: true });
});

test("a draft moves to a newer version of its form (F1)", async ({ server, phone, folder }) => {
  const publish = async (second) => {
    const questions = ["Depth", second].map((name) => ({ name, type: "text", label: name }));
    await writeFile(
      `${folder}/levee.json`,
      JSON.stringify({ id: "levee", title: `Levee ${second}`, questions }),
    );
    server.publish(`${folder}/levee.json`);
  };
  await publish("Sandbags");
  await phone.join();
  await phone.startReport("Levee");
  await phone.field("Depth").fill("3");
  await phone.field("Sandbags").fill("200");
  await phone.tap("Back");
  await publish("Crew");
  await phone.restart();
  await expect(phone.page.getByRole("button", { name: "Levee Crew" })).toBeVisible();
  await phone.tap("Draft");
  await expect(phone.page.getByText("The newer one leaves out 1 answer.")).toBeVisible();
  await screenshot(phone.page, "newer-version");
  await phone.tap("Use the newer version");
  await phone.field("Crew").fill("County");
  await phone.save();
  await expect
    .poll(() => server.features("form-levee"))
    .toMatchObject([{ Depth: "3", Crew: "County" }]);
});

test("the FEMA form suggests a level, which the assessor overrides", async ({ server, phone }) => {
  await phone.join();
  await phone.startReport("Home (FEMA levels)");
  await phone.field("Address").fill("12 Elm St");
  for (const name of ["Manufactured or mobile home", "Flood"]) await phone.choice(name).check();
  await phone.question("Can you see the home").getByLabel("Yes").check();
  await phone.choice("In the floor system").check();
  await phone.question("This suggests: Minor.").getByLabel("No").check();
  await phone.choice(/^Major/).check();
  await phone.field("Why?").fill("The floor has buckled");
  await screenshot(phone.page, "residential", { fullPage: true, scale: "css" });
  await phone.save();
  await expect
    .poll(() => server.features("damage"))
    .toMatchObject([{ damage: "major", dwelling: "manufactured" }]);
});
