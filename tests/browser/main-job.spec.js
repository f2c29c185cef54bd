import { readFileSync } from "node:fs";

import { expect, publicData, screenshot, test } from "./harness/index.js";
import { expectUpright } from "./harness/pictures.js";

const landscape = (orientation) => publicData(`photos/Landscape_${orientation}.jpg`);

test("reports filed with the server off reach the EOC with no tap (S7, P3)", async ({
  server,
  phone,
  eoc,
}) => {
  const visits = [
    { damage: "Destroyed", address: "12 Front St", photos: [1, 2, 3].map(landscape) },
    {
      damage: "Minor",
      address: "40 Mott St",
      photos: [4, 5, 6].map(landscape),
      place: { latitude: 36.5864, longitude: -89.5279, accuracy: 12 },
    },
    {
      damage: "No damage",
      address: "7 County Road",
      photos: [7, 8].map(landscape),
      place: { latitude: 40, longitude: -100, accuracy: 4 },
    },
  ];
  const upright = readFileSync(landscape(1));
  await phone.join();
  await server.stop();
  await phone.restart();

  for (const visit of visits) await phone.fileQuick(visit);
  await phone.restart();
  await expect(phone.status).toContainText("3 reports and 8 photos waiting to send");
  await expect(phone.status).toContainText("The server cannot be reached");
  await expect(phone.reports.first()).toContainText(
    /7 County Road.*Waiting to send.*0 of 2 photos sent/,
  );
  await screenshot(phone.page, "home-offline");

  await server.start();
  await expect(phone.status).toHaveText("Everything is sent");
  await expect(phone.reports.first()).toContainText(/Sent.*2 of 2 photos sent/);
  expect(await server.features("damage")).toMatchObject([
    {
      damage: "destroyed",
      county_fips: "47157",
      usng: "15S YU 68833 93610",
      photo_count: 3,
      accuracy_m: 5,
    },
    {
      damage: "minor",
      county_fips: "29143",
      usng: "16S BF 73843 51966",
      photo_count: 3,
      accuracy_m: 12,
    },
    { damage: "none", state: "Kansas", usng: "14T MK 14639 28236", photo_count: 2, accuracy_m: 4 },
  ]);

  await eoc.signIn();
  await expect(eoc.page.getByRole("region", { name: "Totals" })).toContainText(
    /Destroyed\s*1\s*Major\s*0\s*Minor\s*1/,
  );
  await expect(eoc.page.locator("#map")).toHaveAttribute("data-drawn", "3");
  await screenshot(eoc.page, "eoc-overview");
  for (const { address, photos } of visits) {
    await phone.tap(address);
    await expect(phone.photos).toHaveCount(photos.length);
    await expectUpright(phone.photos, upright);
    await screenshot(phone.page, "report");
    await phone.page.goBack();

    await eoc.page.getByRole("link", { name: address }).click();
    const thumbnails = eoc.page.getByRole("img", { name: /^Photo \d/ });
    await expect(thumbnails).toHaveCount(photos.length);
    await expectUpright(thumbnails, upright);
    await expect(eoc.page.locator("#map")).toHaveAttribute("data-drawn", "1");
    await screenshot(eoc.page, "eoc-report");
    await thumbnails.evaluateAll((images) =>
      images.forEach((image) => (image.src = image.closest("a").href)),
    );
    await expectUpright(thumbnails, upright);
    await expect(thumbnails.first()).toHaveJSProperty("naturalWidth", 1600);
    await eoc.page.goBack();
  }
});

test("a shelter takes its colour from how full it is", async ({ server, phone }) => {
  await phone.join();
  await phone.startReport("Shelter status");
  await expect(phone.field("can it hold")).toBeHidden();
  await phone.choice("Open").check();
  await phone.field("can it hold").fill("200");
  await phone.field("there now").fill("many");
  await phone.tap("Save report");
  await expect(phone.field("Shelter name")).toHaveAccessibleDescription("An answer is required.");
  await expect(phone.field("there now")).toHaveAccessibleDescription(/Enter a number/);
  await screenshot(phone.page, "form-errors");

  await phone.field("Shelter name").fill("Central High gym");
  await phone.field("there now").fill("150");
  for (const need of ["Food", "Staff", "Cots"]) await phone.choice(need).check();
  await phone.choice("Staff").uncheck();
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  expect(await server.features("shelters")).toMatchObject([
    {
      name: "Central High gym",
      status: "yellow",
      capacity: 200,
      occupancy: 150,
      county_fips: "47157",
    },
  ]);
  expect(await server.features("form-shelter")).toMatchObject([{ needs: "food cots" }]);
  expect(await server.features("damage")).toEqual([]);
});
