// The inventory on a map: footprints, or points where there are none, coloured by level of damage.

import { showGlance } from "./glance.js";
import { colour, LEVELS } from "./map-style.js";

/** @typedef {import("maplibre-gl").Map} Map */
/** @typedef {import("maplibre-gl").ExpressionSpecification} Expression */

/** Further out than this the server has no tiles of buildings, and dots show where they are. */
export const BUILDINGS_ZOOM = 12;
/** From here on an assessed building has its level's symbol too. */
const SYMBOLS_ZOOM = 15.5;

const SHAPES = ["building-fill", "building-point"];
/** @type {Expression} */
const IS_ASSESSED = ["has", "status"];

/** @returns {import("maplibre-gl").LayerSpecification[]} */
function layers() {
  const byLevel = LEVELS.flatMap((level) => [level, colour(`--${level}`)]);
  const shade = ["match", ["get", "damage"], ...byLevel, colour("--inaccessible")];
  const filled = ["case", IS_ASSESSED, shade, "transparent"];
  const rank = ["index-of", ["coalesce", ["get", "damage"], ""], ["literal", LEVELS]];
  const polygons = ["==", ["geometry-type"], "Polygon"];
  /** @type {(far: unknown, near: unknown) => unknown[]} */
  const growing = (far, near) => [
    "interpolate",
    ["linear"],
    ["zoom"],
    BUILDINGS_ZOOM,
    far,
    18,
    near,
  ];
  const all = [
    {
      id: "building-fill",
      type: "fill",
      filter: polygons,
      layout: { "fill-sort-key": rank },
      paint: { "fill-color": filled },
    },
    {
      id: "building-edge",
      type: "line",
      filter: polygons,
      layout: { "line-sort-key": rank },
      paint: {
        "line-color": ["case", IS_ASSESSED, shade, colour("--edge")],
        "line-width": growing(["case", IS_ASSESSED, 1.2, 0.25], 1.5),
      },
    },
    {
      id: "building-point",
      type: "circle",
      filter: ["==", ["geometry-type"], "Point"],
      layout: { "circle-sort-key": rank },
      paint: {
        "circle-color": filled,
        // Its symbol takes its place.
        "circle-opacity": ["step", ["zoom"], 1, SYMBOLS_ZOOM, 0],
        "circle-stroke-opacity": ["step", ["zoom"], 1, SYMBOLS_ZOOM, ["case", IS_ASSESSED, 0, 1]],
        "circle-radius": growing(["case", IS_ASSESSED, 2.5, 0.5], ["case", IS_ASSESSED, 7, 4]),
        "circle-stroke-color": colour("--edge"),
        "circle-stroke-width": growing(0.3, 1.2),
      },
    },
    {
      id: "building-symbol",
      type: "symbol",
      minzoom: SYMBOLS_ZOOM,
      filter: ["has", "damage"],
      layout: {
        "icon-image": ["get", "damage"],
        "icon-size": ["interpolate", ["linear"], ["zoom"], SYMBOLS_ZOOM, 0.65, 18, 1.1],
        "icon-allow-overlap": true,
        "icon-ignore-placement": true,
        "symbol-sort-key": rank,
      },
    },
    {
      id: "building-number",
      type: "symbol",
      minzoom: 17,
      filter: ["in", " ", ["coalesce", ["get", "address"], ""]],
      layout: {
        "text-field": ["slice", ["get", "address"], 0, ["index-of", " ", ["get", "address"]]],
        "text-size": 11,
        "text-anchor": "top",
        "text-offset": [0, 0.7],
      },
      paint: {
        "text-color": colour("--ink"),
        "text-halo-color": colour("--card"),
        "text-halo-width": 1.5,
      },
    },
  ];
  return /** @type {import("maplibre-gl").LayerSpecification[]} */ (
    all.map((layer) => ({ source: "buildings", "source-layer": "buildings", ...layer }))
  );
}

export class Buildings {
  #edition = "";

  /**
   * @param {Map} map
   * @param {string} base what the addresses of the incident's pages start with
   */
  constructor(map, base) {
    this.map = map;
    this.base = base;
  }

  /**
   * Draws them, or fetches afresh those in view. The server resends only the tiles that have changed.
   * @param {string} edition changes with the inventory, and is empty if that has no buildings to draw
   */
  show(edition) {
    const { map } = this;
    if (edition === this.#edition) return void (edition && map.refreshTiles("buildings"));
    for (const id of ["built-up", "building-chosen", ...layers().map(({ id }) => id)])
      if (map.getLayer(id)) map.removeLayer(id);
    for (const source of ["buildings", "built-up"])
      if (map.getSource(source)) map.removeSource(source);
    this.#edition = edition;
    if (edition) this.#add();
  }

  #add() {
    const { map } = this;
    const root = location.origin + this.base;
    const tiles = [`${root}/tiles/{z}/{x}/{y}?layers=buildings`];
    map.addSource("buildings", { type: "vector", tiles, minzoom: BUILDINGS_ZOOM, maxzoom: 16 });
    map.addSource("built-up", { type: "geojson", data: `${root}/built-up.geojson` });
    map.addLayer(
      {
        id: "built-up",
        type: "circle",
        source: "built-up",
        minzoom: 6,
        maxzoom: BUILDINGS_ZOOM,
        paint: {
          "circle-color": colour("--edge"),
          "circle-opacity": 0.3,
          "circle-radius": ["interpolate", ["exponential", 2], ["zoom"], 7, 0.8, BUILDINGS_ZOOM, 6],
        },
      },
      "borders",
    );
    for (const layer of layers())
      map.addLayer(layer, layer.type === "symbol" ? "names" : "borders");
    const chosen = map.getContainer().dataset.building;
    if (chosen)
      map.addLayer(
        {
          id: "building-chosen",
          type: "line",
          source: "buildings",
          "source-layer": "buildings",
          filter: ["==", ["get", "building"], chosen],
          paint: { "line-color": colour("--action"), "line-width": 4 },
        },
        "borders",
      );
  }

  /**
   * The properties of those at a point of the screen, or else of all in view.
   * @param {import("maplibre-gl").Point} [point]
   */
  drawn(point) {
    const options = { layers: this.#edition ? SHAPES : [] };
    if (!options.layers.length) return [];
    const found = point
      ? this.map.queryRenderedFeatures(point, options)
      : this.map.queryRenderedFeatures(options);
    return found.map(({ properties }) => properties);
  }

  /**
   * A click on a building shows its photo and level.
   * @param {(point: import("maplibre-gl").Point) => boolean} isTaken whether something over it takes the click
   */
  openOnClick(isTaken) {
    const { map } = this;
    const own = map.getContainer().dataset.building;
    const idAt = (/** @type {import("maplibre-gl").Point} */ point) =>
      this.drawn(point).find(({ building }) => building !== own)?.building;
    map.on("click", ({ point, lngLat }) => {
      const building = !isTaken(point) && idAt(point);
      if (building) void showGlance(map, lngLat, { building });
    });
    map.on("mousemove", ({ point }) => {
      map.getCanvas().style.cursor = isTaken(point) || idAt(point) ? "pointer" : "";
    });
  }

  /**
   * Rings one building's point, since it may have no footprint to stand out by.
   * @param {[number, number]} coordinates
   */
  mark(coordinates) {
    this.map.addSource("place", { type: "geojson", data: { type: "Point", coordinates } });
    const ring = { "circle-stroke-color": colour("--action"), "circle-stroke-width": 3 };
    const paint = { ...ring, "circle-radius": 9, "circle-opacity": 0 };
    this.map.addLayer({ id: "place", type: "circle", source: "place", paint });
  }
}
