import { join } from "node:path";

import { FIREFOX, FirefoxPhone } from "./harness/firefox.js";
import { test as base, expect, publicData } from "./harness/index.js";
import { MEMPHIS } from "./harness/phone.js";

const test = base.extend({
  async phone({ folder, server }, use) {
    if (process.env.CI === "true") expect(FIREFOX, "Firefox is installed").toBeTruthy();
    test.skip(!FIREFOX, "install firefox-esr, or set FIREFOX to a Firefox");
    const phone = new FirefoxPhone(join(folder, "phone"), server);
    await use(phone);
    await phone.close();
    expect(phone.errors).toEqual([]);
  },
});

/** Each photo has a shape of its own, by which it is known again. Firefox converts the WebP. */
const HOUSES = [
  { choice: "Destroyed", damage: "destroyed", photo: "Landscape_6.jpg", shape: 3 / 2 },
  { choice: "Minor", damage: "minor", photo: "progressive_cat.jpg", shape: 4 / 3 },
  { choice: "Major", damage: "major", photo: "HMD_Nokia_8.3_5G.jpg", shape: 4608 / 1976 },
  { choice: "No damage", damage: "none", photo: "test.webp", shape: 1 },
].map((house, index) => ({
  ...house,
  address: `${12 + 2 * index} Front St`,
  // They stand about 30 m apart.
  place: { ...MEMPHIS, latitude: MEMPHIS.latitude + 0.00027 * index },
}));

/** The width over the height of a report's first photo, as the server holds it. */
async function photoShape(server, phone, report) {
  const { revisions } = await (await server.fetch(`reports/${report}`)).json();
  const photo = await server.fetch(`photos/${revisions[0].revision.answers.photos[0]}`);
  expect(photo.status).toBe(200);
  const measure = async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    const { width, height } = await createImageBitmap(new Blob([bytes]));
    return width / height;
  };
  return phone.read(measure, Buffer.from(await photo.arrayBuffer()).toString("base64"));
}

test("in Firefox, a street walked offline arrives with each house at its own place", async ({
  server,
  phone,
}) => {
  await phone.launch();
  await phone.join();
  await server.stop();
  await phone.restart();

  await phone.tap("Quick damage report");
  for (const house of HOUSES) {
    // The next form has opened once the last house's photo is gone.
    await phone.expectPhotos(0);
    await phone.moveTo(house.place);
    await phone.shows(house.place.latitude.toFixed(5));
    await phone.tap(house.choice);
    await phone.fill("Address", house.address);
    await phone.addPhoto(publicData(`photos/${house.photo}`));
    await phone.expectPhotos(1);
    await phone.screenshot(`form-${house.damage}`);
    await phone.tap(house === HOUSES.at(-1) ? "Save report" : "Save + next");
  }
  await phone.expectHome();
  await phone.restart();
  await phone.expectStatus().toContain("4 reports and 4 photos waiting to send");
  await phone.expectStatus().toContain("The server cannot be reached");
  await phone.screenshot("home-offline");

  await server.start();
  await phone.expectStatus().toBe("Everything is sent");
  const { features } = await (await server.fetch("export/damage.geojson")).json();
  expect(features).toMatchObject(
    HOUSES.map(({ address, damage, place }) => ({
      geometry: {
        coordinates: [expect.closeTo(place.longitude, 5), expect.closeTo(place.latitude, 5)],
      },
      properties: { address, damage, photo_count: 1, accuracy_m: place.accuracy },
    })),
  );
  for (const [index, { photo, shape }] of HOUSES.entries()) {
    const { report } = features[index].properties;
    expect(await photoShape(server, phone, report), photo).toBeCloseTo(shape, 2);
  }
});
