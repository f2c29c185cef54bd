// What lies under the reports: the downloaded PMTiles file, and over it any online tiles.

import { colour } from "../map-style.js";
import { addProtocol } from "./maplibre-gl.mjs";

/** @typedef {import("maplibre-gl").LayerSpecification} Layer */

const VECTOR = 1;

/**
 * A plain style for any vector file, by the words in its layers' names. Protomaps and OpenMapTiles
 * both use these.
 * @param {string[]} names
 * @returns {Layer[]}
 */
function vectorLayers(names) {
  const polygons = ["==", "$type", "Polygon"];
  const label = (/** @type {object} */ layout) => ({
    type: "symbol",
    layout: { "text-size": 13, ...layout },
    paint: {
      "text-color": colour("--ink"),
      "text-halo-color": colour("--card"),
      "text-halo-width": 2,
    },
  });
  const width = ["interpolate", ["exponential", 1.6], ["zoom"], 8, 0.5, 18, 8];
  /** @type {[string, RegExp, object][]} */
  const styles = [
    [
      "land",
      /^earth$/,
      { type: "fill", filter: polygons, paint: { "fill-color": colour("--card") } },
    ],
    [
      "water",
      /^(water|ocean)/,
      { type: "fill", filter: polygons, paint: { "fill-color": colour("--water") } },
    ],
    ["stream", /^water/, { type: "line", paint: { "line-color": colour("--water") } }],
    [
      "road",
      /road|street|^transportation$/,
      { type: "line", paint: { "line-color": colour("--line"), "line-width": width } },
    ],
    [
      "building",
      /building|parcel/,
      {
        type: "fill",
        filter: polygons,
        paint: { "fill-color": colour("--page"), "fill-outline-color": colour("--edge") },
      },
    ],
    [
      "street",
      /road|street|^transportation_name$/,
      label({ "symbol-placement": "line", "text-field": ["get", "name"] }),
    ],
    [
      "number",
      /building|housenumber/,
      {
        ...label({
          "text-field": ["coalesce", ["get", "addr_housenumber"], ["get", "housenumber"]],
        }),
        minzoom: 17,
      },
    ],
    ["place", /^place/, label({ "text-field": ["get", "name"] })],
  ];
  return styles.flatMap(([id, pattern, style]) =>
    names
      .filter((name) => pattern.test(name))
      .map(
        (name) =>
          /** @type {Layer} */ ({
            id: `${id}:${name}`,
            source: "basemap",
            "source-layer": name,
            ...style,
          }),
      ),
  );
}

export class Backdrop {
  /** The reads that the core has still to answer. @type {((bytes: ArrayBuffer) => void)[]} */
  #reads = [];
  #basemap = "";

  /**
   * @param {import("maplibre-gl").Map} map
   * @param {(message: object) => void} tell
   */
  constructor(map, tell) {
    this.map = map;
    this.tell = tell;
  }

  /** @param {{ basemap: string | null, tiles: string | null }} sources */
  async show({ basemap, tiles }) {
    if (tiles && !this.map.getSource("tiles")) {
      this.map.addSource("tiles", { type: "raster", tiles: [tiles], tileSize: 256, maxzoom: 19 });
      this.map.addLayer({ id: "tiles", type: "raster", source: "tiles" }, "borders");
    }
    if (basemap && !this.#basemap) {
      this.#basemap = basemap;
      await this.#addBasemap().catch((error) => this.tell({ failed: String(error) }));
    }
  }

  /**
   * @param {number} number
   * @param {string} base64
   */
  take(number, base64) {
    this.#reads[number](Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer);
    delete this.#reads[number];
  }

  async #addBasemap() {
    const file = new pmtiles.PMTiles({
      getKey: () => this.#basemap,
      getBytes: (offset, length) =>
        new Promise((resolve) => {
          const number = this.#reads.push((data) => resolve({ data })) - 1;
          this.tell({ read: [number, offset, length] });
        }),
    });
    const protocol = new pmtiles.Protocol();
    protocol.add(file);
    addProtocol("pmtiles", protocol.tile);
    const header = await file.getHeader();
    const about = /** @type {{ attribution?: string, vector_layers?: { id: string }[] }} */ (
      await file.getMetadata()
    );
    this.tell({
      credit: new DOMParser().parseFromString(about.attribution ?? "", "text/html").body
        .textContent,
    });

    const url = `pmtiles://${this.#basemap}`;
    const isVector = header.tileType === VECTOR;
    this.map.addSource(
      "basemap",
      isVector ? { type: "vector", url } : { type: "raster", url, tileSize: 256 },
    );
    /** @type {Layer[]} */
    const layers = isVector
      ? vectorLayers((about.vector_layers ?? []).map((layer) => layer.id))
      : [{ id: "picture", type: "raster", source: "basemap" }];
    for (const layer of layers)
      this.map.addLayer(layer, this.map.getLayer("tiles") ? "tiles" : "borders");
  }
}
