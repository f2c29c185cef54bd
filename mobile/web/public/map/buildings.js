// The buildings around the middle of the map, each with its house number.

import { collection, colour } from "../map-style.js";

/**
 * `state` is `left`, `other` for another team's that is left, or the symbol of one that is assessed.
 * @typedef {[id: string, at: import("./map.js").Point, state: string, label: string]} Building
 */

export class Buildings {
  /** @param {import("maplibre-gl").Map} map */
  constructor(map) {
    this.map = map;
    const source = "pack";
    map.addSource(source, { type: "geojson", data: collection() });
    /** @type {import("maplibre-gl").ExpressionSpecification} */
    const state = ["get", "state"];
    map.addLayer(
      {
        id: "pack",
        type: "circle",
        source,
        paint: {
          "circle-radius": ["interpolate", ["linear"], ["zoom"], 13, 2, 16, 5, 18, 10],
          "circle-color": colour("--card"),
          "circle-stroke-color": ["match", state, "left", colour("--action"), colour("--edge")],
          "circle-stroke-width": ["match", state, "left", 3, "other", 1, 0],
        },
      },
      "me",
    );
    map.addLayer(
      {
        id: "pack-levels",
        type: "symbol",
        source,
        filter: ["!", ["in", state, ["literal", ["left", "other"]]]],
        layout: {
          "icon-image": state,
          "icon-size": ["interpolate", ["linear"], ["zoom"], 13, 0.25, 16, 0.55, 18, 1],
          "icon-allow-overlap": true,
          "icon-ignore-placement": true,
        },
      },
      "me",
    );
    map.addLayer(
      {
        id: "pack-numbers",
        type: "symbol",
        source,
        minzoom: 16,
        layout: {
          "text-field": ["get", "label"],
          "text-size": 13,
          "text-variable-anchor": ["top", "bottom", "left", "right"],
          "text-radial-offset": 0.9,
        },
        paint: {
          "text-color": colour("--ink"),
          "text-halo-color": colour("--card"),
          "text-halo-width": 1.5,
        },
      },
      "me",
    );
    map.addLayer({
      id: "pack-picked",
      type: "circle",
      source,
      filter: false,
      paint: {
        "circle-radius": 13,
        "circle-color": colour("--action"),
        "circle-stroke-color": colour("--ink"),
        "circle-stroke-width": 3,
      },
    });
  }

  /** @param {Building[]} buildings */
  show(buildings) {
    /** @type {GeoJSON.Feature[]} */
    const features = buildings.map(([id, { lon, lat }, state, label]) => ({
      type: "Feature",
      geometry: { type: "Point", coordinates: [lon, lat] },
      properties: { id, state, label },
    }));
    /** @type {import("maplibre-gl").GeoJSONSource} */ (this.map.getSource("pack")).setData(
      collection(features),
    );
  }

  /** @param {string[]} ids */
  pick(ids) {
    this.map.setFilter("pack-picked", ["in", ["get", "id"], ["literal", ids]]);
  }
}
