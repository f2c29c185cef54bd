// Gets a picked photo ready for the core, with as little of it in memory as possible.

import { asJpeg } from "./page.js";

/**
 * A smaller JPEG to use instead of the photo, or else a word for it: "too large" is over the limits,
 * "foreign" is within them and only the browser may decode it, "ordinary" is small enough as it is,
 * and "unknown" could not be read.
 * @typedef {Uint8Array<ArrayBuffer> | "too large" | "foreign" | "ordinary" | "unknown"} Finding
 */

/** @type {WebAssembly.Module} */
let module;

/** @param {WebAssembly.Module} compiled the app's wasm, which holds the limits and the decoders */
export function examinePhotosWith(compiled) {
  module = compiled;
}

/**
 * @param {File} file
 * @returns {Promise<{ finding: Finding, bytesRead: number }>}
 */
function examine(file) {
  const worker = new Worker("photo-worker.js", { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    // A photo that stops this worker, as for lack of memory, would stop the core too.
    worker.onerror = reject;
    worker.postMessage({ module, file });
  }).finally(() => worker.terminate());
}

/**
 * HEIC and WebP become JPEG where this browser can decode them, and otherwise stay as they are.
 * @param {File} file
 */
export async function readPhoto(file) {
  const { finding, bytesRead } = await examine(file);
  if (finding instanceof Uint8Array) return finding.buffer;
  // The core refuses it, and needs only the header to do so.
  if (finding === "too large") return file.slice(0, bytesRead).arrayBuffer();
  return (finding === "foreign" ? await asJpeg(file) : file).arrayBuffer();
}

/**
 * The picture in which to look for a barcode.
 * @param {File} file
 */
export async function decodePhoto(file) {
  const { finding } = await examine(file);
  if (finding === "too large" || finding === "unknown") throw new Error(`the photo is ${finding}`);
  return createImageBitmap(finding instanceof Uint8Array ? new Blob([finding]) : file);
}
