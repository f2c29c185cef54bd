// What the screens ask of the browser, beyond what they call directly.

import { chooseLanguage, language } from "./words.js";

/** As long as the longest edge that a form is likely to ask for. */
const CONVERTED_EDGE = 4096;
const HEIC = /^....ftyp(heic|heix|hevc|heim|heis|mif1)/s;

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

/** @param {Blob} file */
async function asJpeg(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, CONVERTED_EDGE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(
    Math.ceil(image.width * scale),
    Math.ceil(image.height * scale),
  );
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/jpeg", quality: 0.92 });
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
    code = link.split("#join=")[1];
    history.replaceState(history.state, "", host.addressFor(location.hash.split("&")[0]));
  },

  keptLink: () => (code ? `${location.origin}/app/#join=${code}` : ""),

  /**
   * HEIC becomes JPEG where this browser can decode it, and otherwise stays as it is.
   * @param {File} file
   */
  async readPhoto(file) {
    const isHeic = HEIC.test(await file.slice(0, 12).text());
    return (isHeic ? await asJpeg(file).catch(() => file) : file).arrayBuffer();
  },

  /**
   * @param {string} id of the element to draw in
   * @param {(json: string) => void} onMessage
   * @returns {(json: string) => void}
   */
  openMap(id, onMessage) {
    const container = /** @type {HTMLElement} */ (document.getElementById(id));
    const tell = (/** @type {object} */ message) => onMessage(JSON.stringify(message));
    const opening = import("./map/map.js")
      .then(({ openMap }) => openMap(container, tell))
      .catch((error) => tell({ failed: String(error) }));
    return (json) => opening.then((take) => take?.(JSON.parse(json)));
  },
};
