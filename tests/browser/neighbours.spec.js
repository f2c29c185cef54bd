// A report next to another: neither may take the other's place, site or answers with no word.

import { expect, look, test } from "./harness/index.js";
import { MEMPHIS, north } from "./harness/phone.js";

test("a second building at one address is questioned before it replaces the first", async ({
  server,
  phone,
}) => {
  await phone.join();
  await phone.startReport("Quick damage report");
  await phone.choice(/^Destroyed/).check();
  await phone.field("Address").fill("500 Park Rd");
  await phone.tap("Save + next");
  await phone.walkTo(north(20));
  await phone.choice(/^Minor/).check();
  await phone.field("Address").fill("500");
  await expect(phone.page.getByText("Already assessed · 20")).toBeVisible();
  await phone.tap("Save report");
  await expect(phone.page.getByRole("alertdialog")).toContainText("500 Park Rd already has");
  await look(phone.page, "same-address");
  await phone.tap("Another");
  await phone.field("Address").fill("500 Lote 2");
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  expect(await server.features("damage")).toMatchObject([
    { damage: "destroyed", address: "500 Park Rd" },
    { damage: "minor", address: "500 Park Rd, Lote 2" },
  ]);
});

test("a house that is judged from the last one is offered its own place on arriving", async ({
  server,
  phone,
}) => {
  await phone.join();
  await phone.fileQuick({ damage: "Minor", address: "102 Oak St" });
  await phone.startReport("Quick damage report");
  await expect(phone.page.getByText("Already assessed")).toBeVisible();
  await phone.choice(/^Destroyed/).check();
  await phone.field("Address").fill("104 Oak St");
  await phone.context.setGeolocation(north(15));
  await phone.tap("Put it here");
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  const sites = await server.placedFeatures("damage");
  expect(sites.map(({ geometry }) => geometry.coordinates[1])).toEqual([
    MEMPHIS.latitude,
    north(15).latitude,
  ]);
});

test("the shop next door gets none of its neighbour's answers, and a shelter revisits neither", async ({
  server,
  phone,
}) => {
  server.manage("form", "offer", "shelter", "--to", "assessor");
  await phone.join();
  const { page } = phone;
  await phone.startReport("Business");
  await phone.field("Business name").fill("Corner Bakery");
  await phone.field("Address").fill("308 Pine St");
  await phone.choice(/^Major/).check();
  await phone.choice("Open as usual").check();
  await phone.field("Notes").fill("Ovens are flooded");
  await phone.save();

  await phone.startReport("Business", north(12));
  await phone.tap("Revisit");
  await expect(phone.field("Notes")).toHaveValue("Ovens are flooded");
  await phone.field("Business name").fill("Key Cutter");
  await phone.field("Address").fill("310 Pine St");
  await phone.tap("Save report");
  await expect(page.getByRole("alertdialog")).toContainText("308 Pine St, and now says 310");
  await phone.tap("Another");
  await expect(phone.field("Notes")).toHaveValue("");
  await expect(phone.field("Business name")).toHaveValue("Key Cutter");
  await expect(phone.choice(/^Major/)).not.toBeChecked();
  await phone.choice(/^Minor/).check();
  await phone.choice("Open as usual").check();
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  expect(await server.features("damage")).toMatchObject([{ damage: "major" }, { damage: "minor" }]);

  await phone.startReport("Shelter", north(5));
  await page.reload();
  await phone.expectPlace(north(5));
  await expect(page.getByText("Already assessed")).toBeHidden();
});
