// Feeds the basemap from the file that the core has downloaded, by messages.

import { Basemap } from "../basemap.js";
import { addProtocol } from "./maplibre-gl.mjs";

export class Backdrop {
  /** The reads that the core has still to answer. @type {((bytes: ArrayBuffer) => void)[]} */
  #reads = [];
  #file = "";
  #basemap;

  /**
   * @param {import("maplibre-gl").Map} map
   * @param {(message: object) => void} tell
   */
  constructor(map, tell) {
    this.#basemap = new Basemap(map, addProtocol);
    this.tell = tell;
  }

  /** @param {{ basemap: string | null, tiles: string | null }} sources */
  async show({ basemap, tiles }) {
    void this.#basemap.showOnline(tiles);
    if (!basemap || basemap === this.#file) return;
    this.#file = basemap;
    await this.#basemap
      .showFile(basemap, (offset, length) => this.#read(offset, length))
      .then(({ credit }) => this.tell({ credit }))
      .catch((error) => this.tell({ failed: String(error) }));
  }

  /**
   * @param {number} number
   * @param {string} base64
   */
  take(number, base64) {
    this.#reads[number](Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer);
    delete this.#reads[number];
  }

  /**
   * @param {number} offset
   * @param {number} length
   * @returns {Promise<ArrayBuffer>}
   */
  #read(offset, length) {
    return new Promise((resolve) => {
      this.tell({ read: [this.#reads.push(resolve) - 1, offset, length] });
    });
  }
}
