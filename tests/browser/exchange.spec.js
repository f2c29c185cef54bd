import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, look, lookAtDesk, publicData, report, signInBy, test } from "./harness/index.js";
import { Server } from "./harness/server.js";

test("with the server gone, a phone's work reaches the EOC by radio, by file and by a carrier", async ({
  phone,
  server,
  eoc,
  folder,
}) => {
  await phone.join();
  await server.stop();
  await phone.fileQuick({
    damage: "Destroyed",
    address: "3 Levee Rd",
    photos: [publicData("photos/Landscape_1.jpg")],
  });
  await phone.tap("Outbox");
  await phone.tap("Send with no network");
  const saving = phone.page.waitForEvent("download");
  await phone.tap("Save with photos");
  const file = join(folder, (await saving).suggestedFilename());
  await (await saving).saveAs(file);
  await phone.tap("Write the text");
  const text = await phone.field("Part 1 of 1").inputValue();

  const changed = readFileSync(file);
  changed[200] ^= 1;
  const choose = (files) => phone.page.getByLabel("Choose bundles").setInputFiles(files);
  await choose({ name: "changed.sizeup", mimeType: "application/octet-stream", buffer: changed });
  await expect(phone.page.getByRole("alert")).toContainText("changed or damaged");
  await choose(file);
  const carried = phone.page.getByRole("region", { name: "Carry another phone's file" });
  await expect(carried).toContainText("1 report · Waiting");
  await look(phone.page, "bundles");
  await phone.context.close();

  await server.start();
  await eoc.signIn();
  await eoc.open("Settings");
  await eoc.page.getByRole("link", { name: "Bundles, hubs and EDXL" }).click();
  await eoc.page
    .getByLabel("Radio text")
    .fill(`Subject: reports\n\n${text.replaceAll("\n", "\n> ")}`);
  await eoc.press("Take in");
  await expect(eoc.page.locator("[data-output]")).toContainText("1 revision stored");
  await eoc.page.getByLabel("Files").setInputFiles(file);
  await eoc.press("Take in");
  await expect(eoc.page.locator("[data-output]")).toContainText("1 photo");
  await lookAtDesk(eoc.page, "exchange");

  await phone.restart();
  await expect(phone.status).toContainText("Everything is sent");
  expect(await server.features("damage")).toMatchObject([
    { address: "3 Levee Rd", photo_count: 1 },
  ]);
});

test("staff link two servers, subscribe, and see alerts on the map", async ({
  server,
  eoc,
  folder,
}) => {
  const { page } = eoc;
  const county = await Server.create(join(folder, "county"));
  try {
    await eoc.signIn();
    await eoc.open("Notices");
    await eoc.press("Subscribe");
    await expect(page.getByRole("region", { name: "Subscriptions" })).toContainText("Everything");
    await eoc.open("Settings");
    await page.getByRole("link", { name: "Bundles, hubs and EDXL" }).click();
    await page.getByRole("link", { name: "Other servers" }).click();
    await page.getByLabel("Name of a server").fill("Shelby <b>County");
    await eoc.press("Make its link");
    county.manage("hub", "add", await page.getByLabel("Link for").inputValue());
    server.manage("hub", "add", county.manage("hub", "invite", "State"));
    await county.sync([report("quick", { damage: "major", address: "9 Beale St" })]);
    await expect(page.getByRole("region", { name: "Servers that forward here" })).toContainText(
      "Nothing",
    );
  } finally {
    await county.stop();
  }
  await server.sync([report("quick", { damage: "minor" })]);
  await expect.poll(() => server.manage("hub", "list")).toContain("cannot be reached");
  await page.reload();
  await expect(page.getByRole("region", { name: "This incident goes to" })).toContainText(
    "Trying again",
  );
  await lookAtDesk(page, "hubs");

  await page.getByRole("link", { name: "EDXL and alerts" }).click();
  const storm = readFileSync(publicData("messages/thunderstorm.cap"), "utf8");
  const buffer = Buffer.from(storm.replace("<expires>2003", "<expires>2103"));
  await page
    .getByLabel("A message that came")
    .setInputFiles({ name: "storm.cap", mimeType: "text/xml", buffer });
  await eoc.press("Take in");
  await expect(page.locator("#map")).toHaveAttribute("data-areas-drawn", "1");
  await page.getByText("Your agency's own terms").click();
  await page.getByLabel("Shelters", { exact: true }).fill("Mass care");
  await eoc.press("Save terms");
  await expect(eoc.said).toContainText("Saved");
  await lookAtDesk(page, "edxl");

  await eoc.open("Notices");
  await expect(
    page.getByRole("region", { name: "What has come" }).getByRole("rowheader"),
  ).toHaveText([/THUNDERSTORM/, /9 Beale St/]);
  await lookAtDesk(page, "notices");
});

test.describe("the demo", () => {
  test.use({ empty: true });

  test("opens on a living EOC, whose controller runs the script", async ({
    server,
    eoc,
    phone,
    folder,
  }) => {
    const { page } = eoc;
    await server.stop();
    const links = await server.demo();
    await signInBy(eoc.page, links.eoc);
    await expect(page.locator("#map")).toHaveAttribute("data-assessed", /(\|[^|]+){100}/);
    await lookAtDesk(page, "demo");

    await phone.page.goto(links.app);
    await phone.tab("Tasks");
    await expect(phone.page.getByText("EXERCISE: A made-up caller")).toBeVisible();

    await eoc.open("Script");
    await eoc.press("Release 5 now");
    await expect(page.getByRole("region", { name: "After action" })).toContainText("chimney");
    await expect(page.locator("#map")).toHaveAttribute("data-areas-drawn", "5");
    await lookAtDesk(page, "script");
    writeFileSync(join(folder, "script.csv"), "Number,Time,Synopsis\n9,H+8,<b>Dam</b> breaks\n");
    await page.getByLabel("Master Scenario Events List").setInputFiles(join(folder, "script.csv"));
    await eoc.press("Import script");
    await expect(page.getByRole("region", { name: "Timeline" })).toContainText("<b>Dam</b> breaks");
  });
});
