// What lies under the sites on the EOC's maps. It follows what staff load while the page is open.

import { Basemap } from "./basemap.js";
import { Buildings } from "./buildings.js";
import { Legend } from "./legend.js";
import { addProtocol } from "./maplibre-gl.mjs";
import { showOverlays } from "./overlays.js";

/** @typedef {[number, number, number, number]} Box */

/**
 * @typedef {object} Sources
 * @property {string} api what the addresses of the incident's API start with
 * @property {{ id: string, bytes: number } | null} basemap
 * @property {{ url: string, credit: string } | null} tiles
 * @property {Box | null} area roughly where the incident is
 * @property {{ edition: string, bounds: Box } | null} buildings
 * @property {import("./overlays.js").Overlay[]} overlays
 */

/** From here on a house is large enough to show its colour. */
const HOUSES_ZOOM = 14;
const PART_BYTES = 256 * 1024;
const PARTS_KEPT = 64;

/** @type {Promise<unknown> | undefined} */
let library;

const loadLibrary = () =>
  new Promise((onload, onerror) => {
    const src = new URL("pmtiles.js", import.meta.url).href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });

/**
 * Reads spans of a basemap from the parts that phones download.
 * @param {string} address
 * @param {number} size
 * @returns {(offset: number, length: number) => Promise<ArrayBuffer>}
 */
function readerOf(address, size) {
  /** @type {Map<number, Promise<Blob>>} */
  const parts = new Map();
  async function fetchPart(/** @type {number} */ number) {
    const response = await fetch(`${address}/${number}`);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response.blob();
  }
  function part(/** @type {number} */ number) {
    const blob = parts.get(number) ?? fetchPart(number);
    blob.catch(() => parts.delete(number));
    parts.set(number, blob);
    if (parts.size > PARTS_KEPT) parts.delete([...parts.keys()][0]);
    return blob;
  }
  return async (offset, length) => {
    const first = Math.floor(offset / PART_BYTES);
    const count = Math.ceil(Math.min(offset + length, size) / PART_BYTES) - first;
    const blobs = await Promise.all(Array.from({ length: count }, (_, at) => part(first + at)));
    const start = offset - first * PART_BYTES;
    return new Blob(blobs).slice(start, start + length).arrayBuffer();
  };
}

export class Backdrop {
  /** @type {{ id?: string, credit?: string, bounds?: Box }} */
  #file = {};
  #credit = Object.assign(document.createElement("p"), { className: "credit" });
  #basemap;

  /** @type {Sources | undefined} */
  #sources;
  #isPlain;
  #isThinned = false;
  /** @type {Legend | undefined} */
  #legend;

  /**
   * @param {import("maplibre-gl").Map} map
   * @param {string} base what the addresses of the incident's pages start with
   */
  constructor(map, base) {
    this.map = map;
    this.base = base;
    this.#basemap = new Basemap(map, addProtocol);
    this.buildings = new Buildings(map, base);
    map.getContainer().append(this.#credit);
    // The county board and the maps of alerts are about whole counties.
    const { board, areas } = map.getContainer().dataset;
    this.#isPlain = board !== undefined || areas !== undefined;
    if (!this.#isPlain && !("lon" in map.getContainer().dataset)) {
      const legend = (this.#legend = new Legend(map));
      map.on("idle", () => {
        const drawn = this.#sources?.buildings ? this.buildings.drawn() : undefined;
        this.#isThinned = Boolean(drawn?.some(({ thinned }) => thinned));
        legend.show(drawn, this.#sources?.overlays ?? [], this.#canReplaceSymbols);
      });
    }
  }

  get #canReplaceSymbols() {
    const isUnfiltered = this.map.getContainer().dataset.filters === "";
    const isClear = this.map.getZoom() >= HOUSES_ZOOM && !this.#isThinned;
    return Boolean(this.#sources?.buildings) && isUnfiltered && isClear;
  }

  /** Whether a site that has a building is shown by that building's colour alone. */
  get replacesSymbols() {
    return this.#canReplaceSymbols && !this.#legend?.wantsSymbols;
  }

  /** Where a map opens when it has no sites to show. */
  get extent() {
    const { buildings, overlays, area } = this.#sources ?? {};
    return buildings?.bounds ?? overlays?.at(-1)?.bounds ?? this.#file.bounds ?? area ?? undefined;
  }

  /** The extent of each thing that staff have loaded, by an id of its own. */
  get loaded() {
    const { buildings, overlays = [] } = this.#sources ?? {};
    return [
      { id: this.#file.id, bounds: this.#file.bounds },
      { id: buildings?.edition, bounds: buildings?.bounds },
      ...overlays.map(({ hash, bounds }) => ({ id: hash, bounds })),
    ];
  }

  /**
   * Whether there is anything to see at street zoom.
   * @param {number} lon
   * @param {number} lat
   */
  hasDetailAt(lon, lat) {
    const holds = (/** @type {Box | null | undefined} */ box) =>
      Boolean(box && lon >= box[0] && lat >= box[1] && lon <= box[2] && lat <= box[3]);
    return (
      Boolean(this.#sources?.tiles && navigator.onLine) ||
      holds(this.#file.bounds) ||
      holds(this.#sources?.buildings?.bounds)
    );
  }

  async refresh() {
    const response = await fetch(`${this.base}/map.json`);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    /** @type {Sources} */
    const sources = await response.json();
    const { api, basemap, tiles, buildings, overlays } = sources;
    if (!this.#isPlain) {
      showOverlays(this.map, this.base, this.#sources?.overlays ?? [], overlays);
      this.buildings.show(buildings?.edition ?? "");
    }
    this.#sources = sources;
    void this.#basemap.showOnline(tiles?.url ?? null);
    if (basemap?.id !== this.#file.id) {
      this.#file = { id: basemap?.id };
      this.#basemap.remove("file");
      if (basemap) await this.#showFile(`${api}/basemaps/${basemap.id}`, basemap);
    }
    this.#credit.textContent = [this.#file.credit, tiles?.credit].filter(Boolean).join(" · ");
  }

  /**
   * @param {string} address
   * @param {{ id: string, bytes: number }} basemap
   */
  async #showFile(address, { id, bytes }) {
    try {
      await (library ??= loadLibrary());
      this.#file = { id, ...(await this.#basemap.showFile(id, readerOf(address, bytes))) };
    } catch {
      // With no id, it is tried again when the page is next refreshed.
      library = undefined;
      this.#file = { credit: "The basemap cannot be read." };
    }
  }
}
