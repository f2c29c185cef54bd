// What the screens ask of the browser, beyond what they call directly.

import { openMap, readPhoto } from "./page.js";
import { chooseLanguage, language } from "./words.js";

/** How long a browser gets to save a file, the asking of where included. */
const DOWNLOAD_MS = 300_000;

const apple = "standalone" in navigator;
const installed =
  matchMedia("(display-mode: standalone)").matches || Reflect.get(navigator, "standalone") === true;

let persisted = false;
/** @type {(Event & { prompt(): void }) | undefined} */
let offer;
addEventListener("beforeinstallprompt", (event) => (offer = /** @type {typeof offer} */ (event)));

// An iPhone gives an installed app new, empty storage, and with no manifest starts it at the address
// from which it was added. So in Safari that address always carries the join code.
if (apple) document.querySelector("link[rel=manifest]")?.remove();
let code = /&rejoin=(\w+)/.exec(location.hash)?.[1];
if (code && installed && !history.state) history.replaceState(null, "", "./");

/** Otherwise a browser that is short of space may delete the database. */
export async function askToPersist() {
  persisted = (await navigator.storage.persist?.().catch(() => false)) ?? false;
}

export const host = {
  language,
  chooseLanguage,
  safety: () => JSON.stringify({ persisted, installed, installable: Boolean(offer), apple }),

  install() {
    offer?.prompt();
    offer = undefined;
  },

  /** @param {string} fragment */
  addressFor: (fragment) =>
    code && apple && !installed ? `./${fragment || "#"}&rejoin=${code}` : `./${fragment}`,

  /** @param {string} link */
  keepLink(link) {
    if (!apple || installed) return;
    code = /#join=(\w+)/.exec(link)?.[1];
    history.replaceState(history.state, "", host.addressFor(location.hash.split("&")[0]));
  },

  keptLink: () => (code ? `${location.origin}/app/#join=${code}` : ""),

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

  readPhoto,
  openMap,
};
