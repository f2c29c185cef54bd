// What a page does for the screens in either shell.

import "./taps.js";

/** As long as the longest edge that a form is likely to ask for. */
const CONVERTED_EDGE = 4096;
const HEIC_OR_WEBP = /^(....ftyp(heic|heix|hevc|heim|heis|mif1)|RIFF....WEBP)/s;

/** @param {Blob} file */
async function asJpeg(file) {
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
  return canvas.convertToBlob({ type: "image/jpeg", quality: 0.92 });
}

/**
 * HEIC and WebP become JPEG where this browser can decode them, and otherwise stay as they are.
 * @param {File} file
 */
export async function readPhoto(file) {
  const head = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()));
  return (HEIC_OR_WEBP.test(head) ? await asJpeg(file).catch(() => file) : file).arrayBuffer();
}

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
