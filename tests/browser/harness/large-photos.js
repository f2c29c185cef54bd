import { readFile, writeFile } from "node:fs/promises";

import { chromium } from "@playwright/test";

import { launchOptions } from "./browser.js";

/** An EXIF segment that says only that the picture must be turned a quarter clockwise. */
const TURNED = Buffer.from(
  "ffe10022457869660000" + "4d4d002a00000008" + "0001011200030000000100060000" + "00000000",
  "hex",
);

/**
 * Writes a picture of 12,000 by 9,000 pixels whose top left quarter is white. A JPEG has grain, to
 * be as many bytes as a camera's, and is stored on its side.
 */
export async function write108Megapixels(path, type) {
  const browser = await chromium.launch(launchOptions());
  const page = await browser.newPage();
  const download = page.waitForEvent("download", { timeout: 0 });
  await page.evaluate(async (type) => {
    const canvas = new OffscreenCanvas(12_000, 9000);
    const pen = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
    if (type === "image/jpeg") {
      const grain = new ImageData(500, 500);
      grain.data.forEach((_, at) => (grain.data[at] = at % 4 === 3 ? 255 : Math.random() * 60));
      pen.fillStyle = pen.createPattern(await createImageBitmap(grain), "repeat");
    }
    pen.fillRect(0, 0, 12_000, 9000);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, 6000, 4500);
    const href = URL.createObjectURL(await canvas.convertToBlob({ type, quality: 0.92 }));
    Object.assign(document.createElement("a"), { href, download: "photo" }).click();
  }, type);
  const bytes = await readFile(await (await download).path());
  await browser.close();
  await writeFile(
    path,
    type === "image/jpeg" ? [bytes.subarray(0, 2), TURNED, bytes.subarray(2)] : bytes,
  );
}

/** A whole lossless WebP of one colour, which takes a few bytes at any size. */
export function blankWebp(width, height) {
  const file = Buffer.from(
    "RIFF\x1a\0\0\0WEBPVP8L\x0e\0\0\0\x2f\0\0\0\0\x88\x88\x08\0\0\0\0\0\0",
    "latin1",
  );
  file.writeUInt32LE((width - 1) | ((height - 1) << 14), 21);
  return file;
}

/** The same HEIC file, with a header that claims another size. */
export function heicClaiming(heic, width, height) {
  const file = Buffer.from(heic);
  const size = file.indexOf("ispe") + 8;
  file.writeUInt32BE(width, size);
  file.writeUInt32BE(height, size + 4);
  return file;
}
