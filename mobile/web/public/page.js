// What a page does for the screens in either shell.

import "./taps.js";

/** As long as the longest edge that a form is likely to ask for. */
const CONVERTED_EDGE = 4096;

/** @param {Blob} file */
async function convert(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, CONVERTED_EDGE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(
    Math.ceil(image.width * scale),
    Math.ceil(image.height * scale),
  );
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  return canvas.convertToBlob({ type: "image/jpeg", quality: 0.92 });
}

/**
 * Gives the file itself if this browser cannot decode it. The browser decodes it at full size, so
 * the caller must have checked it against the limits.
 * @param {Blob} file
 */
export const asJpeg = (file) => convert(file).catch(() => file);

/**
 * @param {string} id of the element to draw in
 * @param {(json: string) => void} onMessage
 * @returns {(json: string) => void}
 */
export function openMap(id, onMessage) {
  const container = /** @type {HTMLElement} */ (document.getElementById(id));
  const tell = (/** @type {object} */ message) => onMessage(JSON.stringify(message));
  const opening = import("./map/map.js")
    .then((map) => map.openMap(container, tell))
    .catch((error) => tell({ failed: String(error) }));
  return (json) => opening.then((take) => take?.(JSON.parse(json)));
}
