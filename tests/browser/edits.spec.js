import { randomUUID } from "node:crypto";

import { expect, screenshot, test } from "./harness/index.js";

test("a report is corrected offline, meets the EOC's correction, and is withdrawn", async ({
  server,
  phone,
  eoc,
}) => {
  const { page } = phone;
  await phone.join();
  await phone.fileQuick({ damage: "Minor", address: "12 Elm St" });
  await expect.poll(() => server.features("damage")).toHaveLength(1);
  const { changes } = await (await server.fetch("changes")).json();
  const first = changes[0].revisions[0].revision;

  await phone.context.setOffline(true);
  await phone.reports.first().tap();
  await phone.tap("Correct this report");
  await phone.choice(/^Major/).check();
  await screenshot(page, "correcting");
  await phone.tap("Save correction");
  const answers = { ...first.answers, damage: "destroyed", notes: "Seen from the air" };
  await server.sync([{ ...first, id: randomUUID(), parents: [first.id], answers }]);
  await phone.context.setOffline(false);

  const conflict = page.getByRole("region", { name: "Changed in two places at once" });
  await expect(conflict).toContainText(/Major[^]*Destroyed/);
  await expect(page.getByText("Seen from the air")).toBeVisible();
  await screenshot(page, "conflict", { fullPage: true });
  await eoc.signIn();
  await eoc.page.getByRole("link", { name: "12 Elm St" }).click();
  await expect(eoc.page.getByRole("region", { name: "History" })).toContainText("Destroyed");
  await screenshot(eoc.page, "eoc-history", { fullPage: true });

  await phone.tap("Withdraw this report");
  await screenshot(page, "withdrawing");
  await page.getByRole("button", { name: "Withdraw", exact: true }).tap();
  await expect.poll(() => server.features("damage")).toEqual([]);
});
