import { randomUUID } from "node:crypto";

import { expect, lookAtDesk, report, test } from "./harness/index.js";

test("a public report goes through review and a visit, and counts once", async ({
  server,
  phone,
  eoc,
}) => {
  const { page } = eoc;
  const teamLink = server.joinLink("--team", "North");
  await eoc.signIn();
  await phone.join(server.joinLink("--role", "public"));
  await phone.startReport("Report damage");
  await phone.question("Are you at the damaged building now?").getByLabel("Yes").check();
  await phone.question("What was damaged?").getByRole("radio").first().check();
  await phone.field("What is its address?").fill("12 Elm");
  await phone.question("What do you see?").getByRole("radio").nth(4).check();
  await phone.question("Did water get in?").getByRole("radio").first().check();
  await phone.tap("Save report");

  await page.getByRole("link", { name: "1 from the public not yet verified" }).click();
  await page.waitForLoadState();
  await page.keyboard.press("j");
  await page.keyboard.press("a");
  await expect(page.getByRole("listitem")).toContainText("Visit assigned");
  await page.keyboard.press("v");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();
  await eoc.open("Overview");
  await expect(eoc.total("Destroyed")).toHaveText("1");

  await phone.page.goto("about:blank");
  await phone.join(teamLink);
  await phone.tab("Tasks (1)");
  await phone.tap("Assess");
  await phone.tap("Quick damage report");
  await phone.choice(/^Major/).check();
  await phone.field("Address").fill("14 Elm St");
  await phone.tap("Save report");
  await phone.tap("The same");

  await expect(eoc.total("Major")).toHaveText("1");
  await expect(eoc.total("Destroyed")).toHaveText("0");
  await expect(page.getByText("From 1 verified site with")).toBeVisible();
  await expect(page.getByRole("row", { name: "12 Elm" })).toContainText("Replaced");
  await page.getByRole("link", { name: "14 Elm St" }).click();
  await expect(page.getByRole("region", { name: "This site" })).toContainText("2 reports");
  await eoc.open("Assignments");
  await expect(page.getByRole("row", { name: "12 Elm" })).toContainText("done");
});

test("the queue is worked in bulk, undone, and cleared of a conflict and a held report", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const told = ["1 Ash St", "2 Ash St", "3 Ash St"].map((address) =>
    report("quick", { damage: "minor", address }),
  );
  await server.sync(told, server.manage("token", "create", "--role", "public"));
  const first = report("quick", { damage: "affected", address: "9 Bay St" });
  const edits = ["none", "minor"].map((damage) => ({
    ...first,
    id: randomUUID(),
    parents: [first.id],
    answers: { ...first.answers, damage },
  }));
  await server.sync([first, ...edits, report("residential", { address: "5 Oak St" })]);
  await eoc.signIn();
  await eoc.open("Review");

  const rows = page.getByRole("region", { name: "Reports" }).getByRole("listitem");
  await page.waitForLoadState();
  for (const key of "jjxjx") await page.keyboard.press(key);
  // A report that arrives meanwhile takes away neither the ticks nor the focus.
  await server.sync(
    [report("quick", { damage: "none", address: "4 Ash St" })],
    server.manage("token", "create", "--role", "public"),
  );
  await expect(rows).toHaveCount(6);
  await expect(rows.nth(2)).toBeFocused();
  await page.keyboard.press("d");
  await expect(eoc.said).toContainText("2 reports dismissed");
  await expect(rows).toHaveCount(4);
  await page.keyboard.press("u");
  await expect(rows).toHaveCount(6);

  await page.getByRole("radio", { name: /^No damage/ }).check();
  await eoc.press("Keep the chosen values");
  await expect(rows).toHaveCount(5);
  await page.getByRole("link", { name: "Correct it" }).click();
  await page.getByLabel("What kind of home").selectOption("single");
  await page.getByLabel("What caused").selectOption("wind");
  await page.getByLabel("Can you see the home").selectOption("no");
  await expect(page.getByLabel("This suggests: Inaccessible")).toBeVisible();
  await eoc.press("Save correction");
  await expect(eoc.said).toContainText("It was not saved");
  await page.getByLabel("This suggests").selectOption("yes");
  await eoc.press("Save correction");
  await expect(eoc.said).toContainText("The correction is saved");
  expect(await server.features("damage")).toMatchObject([
    { damage: "none", conflict: false },
    { damage: "inaccessible" },
  ]);

  await eoc.open("Overview");
  await page.getByLabel("Level").selectOption("No damage");
  await expect(page).toHaveURL(/\?incident=flood&level=none$/);
  await expect(page.locator("#map")).toHaveAttribute("data-drawn", "1");
});

test.describe("on an empty server", () => {
  test.use({ empty: true });

  test("a new administrator gets to a phone's first report with no command", async ({
    server,
    phone,
    eoc,
  }) => {
    const { page } = eoc;
    await page.goto(server.setUpLink);
    await page.getByLabel("Name").fill("duty-officer");
    await page.getByLabel("Password").fill("levee sandbag pump");
    await lookAtDesk(page, "setup");
    await eoc.press("Create account");
    await page.getByLabel("Incident name").fill("Río flood");
    await page.getByLabel("Area").fill("Shelby");
    await eoc.press("Create incident");
    await expect(eoc.said).toContainText("several counties are named Shelby");
    await page.getByLabel("Area").fill("Shelby, Tennessee");
    await eoc.press("Create incident");

    await eoc.open("Forms");
    const form = (type) => ({
      name: "levee.yaml",
      mimeType: "text/yaml",
      buffer: Buffer.from(`{id: levee, title: Levee walk, questions: [
        {name: wet, type: ${type}, label: Inches of seepage},
        {name: why, type: text, label: Where from, relevant: "\${wet} > 0"}]}`),
    });
    await page.getByLabel("Form file").setInputFiles(form("intger"));
    await expect(page.getByRole("alert")).toContainText(/line 2.*intger/s);
    await page.getByLabel("Form file").setInputFiles(form("integer"));
    await page.getByLabel("Inches of seepage").fill("2");
    await page.keyboard.press("Tab");
    await expect(page.getByLabel("Where from")).toBeVisible();
    await lookAtDesk(page, "form-upload");
    await eoc.press("Publish");
    await expect(eoc.said).toContainText("Levee walk is published");

    await eoc.open("Teams");
    await page.getByLabel("Team name").fill("North");
    await eoc.press("Make a team's link");
    await phone.join(await page.locator(".poster .address").textContent());
    await expect(phone.page.getByRole("button", { name: "Levee walk" })).toBeVisible();
    await phone.fileQuick({ damage: "Major", address: "12 Elm St" });
    await expect(phone.reports.first()).toContainText("Sent");
    await eoc.open("Teams");
    await expect(page.getByRole("region", { name: "Phones" })).toContainText(/North.*Nothing/s);
    await eoc.open("Overview");
    await expect(eoc.total("Major")).toHaveText("1");
    await expect(page).toHaveURL(/incident=rio-flood/);
  });
});
