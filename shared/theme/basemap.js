// What lies under the reports, on the phone and in the EOC: a PMTiles file, and over it online tiles.

import { vectorLayers } from "./basemap-style.js";
import { colour } from "./map-style.js";

/** @typedef {import("maplibre-gl").LayerSpecification} Layer */
/** @typedef {{ attribution?: string, vector_layers?: { id: string }[] }} About */

const VECTOR = 1;

const namesIn = (/** @type {About} */ about) => (about.vector_layers ?? []).map(({ id }) => id);

export class Basemap {
  /** The address of the online tiles that are wanted. @type {string | null} */
  #online = null;

  /**
   * @param {import("maplibre-gl").Map} map
   * @param {typeof import("maplibre-gl").addProtocol} addProtocol
   */
  constructor(map, addProtocol) {
    this.map = map;
    this.addProtocol = addProtocol;
    // Where both have names, only one set is shown. The file's come back once the network fails.
    let hasFailed = false;
    const isOnline = (/** @type {object} */ event) =>
      "sourceId" in event && event.sourceId === "tiles";
    map.on("sourcedata", (event) => {
      if (isOnline(event) && event.tile && !hasFailed) this.#prefer("tiles");
    });
    map.on("error", (event) => {
      // A tile that cannot be fetched leaves what is under it showing. Any other fault is the style's.
      if (!("sourceId" in event)) console.error(event.error);
      if (!isOnline(event)) return;
      hasFailed = true;
      this.#prefer("file");
    });
    addEventListener("online", () => void this.#addOnline().catch(() => {}));
  }

  /**
   * Draws a PMTiles file in place of any earlier one.
   * @param {string} id
   * @param {(offset: number, length: number) => Promise<ArrayBuffer>} read
   * @returns {Promise<{ credit: string, bounds: [number, number, number, number] }>}
   */
  async showFile(id, read) {
    const file = new pmtiles.PMTiles({
      getKey: () => id,
      getBytes: async (offset, length) => ({ data: await read(offset, length) }),
    });
    const header = await file.getHeader();
    const about = /** @type {About} */ (await file.getMetadata());
    const protocol = new pmtiles.Protocol();
    protocol.add(file);
    this.addProtocol("pmtiles", protocol.tile);

    const url = `pmtiles://${id}`;
    const isVector = header.tileType === VECTOR;
    this.remove("file");
    this.map.addSource(
      "file",
      isVector ? { type: "vector", url } : { type: "raster", url, tileSize: 256 },
    );
    /** @type {Layer[]} */
    const layers = isVector
      ? vectorLayers("file", namesIn(about))
      : [{ id: "picture", type: "raster", source: "file" }];
    this.#add(layers, this.#layersOf("tiles").at(0)?.id);
    const credit = new DOMParser().parseFromString(about.attribution ?? "", "text/html").body;
    return {
      credit: credit.textContent ?? "",
      bounds: [header.minLon, header.minLat, header.maxLon, header.maxLat],
    };
  }

  /** @param {string | null} address of raster tiles if it has `{z}`, and else of vector tiles' TileJSON */
  async showOnline(address) {
    if (address !== this.#online) {
      this.#online = address;
      this.remove("tiles");
      this.#prefer("file");
    }
    // With no network they are asked for again once there is one.
    await this.#addOnline().catch(() => {});
  }

  /** @param {"file" | "tiles"} source */
  remove(source) {
    for (const { id } of this.#layersOf(source)) this.map.removeLayer(id);
    if (this.map.getSource(source)) this.map.removeSource(source);
  }

  async #addOnline() {
    const url = this.#online;
    if (!url || this.map.getSource("tiles")) return;
    if (url.includes("{z}")) {
      this.map.addSource("tiles", { type: "raster", tiles: [url], tileSize: 256, maxzoom: 19 });
      return this.#add([{ id: "tiles", type: "raster", source: "tiles" }]);
    }
    const about = await (await fetch(url)).json();
    if (url !== this.#online || this.map.getSource("tiles")) return;
    const { tiles, minzoom = 0, maxzoom = 14 } = about;
    this.map.addSource("tiles", { type: "vector", tiles, minzoom, maxzoom });
    this.#add(vectorLayers("tiles", namesIn(about)));
  }

  /**
   * Names go over buildings and overlays, and the rest under them.
   * @param {Layer[]} layers
   * @param {string} under
   */
  #add(layers, under = "borders") {
    for (const layer of layers) this.map.addLayer(layer, layer.type === "symbol" ? "names" : under);
    // The built-in coast is too coarse to be drawn beside streets, so what is not water is land.
    if (layers.some(({ id }) => id.startsWith("water:tiles")))
      this.map.setPaintProperty("sea", "background-color", colour("--card"));
  }

  /** @param {string} source */
  #layersOf(source) {
    const layers = this.map.getLayersOrder().flatMap((id) => this.map.getLayer(id) ?? []);
    return layers.filter((layer) => layer.source === source);
  }

  /** @param {"file" | "tiles"} source whose names to show */
  #prefer(source) {
    const visibility = source === "file" ? "visible" : "none";
    for (const { id, type } of this.#layersOf("file"))
      if (type === "symbol") this.map.setLayoutProperty(id, "visibility", visibility);
  }
}
