import { randomUUID } from "node:crypto";

import { expect, look, lookAtDesk, report, test } from "./harness/index.js";

test("the holder is asked for once, and told what became of their work on changing teams", async ({
  server,
  phone,
  eoc,
}) => {
  const { page } = phone;
  await phone.join(server.joinLink("--team", "North"));
  await look(page, "holder");
  await phone.field("Who holds this phone?").fill("Sam Ortiz");
  await page.keyboard.press("Enter");
  await expect(phone.field("Who holds this phone?")).toBeHidden();
  server.manage("device", "revoke", server.manage("device", "list").split("\t")[0]);
  await phone.fileQuick({ damage: "Major", address: "12 Elm St" });
  await expect(phone.status).toContainText("revoked");

  await phone.join(server.joinLink("--team", "South"));
  await expect(page.getByRole("note")).toContainText(
    /now in the team South.*now this team's: 1 report/,
  );
  await expect(phone.status).toHaveText("Everything is sent");
  await expect(phone.field("Who holds this phone?")).toBeHidden();
  await look(page, "changed-team");
  await phone.tap(/^OK$/);
  await expect(page.getByRole("note")).toBeHidden();

  await eoc.signIn();
  await eoc.page.getByRole("link", { name: "12 Elm St" }).click();
  await expect(eoc.page.getByRole("region", { name: "Where and when" })).toContainText(
    /Sam Ortiz\s*From\s*South/,
  );
  await lookAtDesk(eoc.page, "assessor");
  await eoc.open("Teams");
  await expect(eoc.page.getByRole("row", { name: "Sam Ortiz South" })).toBeVisible();
  await lookAtDesk(eoc.page, "teams");
});

test("a conflict and an undone withdrawal wait for a choice, and a check opens filled in", async ({
  server,
  phone,
}) => {
  const { page } = phone;
  const first = report("quick", { damage: "minor", address: "12 Elm St" });
  const edit = (changes) => ({ ...first, id: randomUUID(), parents: [first.id], ...changes });
  const level = (damage) => edit({ answers: { ...first.answers, damage } });
  await server.sync(
    [first, level("major"), level("destroyed"), edit({ withdrawn: true })],
    server.manage("token", "create", "--role", "assessor"),
  );
  await phone.join();
  await phone.tap("Skip");
  await phone.tap("1 report needs a look");
  await look(page, "choices");
  await phone.tap("Keep it");
  await expect(page.getByRole("region", { name: "Withdrawn, and counted again" })).toBeHidden();
  await phone.tap("Correct this report");
  await phone.field("Notes").fill("Dog in the yard");
  await phone.tap("Save correction");
  await expect
    .poll(() => server.features("damage"))
    .toMatchObject([{ notes: "Dog in the yard", conflict: true }]);
  await phone.tap(/^Major From/);
  await expect
    .poll(() => server.features("damage"))
    .toMatchObject([{ damage: "major", conflict: false }]);

  server.manage("assignment", "add", "--report", first.report);
  await page.goBack();
  await page.reload();
  await phone.tab("Tasks (1)");
  await phone.tap("Assess");
  await phone.tap("Quick damage report");
  await expect(phone.choice(/^Major/)).toBeChecked();
  await expect(phone.field("Notes")).toHaveValue("Dog in the yard");
  await look(page, "check");
  await phone.choice(/^Destroyed/).check();
  await phone.tap("Save report");
  await expect(page.getByText("no open assignments")).toBeVisible();
  await phone.tab("Home");
  await expect(phone.reports).toHaveText([/Destroyed(?!.*Replaced)/, /Major.*Replaced/]);
  await phone.reports.last().scrollIntoViewIfNeeded();
  await look(page, "replaced");
});
