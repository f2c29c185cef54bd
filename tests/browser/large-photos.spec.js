import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { expect, publicData, test } from "./harness/index.js";
import { blankWebp, heicClaiming, write108Megapixels } from "./harness/large-photos.js";
import { addedMegabytes, processesOf } from "./harness/memory.js";

test.use({ wholeBrowser: true });

const MAX_MEGABYTES = 150;

/** A JPEG's size, and which of its quarters are white, in reading order. */
function describe(page, bytes) {
  return page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const pen = new OffscreenCanvas(2, 2).getContext("2d");
      pen.drawImage(image, 0, 0, 2, 2);
      const { data } = pen.getImageData(0, 0, 2, 2);
      return {
        size: [image.width, image.height],
        white: [0, 4, 8, 12].map((at) => data[at] > 128),
      };
    },
    [...bytes],
  );
}

for (const [type, size, white] of [
  ["image/jpeg", [1200, 1600], [false, true, false, false]],
  ["image/png", [1600, 1200], [true, false, false, false]],
]) {
  test(`a 108 MP ${type} takes under 150 MB, on the phone and on the server`, async ({
    server,
    phone,
    folder,
  }) => {
    test.skip(process.platform !== "linux", "memory is read from /proc");
    const path = join(folder, "photo");
    await write108Megapixels(path, type);
    const body = await readFile(path);
    await phone.join();
    await phone.mapIsKept();
    await phone.startReport("Quick damage report");
    await phone.choice(/^Major/).check();
    const onPhone = await addedMegabytes(await processesOf(phone.context), async () => {
      await phone.page.getByLabel("Choose photos").setInputFiles(path);
      await expect(phone.photos).toHaveCount(1, { timeout: 120_000 });
    });
    const onServer = await addedMegabytes([server.process.pid], async () => {
      const id = createHash("sha256").update(body).digest("hex");
      expect((await server.fetch(`photos/${id}`, { method: "PUT", body })).ok).toBe(true);
    });
    console.log(`${type} of ${body.length} bytes: phone ${onPhone} MB, server ${onServer} MB`);
    expect(Math.max(onPhone, onServer)).toBeLessThan(MAX_MEGABYTES);

    await phone.save();
    await expect(phone.reports).toContainText("1 of 1 photo sent");
    const [{ photos }] = await server.features("form-quick");
    const kept = Buffer.from(
      await (await server.fetch(`photos/${/[0-9a-f]{64}/.exec(photos)}`)).bytes(),
    );
    expect(await describe(phone.page, kept)).toEqual({ size, white });
    expect(kept.includes("Exif")).toBe(false);
  });
}

/** Counts what the browser is asked to decode, and lets it find a barcode in anything. */
function watchDecoding() {
  const decode = createImageBitmap;
  globalThis.decoded = 0;
  globalThis.createImageBitmap = (file) => (globalThis.decoded++, decode(file));
  globalThis.BarcodeDetector = class {
    detect = async () => [{ rawValue: "no link" }];
  };
}

const picked = (name, buffer) => ({ name, mimeType: "image/jpeg", buffer });

test("WebP and HEIC over the limits are refused before they are decoded", async ({
  phone,
  folder,
}) => {
  const heic = await readFile(publicData("photos/IMG_5195.HEIC"));
  await phone.context.addInitScript(watchDecoding);
  await phone.join();
  await phone.startReport("Quick damage report");
  for (const [name, bytes] of Object.entries({
    "pixels.webp": blankWebp(12_000, 10_001),
    "pixels.heic": heicClaiming(heic, 12_000, 10_001),
    "bytes.webp": Buffer.concat([blankWebp(40, 30)], 50 * 1024 * 1024 + 1),
    "bytes.heic": Buffer.concat([heic], 50 * 1024 * 1024 + 1),
  })) {
    await writeFile(join(folder, name), bytes);
    await phone.page.getByLabel("Choose photos").setInputFiles(join(folder, name));
    await expect
      .soft(phone.page.getByRole("alert"))
      .toContainText(`${name}: This file is too large`);
  }
  expect(await phone.page.evaluate(() => globalThis.decoded)).toBe(0);
  await phone.addPhotos([picked("small.webp", blankWebp(40, 30))]);
});

test("a barcode's photo has the same limits", async ({ server, phone }) => {
  await phone.context.addInitScript(watchDecoding);
  await phone.page.goto(`${server.url}/app/`);
  const camera = phone.page.getByLabel("Read a photo of the QR code");
  await camera.setInputFiles(picked("code.webp", blankWebp(12_000, 10_001)));
  await expect(phone.page.getByRole("alert")).toContainText("No QR code was found");
  expect(await phone.page.evaluate(() => globalThis.decoded)).toBe(0);
  await camera.setInputFiles(picked("code.webp", blankWebp(40, 30)));
  await expect(phone.page.getByRole("alert")).toContainText("not a join link");
});
