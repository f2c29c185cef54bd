import { expect } from "@playwright/test";

/** An image's size, and its brightness on a grid of 16 by 12. */
function sample(image) {
  return image.evaluate(async (element) => {
    element.loading = "eager";
    await element.decode();
    const pen = new OffscreenCanvas(16, 12).getContext("2d");
    pen.imageSmoothingQuality = "high";
    pen.drawImage(element, 0, 0, 16, 12);
    const grid = [...pen.getImageData(0, 0, 16, 12).data].filter((_, index) => index % 4 === 1);
    return { width: element.naturalWidth, height: element.naturalHeight, grid };
  });
}

/**
 * The Landscape photos are one scene under each EXIF orientation. The browser's own decoding of the
 * first, which needs no turning, is the reference.
 */
export async function expectUpright(images, uprightBytes) {
  const page = images.page();
  const reference = await page.evaluateHandle(
    (src) => Object.assign(new Image(), { src }),
    `data:image/jpeg;base64,${uprightBytes.toString("base64")}`,
  );
  const upright = await sample(reference);
  expect(await images.count()).toBeGreaterThan(0);
  for (const image of await images.all()) {
    const { width, height, grid } = await sample(image);
    expect(width / height).toBeCloseTo(upright.width / upright.height, 1);
    const difference = grid.reduce(
      (sum, value, index) => sum + Math.abs(value - upright.grid[index]),
      0,
    );
    // Shrinking and each photo's own digit make a small difference.
    expect(difference / grid.length).toBeLessThan(8);
  }
}
