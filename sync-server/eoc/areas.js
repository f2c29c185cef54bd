// Alerts and an exercise's events on a map. What is past is grey.

import { colour } from "./map-style.js";
import { LngLatBounds, Popup } from "./maplibre-gl.mjs";
import { shapeAt } from "./shapes.js";

/**
 * Gives a way to draw them, which in turn gives their extent.
 * @param {import("maplibre-gl").Map} map
 * @param {string} base what the addresses of the incident's pages start with
 * @returns {(areas: GeoJSON.FeatureCollection) => LngLatBounds}
 */
export function addAreas(map, base) {
  /** @type {import("maplibre-gl").ExpressionSpecification} */
  const hue = ["case", ["get", "past"], colour("--grey"), colour("--action")];
  const source = "areas";
  map.addSource(source, { type: "geojson", data: { type: "FeatureCollection", features: [] } });
  /** @type {import("maplibre-gl").LayerSpecification[]} */
  const layers = [
    { id: "area", type: "fill", source, paint: { "fill-color": hue, "fill-opacity": 0.12 } },
    {
      id: "area-edge",
      type: "line",
      source,
      paint: { "line-color": hue, "line-width": 2, "line-dasharray": [3, 2] },
    },
    {
      id: "area-point",
      type: "circle",
      source,
      filter: ["==", "$type", "Point"],
      paint: { "circle-color": hue, "circle-radius": 11 },
    },
    {
      id: "area-text",
      type: "symbol",
      source,
      layout: { "text-field": ["get", "text"], "text-size": 12, "text-allow-overlap": true },
      paint: { "text-color": colour("--card") },
    },
  ];
  for (const layer of layers) map.addLayer(layer, "reports");

  map.on("click", ["area", "area-point"], ({ features, lngLat, point }) => {
    if (map.queryRenderedFeatures(point, { layers: ["reports"] }).length) return;
    if (shapeAt(map, point)) return;
    const { label, page } = features?.[0].properties ?? {};
    const link = Object.assign(document.createElement("a"), {
      href: `${base}/${page}`,
      textContent: label,
    });
    new Popup({ closeButton: false }).setLngLat(lngLat).setDOMContent(link).addTo(map);
  });

  return (areas) => {
    /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource(source)).setData(areas);
    map.once("idle", () => {
      const drawn = map.queryRenderedFeatures({ layers: ["area", "area-point"] });
      map.getContainer().dataset.areasDrawn = String(
        new Set(drawn.map(({ properties }) => properties.page)).size,
      );
    });
    const box = new LngLatBounds();
    for (const { geometry } of areas.features) {
      const degrees = /** @type {GeoJSON.MultiPolygon} */ (geometry).coordinates.flat(3);
      for (let at = 0; at < degrees.length; at += 2) box.extend([degrees[at], degrees[at + 1]]);
    }
    return box;
  };
}
