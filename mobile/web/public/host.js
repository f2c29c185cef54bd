// What the screens ask of the browser, beyond what they call directly.

import { lacksMap } from "./offline.js";
import { openMap } from "./page.js";
import { decodePhoto, readPhoto } from "./photos.js";
import { addressFor, apple, installed, keepLink, keptLink } from "./rejoin.js";
import { chooseLanguage, language } from "./words.js";

/** How long a browser gets to save a file, the asking of where included. */
const DOWNLOAD_MS = 300_000;

let persisted = false;
/** @type {(Event & { prompt(): void }) | undefined} */
let offer;
addEventListener("beforeinstallprompt", (event) => (offer = /** @type {typeof offer} */ (event)));

/** Otherwise a browser that is short of space may delete the database. */
export async function askToPersist() {
  persisted = (await navigator.storage.persist?.().catch(() => false)) ?? false;
}

export const host = {
  language,
  chooseLanguage,
  safety: () =>
    JSON.stringify({
      persisted,
      installed,
      installable: Boolean(offer),
      apple,
      lacks_map: lacksMap,
    }),

  install() {
    offer?.prompt();
    offer = undefined;
  },

  /**
   * By the share sheet where the browser shares this kind of file, and otherwise as a download.
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  async handOver(name, bytes) {
    const type = name.endsWith(".txt") ? "text/plain" : "application/octet-stream";
    const files = [new File([bytes], name, { type })];
    try {
      if (navigator.canShare?.({ files })) return await navigator.share({ files });
    } catch (error) {
      if (error instanceof DOMException && error.name === "AbortError") throw error;
    }
    const href = URL.createObjectURL(files[0]);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  },

  addressFor,
  keepLink,
  keptLink,
  readPhoto,
  decodePhoto,
  openMap,
};
