// The map: county outlines and a symbol for each report. It needs no tiles and no internet.

import { LngLatBounds, Map, NavigationControl, Popup, ScaleControl } from "./maplibre-gl.mjs";

/** @typedef {GeoJSON.FeatureCollection<GeoJSON.Point>} Reports */

/** The shapes of theme.css, in a square of 40 pixels. */
const SYMBOLS = {
  red: ["--red", "M7 7H33V33H7Z"],
  yellow: ["--yellow", "M20 4L37 35H3Z"],
  green: ["--green", "M20 6A14 14 0 1 0 20 34A14 14 0 1 0 20 6Z"],
  unknown: ["--grey", "M20 3L37 20L20 37L3 20Z"],
  inactive: ["--grey", "M5 14H35V26H5Z"],
};

/** @param {string} name */
const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);

/** @param {string[]} symbol */
function picture([fill, outline]) {
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(40, 40).getContext("2d")
  );
  Object.assign(pen, { fillStyle: colour(fill), strokeStyle: colour("--card"), lineWidth: 3 });
  pen.fill(new Path2D(outline));
  pen.stroke(new Path2D(outline));
  return pen.getImageData(0, 0, 40, 40);
}

/** @returns {import("maplibre-gl").StyleSpecification} */
function style() {
  return {
    version: 8,
    sources: {
      counties: { type: "geojson", data: new URL("/eoc/counties.geojson", location.href).href },
      reports: { type: "geojson", data: { type: "FeatureCollection", features: [] } },
    },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": colour("--tint") } },
      { id: "land", type: "fill", source: "counties", paint: { "fill-color": colour("--card") } },
      {
        id: "borders",
        type: "line",
        source: "counties",
        paint: {
          "line-color": colour("--edge"),
          "line-width": ["interpolate", ["linear"], ["zoom"], 3, 0.2, 9, 1],
        },
      },
      {
        id: "names",
        type: "symbol",
        source: "counties",
        minzoom: 6.5,
        layout: { "text-field": ["get", "name"], "text-size": 13, "text-padding": 30 },
        paint: { "text-color": colour("--muted") },
      },
      {
        id: "reports",
        type: "symbol",
        source: "reports",
        layout: {
          "icon-image": ["get", "status"],
          "icon-allow-overlap": true,
          "icon-ignore-placement": true,
          // The worst is drawn last, on top.
          "symbol-sort-key": ["match", ["get", "status"], "red", 3, "yellow", 2, 1],
        },
      },
    ],
  };
}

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
    style: style(),
    bounds: [-125, 24, -66, 50],
    attributionControl: false,
  });
  map.addControl(new NavigationControl({ showCompass: false }));
  map.addControl(new ScaleControl({ unit: "imperial" }));
  await map.once("style.load");
  for (const [status, symbol] of Object.entries(SYMBOLS))
    map.addImage(status, picture(symbol), { pixelRatio: 2 });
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
