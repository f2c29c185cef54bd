import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { once } from "node:events";

import { expect, look, publicData, test } from "./harness/index.js";
import { MEMPHIS } from "./harness/phone.js";

test("HEIC named .jpg is converted where it can be, and else kept and labelled (P4)", async ({
  server,
  phone,
  eoc,
}) => {
  const buffer = await readFile(publicData("photos/IMG_5195.HEIC"));
  const photo = { name: "image.jpg", mimeType: "image/jpeg", buffer };
  await phone.join();
  await phone.startReport("Quick damage report");
  await phone.choice(/^Major/).check();
  await phone.page.getByLabel("Choose photos").setInputFiles(photo);
  await expect(phone.page.getByText("Kept, with no preview")).toBeVisible();
  // Chromium cannot decode HEIC, as Safari can.
  await phone.page.evaluate(() => {
    const decode = createImageBitmap;
    globalThis.createImageBitmap = () => decode(new ImageData(40, 30));
  });
  await phone.addPhotos([photo]);
  await phone.save();
  await expect(phone.reports).toContainText("2 of 2 photos sent");

  await eoc.signIn();
  await eoc.page.getByRole("link", { name: "Quick damage report" }).click();
  await expect(eoc.page.getByRole("img", { name: "Photo 2" })).toBeVisible();
  const address = await eoc.page
    .getByRole("link", { name: "Download HEIC photo" })
    .getAttribute("href");
  const kept = await server.fetch(address.replace(/.*flood\//, ""));
  expect(buffer.equals(await kept.bytes())).toBe(true);
});

test("a fix from the last house is not taken silently (P5)", async ({ phone }) => {
  await phone.context.addInitScript(() => {
    navigator.geolocation.watchPosition = (report) => {
      globalThis.giveFix = (coords, seconds) =>
        report({ coords, timestamp: Date.now() - 1000 * seconds });
      return 1;
    };
  });
  await phone.join();
  await phone.tap("Quick damage report");
  const place = phone.question("Location");
  await expect(place).toContainText("Finding your location");
  for (const [latitude, accuracy, seconds, expected] of [
    [35.1, 3, 600, /No location yet.*old location/],
    [35.2, 3, 40, /35.20000.*Waiting for a fresh fix/],
    [35.3, 30, 0, /35.30000.*±30.*Improving/],
    [35.4, 60, 0, /35.30000/],
    [35.5, 4, 0, /35.50000.*±4.m[^.]*$/],
  ]) {
    await phone.page.evaluate(
      (fix) => globalThis.giveFix(...fix),
      [{ ...MEMPHIS, latitude, accuracy }, seconds],
    );
    await expect(place).toContainText(expected);
  }
});

test("an update keeps drafts and the outbox, starts offline, and can bring online tiles (P7)", async ({
  server,
  phone,
}) => {
  await phone.join();
  const tile = await phone.page.screenshot({ clip: { x: 0, y: 0, width: 128, height: 128 } });
  const asked = [];
  const tiles = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(200, { "access-control-allow-origin": "*" }).end(tile);
  })
    .listen(0, "127.0.0.1")
    .unref();
  await once(tiles, "listening");
  await server.stop();
  await phone.fileQuick({ damage: "Major", address: "Unsent" });
  await phone.startReport("Quick damage report");
  await phone.field("Address").fill("Unfinished");
  await phone.tap("Back");
  const { page } = phone;
  const versions = () => page.evaluate(() => caches.keys());
  const [before] = await versions();

  // The new version arrives while the server takes no reports.
  const options = ["--tiles", `http://127.0.0.1:${tiles.address().port}/{z}/{x}/{y}.png`];
  server.run("incident", "close", "flood");
  await server.start(...options);
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect
    .poll(() => page.evaluate(async () => Boolean((await navigator.serviceWorker.ready).waiting)))
    .toBe(true);
  await server.stop();
  await page.reload();
  await expect(page.getByRole("region", { name: "Unfinished drafts" })).toContainText("Unfinished");
  await expect(phone.reports).toContainText([/Unsent.*Waiting to send/]);
  await expect.poll(versions).toEqual([expect.not.stringContaining(before)]);

  server.run("incident", "reopen", "flood");
  await server.start(...options);
  await expect(phone.status).toContainText("Everything is sent");
  await phone.tab("Map");
  await expect.poll(() => asked).toContainEqual(expect.stringMatching(/^\/1\d\/\d+\/\d+.png$/));
  tiles.close().closeAllConnections();
});

test("with no storage, the app says so and offers no form (P8)", async ({ server, phone }) => {
  await phone.context.addInitScript(() => delete StorageManager.prototype.getDirectory);
  await phone.page.goto(server.joinLink());
  await expect(phone.page.getByRole("alert")).toContainText("cannot save reports here");
  await expect(phone.page.getByRole("button")).toHaveCount(0);
});

test("when storage is deleted under an open form, nothing passes for saved (P8)", async ({
  server,
  phone,
}) => {
  await phone.join();
  await phone.startReport("Quick damage report");
  const browser = await phone.context.newCDPSession(phone.page);
  await browser.send("Storage.clearDataForOrigin", {
    origin: server.url,
    storageTypes: "file_systems",
  });
  await phone.choice(/^Major/).tap();
  await expect(phone.page.getByRole("alert")).toContainText(
    "The browser has deleted Sizeup's storage",
  );
  await expect(phone.page.getByRole("button", { name: "Save report" })).toBeHidden();
  await look(phone.page, "cleared");
});
