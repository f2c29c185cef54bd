// The map: county outlines and a symbol for each report. It needs no tiles and no internet.

import { addSymbols, baseStyle } from "./map-style.js";
import { LngLatBounds, Map, NavigationControl, Popup, ScaleControl } from "./maplibre-gl.mjs";

/** @typedef {GeoJSON.FeatureCollection<GeoJSON.Point>} Reports */

/**
 * @param {DOMStringMap} data an incident's slug, or one report's place and status
 * @returns {Promise<Reports>}
 */
async function loadReports({ incident, lon, lat, status }) {
  if (incident) {
    const response = await fetch(`/eoc/incidents/${incident}/map.geojson`);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response.json();
  }
  const coordinates = [Number(lon), Number(lat)];
  return {
    type: "FeatureCollection",
    features: [
      { type: "Feature", geometry: { type: "Point", coordinates }, properties: { status } },
    ],
  };
}

/**
 * @param {Map} map
 * @param {string} incident
 */
function openReportsOnClick(map, incident) {
  map.on("click", "reports", ({ features, lngLat }) => {
    const { report, name, label } = features?.[0].properties ?? {};
    const link = document.createElement("a");
    link.href = `/eoc/incidents/${incident}/reports/${report}`;
    link.textContent = `${name} (${label})`;
    new Popup({ closeButton: false }).setLngLat(lngLat).setDOMContent(link).addTo(map);
  });
  map.on("mouseenter", "reports", () => (map.getCanvas().style.cursor = "pointer"));
  map.on("mouseleave", "reports", () => (map.getCanvas().style.cursor = ""));
}

/**
 * @param {HTMLElement} container
 * @returns {Promise<() => void>} what redraws the reports
 */
export async function drawMap(container) {
  const map = new Map({
    container,
    style: baseStyle(new URL("/eoc/counties.geojson", location.href).href),
    bounds: [-125, 24, -66, 50],
    attributionControl: false,
  });
  map.addControl(new NavigationControl({ showCompass: false }));
  map.addControl(new ScaleControl({ unit: "imperial" }));
  await map.once("style.load");
  addSymbols(map, 20);
  if (container.dataset.incident) openReportsOnClick(map, container.dataset.incident);

  // The view follows the reports until someone moves it.
  let follow = true;
  map.on("movestart", (event) => (follow &&= !event.originalEvent));
  async function redraw() {
    const reports = await loadReports(container.dataset);
    /** @type {import("maplibre-gl").GeoJSONSource | undefined} */
    const source = map.getSource("reports");
    source?.setData(reports);
    const bounds = new LngLatBounds();
    for (const { geometry } of reports.features)
      bounds.extend([geometry.coordinates[0], geometry.coordinates[1]]);
    const maxZoom = reports.features.length < 20 ? 9 : 14;
    if (follow && !bounds.isEmpty())
      map.fitBounds(bounds, { padding: 60, maxZoom, animate: false });
    map.once(
      "idle",
      () =>
        (container.dataset.drawn = String(
          map.queryRenderedFeatures({ layers: ["reports"] }).length,
        )),
    );
  }
  await redraw();
  return redraw;
}
