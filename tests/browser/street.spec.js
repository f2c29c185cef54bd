import { readFileSync } from "node:fs";

import { expect, look, publicData, screenshot, test } from "./harness/index.js";
import { MEMPHIS, north } from "./harness/phone.js";

/** CAL FIRE's classes, as the quick form's choices. */
const LEVELS = {
  Destroyed: "destroyed",
  Major: "major",
  Minor: "minor",
  Affected: "affected",
  No: "none",
};

function metres([lonA, latA], [lonB, latB]) {
  return 111_195 * Math.hypot(latA - latB, (lonA - lonB) * Math.cos((latA * Math.PI) / 180));
}

/** From the first building with minor damage, always on to the nearest that is left. */
function walkOf(count) {
  const { features } = JSON.parse(readFileSync(publicData("damage/palisades-2025.geojson")));
  const left = features.map(({ geometry, properties }) => ({
    at: geometry.coordinates,
    choice: properties.DAMAGE.split(" ")[0],
  }));
  const walk = left.splice(
    left.findIndex(({ choice }) => choice === "Minor"),
    1,
  );
  while (walk.length < count) {
    const distances = left.map(({ at }) => metres(at, walk.at(-1).at));
    walk.push(...left.splice(distances.indexOf(Math.min(...distances)), 1));
  }
  return walk;
}

/** A photo that no other house has: its width is 200 and its number. */
async function photoOf(page, number) {
  const address = await page.evaluate((number) => {
    const canvas = Object.assign(document.createElement("canvas"), {
      width: 200 + number,
      height: 150,
    });
    canvas.getContext("2d").fillText(`House ${number}`, 20, 75);
    return canvas.toDataURL();
  }, number);
  return {
    name: "image.png",
    mimeType: "image/png",
    buffer: Buffer.from(address.split(",")[1], "base64"),
  };
}

test("twenty neighbours are walked offline, and each is filed at its own building", async ({
  server,
  phone,
  eoc,
}) => {
  const walk = walkOf(20);
  expect(new Set(walk.map(({ choice }) => choice)).size).toBeGreaterThan(2);
  const fixAt = ({ at: [longitude, latitude] }) => ({ longitude, latitude, accuracy: 4 });
  await phone.join();
  await server.stop();
  await phone.restart();

  await phone.startReport("Quick damage report", fixAt(walk[0]));
  for (const [index, house] of walk.entries()) {
    await phone.walkTo(fixAt(house));
    const judge = () => phone.choice(new RegExp(`^${house.choice}`)).check();
    const photograph = async () => phone.addPhotos([await photoOf(phone.page, index)]);
    const [first, second] = index % 2 ? [judge, photograph] : [photograph, judge];
    await first();
    // Every third form is finished on the way to the next house.
    if (index % 3 === 1 && walk[index + 1])
      await phone.context.setGeolocation(fixAt(walk[index + 1]));
    await second();
    await phone.field("Address").fill(index ? `${100 + index}` : "100 Via de la Paz");
    await phone.tap("Save + next");
    await expect(phone.field("Address")).toHaveValue("");
  }
  await phone.restart();
  await expect(phone.status).toContainText("20 reports and 20 photos waiting to send");
  await server.start();
  await expect(phone.status).toHaveText("Everything is sent");

  const sites = await server.placedFeatures("damage");
  expect(sites).toHaveLength(20);
  await eoc.signIn();
  await expect(eoc.total("Destroyed")).toHaveText(
    `${walk.filter(({ choice }) => choice === "Destroyed").length}`,
  );
  for (const [index, { geometry, properties }] of sites.entries()) {
    expect(properties).toMatchObject({
      address: `${100 + index} Via de la Paz`,
      damage: LEVELS[walk[index].choice],
      photo_count: 1,
    });
    expect(metres(geometry.coordinates, walk[index].at)).toBeLessThan(5);
    const { revisions } = await (await server.fetch(`reports/${properties.report}`)).json();
    const photo = await (
      await server.fetch(`photos/${revisions[0].revision.answers.photos[0]}`)
    ).bytes();
    const width = async (bytes) =>
      (await createImageBitmap(new Blob([new Uint8Array(bytes)]))).width;
    expect(await eoc.page.evaluate(width, [...photo])).toBe(200 + index);
  }
  await screenshot(eoc.page, "twenty");
});

