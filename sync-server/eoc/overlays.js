// An incident's overlays on a map, each in its own colour.

import { colour } from "./map-style.js";

/**
 * @typedef {object} Overlay
 * @property {string} name
 * @property {string} hash names its shapes
 * @property {number} colour
 * @property {[number, number, number, number]} bounds
 */

const PARTS = ["fill", "line", "label"];

const sourceOf = (/** @type {Overlay} */ own) => `overlay:${own.colour}:${own.hash}`;

/**
 * @param {import("maplibre-gl").Map} map
 * @param {string} base
 * @param {Overlay} overlay
 */
function add(map, base, overlay) {
  const source = sourceOf(overlay);
  const shade = colour(`--overlay-${overlay.colour}`);
  map.addSource(source, {
    type: "geojson",
    data: `${location.origin}${base}/overlays/${overlay.hash}`,
  });
  map.addLayer(
    {
      id: `${source}:fill`,
      type: "fill",
      source,
      filter: ["==", "$type", "Polygon"],
      paint: { "fill-color": shade, "fill-opacity": 0.1 },
    },
    "borders",
  );
  map.addLayer(
    { id: `${source}:line`, type: "line", source, paint: { "line-color": shade, "line-width": 2 } },
    "borders",
  );
  map.addLayer(
    {
      id: `${source}:label`,
      type: "symbol",
      source,
      minzoom: 11,
      layout: {
        "symbol-placement": "line",
        "symbol-spacing": 400,
        "text-field": ["get", "label"],
        "text-size": 12,
      },
      paint: { "text-color": shade, "text-halo-color": colour("--card"), "text-halo-width": 2 },
    },
    "names",
  );
}

/**
 * Adds those that are new, and removes those that are gone.
 * @param {import("maplibre-gl").Map} map
 * @param {string} base what the addresses of the incident's pages start with
 * @param {Overlay[]} before
 * @param {Overlay[]} now
 */
export function showOverlays(map, base, before, now) {
  for (const source of before.map(sourceOf)) {
    if (now.some((own) => sourceOf(own) === source) || !map.getSource(source)) continue;
    for (const part of PARTS) map.removeLayer(`${source}:${part}`);
    map.removeSource(source);
  }
  for (const overlay of now) if (!map.getSource(sourceOf(overlay))) add(map, base, overlay);
}
