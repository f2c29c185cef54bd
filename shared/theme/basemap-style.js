// One style for any vector basemap, chosen by the words in its layers' names. It fits the layers of
// Protomaps and OpenMapTiles, and those that the server makes of a street file.

import { colour } from "./map-style.js";

const POLYGONS = ["==", ["geometry-type"], "Polygon"];
const LINES = ["==", ["geometry-type"], "LineString"];
const POINTS = ["==", ["geometry-type"], "Point"];
/** Protomaps calls it a kind, and OpenMapTiles a class. */
const KIND = ["coalesce", ["get", "kind"], ["get", "class"], ""];

const HIGHWAYS = ["highway", "motorway"];
const MAIN_ROADS = ["major_road", "trunk", "primary", "secondary"];
const TRACKS = ["path", "rail", "transit"];
const NO_ROADS = ["ferry", "aerialway", "aeroway"];
const PARKS = ["park", "forest", "wood", "grass", "nature_reserve", "golf_course", "cemetery"];
const TOWNS = ["locality", "city", "town", "village"];

const isOneOf = (/** @type {string[]} */ kinds) => ["in", KIND, ["literal", kinds]];

/** A road's width in pixels, with `more` added from street zoom on. */
function roadWidth(more = 0) {
  /** @type {(highway: number, main: number, other: number) => unknown[]} */
  const by = (highway, main, other) => ["match", KIND, HIGHWAYS, highway, MAIN_ROADS, main, other];
  const stops = [
    [8, by(1.2, 0.7, 0.2)],
    [13, by(3, 2, 0.9)],
    [15, by(6 + more, 4.5 + more, 2.5 + more)],
    [19, by(34 + more, 28 + more, 18 + more)],
  ];
  return ["interpolate", ["exponential", 1.5], ["zoom"], ...stops.flat()];
}

/**
 * @param {object} layout
 * @param {string} ink
 */
const label = (layout, ink = "--ink") => ({
  type: "symbol",
  layout: { "text-field": ["get", "name"], "text-size": 13, ...layout },
  paint: { "text-color": colour(ink), "text-halo-color": colour("--card"), "text-halo-width": 2 },
});

/**
 * @param {string} shade
 * @param {unknown[]} filter
 */
const fill = (shade, filter = POLYGONS) => ({
  type: "fill",
  filter,
  paint: { "fill-color": colour(shade) },
});

/** @returns {[id: string, layers: RegExp, style: object][]} from the bottom up */
function styles() {
  const roads = /road|street|^transportation$/;
  const road = {
    type: "line",
    filter: ["all", LINES, ["!", isOneOf([...TRACKS, ...NO_ROADS])]],
    layout: { "line-cap": "round", "line-join": "round" },
  };
  return [
    ["land", /^earth$/, fill("--card")],
    ["park", /^land(use|cover)$/, fill("--park", ["all", POLYGONS, isOneOf(PARKS)])],
    ["water", /^(water|ocean)/, fill("--water")],
    [
      "stream",
      /^water(?!_name)/,
      {
        type: "line",
        filter: LINES,
        paint: { "line-color": colour("--water"), "line-width": 1.5 },
      },
    ],
    ["building", /building|parcel/, { ...fill("--page"), minzoom: 14 }],
    [
      "track",
      roads,
      {
        type: "line",
        minzoom: 14,
        filter: ["all", LINES, isOneOf(TRACKS)],
        paint: { "line-color": colour("--line"), "line-dasharray": [3, 2] },
      },
    ],
    [
      "road",
      roads,
      { ...road, paint: { "line-color": colour("--line"), "line-width": roadWidth(2) } },
    ],
    [
      "lane",
      roads,
      {
        ...road,
        minzoom: 15,
        paint: { "line-color": colour("--page"), "line-width": roadWidth() },
      },
    ],
    [
      "number",
      /building|housenumber/,
      {
        ...label(
          {
            "text-field": ["coalesce", ["get", "addr_housenumber"], ["get", "housenumber"]],
            "text-size": 11,
          },
          "--muted",
        ),
        minzoom: 17,
      },
    ],
    ["lake", /^water(_name)?$/, { ...label({ "text-size": 12 }, "--action"), filter: POINTS }],
    [
      "street",
      /road|street|^transportation_name$/,
      {
        ...label({ "symbol-placement": "line", "text-size": ["step", ["zoom"], 11, 16, 13] }),
        minzoom: 12,
        filter: ["!", isOneOf([...NO_ROADS, "rail", "transit"])],
      },
    ],
    [
      "place",
      /^place/,
      {
        ...label({
          "text-size": ["match", KIND, TOWNS, 15, 12],
          "text-transform": ["match", KIND, TOWNS, "none", "uppercase"],
          "text-padding": 8,
          "symbol-sort-key": ["coalesce", ["get", "min_zoom"], ["get", "rank"], 20],
        }),
        maxzoom: 16,
      },
    ],
  ];
}

/**
 * @param {string} source
 * @param {string[]} names those of the source's layers
 * @returns {import("maplibre-gl").LayerSpecification[]}
 */
export const vectorLayers = (source, names) =>
  styles().flatMap(([id, pattern, style]) =>
    names
      .filter((name) => pattern.test(name))
      .map(
        (name) =>
          /** @type {import("maplibre-gl").LayerSpecification} */ ({
            id: `${id}:${source}:${name}`,
            source,
            "source-layer": name,
            ...style,
          }),
      ),
  );
