// Reports that are lines and areas, on the overview's map and on a report's own.

import { collection } from "./map-style.js";
import { LngLatBounds } from "./maplibre-gl.mjs";

/** @typedef {import("maplibre-gl").Map} Map */

/** How far from a line, in pixels, a click still hits it. */
const REACH = 6;

/**
 * Once they are drawn, the container says how many are in view.
 * @param {Map} map
 * @param {GeoJSON.FeatureCollection} shapes
 */
export function drawShapes(map, shapes) {
  /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource("shapes")).setData(shapes);
  map.once("idle", () => {
    const drawn = map.queryRenderedFeatures({ layers: ["shape-area", "shape-line"] });
    const ids = new Set(drawn.map(({ properties }) => properties.id));
    map.getContainer().dataset.shapesDrawn = String(ids.size);
  });
}

/**
 * Draws one report's shape, and frames the whole of it.
 * @param {Map} map
 * @param {GeoJSON.LineString | GeoJSON.MultiLineString | GeoJSON.Polygon | GeoJSON.MultiPolygon} geometry
 * @param {string | undefined} status
 */
export function frameShape(map, geometry, status) {
  const box = new LngLatBounds();
  /** @param {unknown[]} part a position, or any depth of lists of them */
  const takeIn = (part) => {
    if (Array.isArray(part[0])) /** @type {unknown[][]} */ (part).forEach(takeIn);
    else box.extend([Number(part[0]), Number(part[1])]);
  };
  takeIn(geometry.coordinates);
  map.fitBounds(box, { padding: 50, maxZoom: 18, animate: false });
  drawShapes(map, collection([{ type: "Feature", geometry, properties: { id: "own", status } }]));
}

/**
 * The shape at a point of the screen: a line near it, or else the topmost area around it.
 * @param {Map} map
 * @param {import("maplibre-gl").Point} point
 */
export function shapeAt(map, { x, y }) {
  const near = map.queryRenderedFeatures(
    [
      [x - REACH, y - REACH],
      [x + REACH, y + REACH],
    ],
    { layers: ["shape-line"] },
  );
  return near.at(0) ?? map.queryRenderedFeatures([x, y], { layers: ["shape-area"] }).at(0);
}