test("once begun, a report holds its place and offers the new one", async ({ server, phone }) => {
  await phone.join();
  const { page } = phone;
  const notice = page.getByRole("note").filter({ hasText: "from this report's place" });
  await phone.startReport("Quick damage report");
  await phone.choice(/^Major/).check();
  await phone.field("Address").fill("12 Elm St");
  await phone.context.setGeolocation(north(45));
  await expect(notice).toContainText(/You are 45.m/);
  await phone.expectPlace(MEMPHIS);
  await look(page, "moved");
  await phone.tap("Keep its place");
  await phone.tap("Save + next");

  await phone.expectPlace(north(45));
  await phone.choice(/^Minor/).check();
  await phone.field("Address").fill("14");
  await expect(page.getByText("Will be saved as 14 Elm St")).toBeVisible();
  await look(page, "street");
  // A draft that is taken up again elsewhere does the same.
  await phone.context.setGeolocation(north(120));
  await page.reload();
  await expect(notice).toContainText(/You are 75.m/);
  await phone.tap("Put it here");
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  const sites = await server.placedFeatures("damage");
  expect(sites.map(({ geometry }) => geometry.coordinates[1])).toEqual(
    [0, 120].map((at) => north(at).latitude),
  );
});

test("a double tap is one action", async ({ server, phone }) => {
  await phone.join();
  const { page } = phone;
  const doubleTap = async (name) => {
    const button = page.getByRole("button", { name });
    await button.tap({ trial: true });
    const { x, y, width, height } = await button.boundingBox();
    // The second comes as soon as the screen has changed, which is when it does harm.
    await page.evaluate(
      ([x, y]) => {
        const first = document.elementFromPoint(x, y).closest("button");
        new MutationObserver((_, watcher) => {
          const under = document.elementFromPoint(x, y);
          if (first.isConnected || !document.querySelector("main")) return;
          watcher.disconnect();
          setTimeout(() => (window.second = document.elementFromPoint(x, y) ?? under).click());
        }).observe(document.body, { childList: true, subtree: true });
        window.second = null;
      },
      [x + width / 2, y + height / 2],
    );
    await button.tap();
    await page.waitForFunction(() => window.second);
  };
  await phone.startReport("Quick damage report");
  await phone.choice(/^Major/).check();
  await doubleTap("Save + next");
  await phone.expectPlace(MEMPHIS);
  await expect(page.getByText("An answer is required.")).toBeHidden();
  await phone.choice(/^Minor/).check();
  await doubleTap("Save report");
  await phone.expectHome();
  await expect(phone.status).toHaveText("Everything is sent");
  expect(await server.features("form-quick")).toMatchObject([
    { damage: "major" },
    { damage: "minor" },
  ]);
});

test("a revisit or a task that turns out to be next door replaces and closes nothing", async ({
  server,
  phone,
}) => {
  server.manage(
    "assignment",
    "add",
    "400 Ash St",
    "--at",
    `${north(300).latitude}, ${MEMPHIS.longitude}`,
  );
  await phone.join();
  const { page } = phone;
  const saveAsAnother = async (address, place) => {
    await phone.choice(/^Minor/).check();
    await phone.field("Address").fill(address);
    await phone.context.setGeolocation(place);
    await phone.tap("Save report");
    await expect(page.getByRole("alertdialog")).toContainText(`now says ${address}`);
    await look(page, "which-building");
    await phone.tap("Another");
    await phone.expectPlace(place);
    await phone.tap("Save report");
  };
  await phone.fileQuick({ damage: "Major", address: "308 Pine St" });
  await phone.startReport("Quick damage report", north(21));
  await phone.tap("Revisit");
  await expect(page.getByText("This replaces the report on 308 Pine St")).toBeVisible();
  await saveAsAnother("310 Pine St", north(22));
  await phone.tab("Tasks (1)");
  await phone.tap("Assess");
  await phone.tap("Quick damage report");
  await saveAsAnother("402 Ash St", north(330));
  await expect(page.getByRole("listitem")).toHaveText([/^400 Ash St/]);

  // A revisit from another form keeps that form.
  await phone.tab("Home");
  await phone.startReport("Business", north(331));
  await phone.tap("Revisit");
  await expect(phone.field("Address")).toHaveValue("402 Ash St");
  await expect(phone.field("Business name")).toBeVisible();
  const latitudes = async () =>
    (await server.placedFeatures("damage")).map(({ geometry }) => geometry.coordinates[1]);
  await expect.poll(latitudes).toEqual([0, 22, 330].map((at) => north(at).latitude));
});

test("a fix from before the phone slept is questioned on saving", async ({ phone }) => {
  await phone.context.addInitScript(() => {
    navigator.geolocation.watchPosition = (report) => {
      const coords = { latitude: 35.1495, longitude: -90.049, accuracy: 5 };
      setTimeout(() => report({ coords, timestamp: Date.now() - 30_000 }));
      return 1;
    };
  });
  await phone.join();
  await phone.tap("Quick damage report");
  await phone.expectPlace(MEMPHIS);
  await phone.page.evaluate(() => dispatchEvent(new Event("visibilitychange")));
  await phone.choice(/^Major/).check();
  await phone.tap("Save report");
  await expect(phone.page.getByRole("alertdialog")).toContainText("It may be of the last house");
  await phone.tap("Save with this location");
  await phone.expectHome();
});
