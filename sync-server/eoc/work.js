// Teams' areas on a map, and drawing a new one.

import { collection, colour } from "./map-style.js";
import { LngLatBounds } from "./maplibre-gl.mjs";

/** @typedef {import("maplibre-gl").Map} Map */
/** @typedef {[number, number, number, number]} Box */

const COLOURS = 5;

/**
 * @param {Map} map
 * @param {string} name
 * @param {GeoJSON.Feature[]} features
 */
const show = (map, name, features) =>
  /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource(name)).setData(
    collection(features),
  );

/**
 * @param {GeoJSON.Geometry} geometry
 * @param {GeoJSON.GeoJsonProperties} properties
 * @returns {GeoJSON.Feature}
 */
const feature = (geometry, properties = {}) => ({ type: "Feature", geometry, properties });

/** @param {Map} map */
function addLayers(map) {
  for (const name of ["work", "work-names", "sketch"])
    map.addSource(name, { type: "geojson", data: collection() });
  const [shade, ink] = [["get", "shade"], colour("--action")];
  const layers = [
    { source: "work", type: "fill", paint: { "fill-color": shade, "fill-opacity": 0.07 } },
    { source: "work", type: "line", paint: { "line-color": shade, "line-width": 3 } },
    {
      source: "work-names",
      type: "symbol",
      layout: { "text-field": ["get", "text"], "text-size": 15, "text-allow-overlap": true },
      paint: { "text-color": shade, "text-halo-color": colour("--card"), "text-halo-width": 3 },
    },
    { source: "sketch", type: "line", paint: { "line-color": ink, "line-width": 3 } },
    { source: "sketch", type: "circle", paint: { "circle-color": ink, "circle-radius": 5 } },
  ];
  for (const layer of layers)
    map.addLayer(
      /** @type {import("maplibre-gl").LayerSpecification} */ ({
        id: `${layer.source}-${layer.type}`,
        ...layer,
      }),
    );
}

/** Whether a click on the map is a corner of a new area. */
export const isDrawing = () =>
  /** @type {HTMLSelectElement | null} */ (document.querySelector("#new-area #from"))?.value ===
  "drawn";

/**
 * @param {Map} map
 * @param {HTMLFormElement} form
 */
function offerDrawing(map, form) {
  /** @type {[number, number][]} */
  const corners = [];
  const field = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
  const status = /** @type {HTMLElement} */ (form.querySelector("[role=status]"));
  function update() {
    for (const part of form.querySelectorAll("[data-for]"))
      part.toggleAttribute("hidden", part.getAttribute("data-for") !== field("from").value);
    field("corners").value = JSON.stringify(corners);
    status.textContent = `Click each corner on the map: ${corners.length} so far.`;
    const coordinates = [...corners, ...corners.slice(0, 1)];
    const isShown = isDrawing() && corners.length > 0;
    show(map, "sketch", isShown ? [feature({ type: "LineString", coordinates })] : []);
    map.getContainer().classList.toggle("drawing", isDrawing());
    if (isDrawing()) map.doubleClickZoom.disable();
    else map.doubleClickZoom.enable();
  }
  map.on("click", ({ lngLat, originalEvent }) => {
    // A double click is one corner.
    if (isDrawing() && originalEvent.detail < 2) corners.push([lngLat.lng, lngLat.lat]);
    update();
  });
  form.querySelector("button[data-for]")?.addEventListener("click", () => {
    corners.pop();
    update();
  });
  field("from").addEventListener("change", update);
  update();
}

/**
 * Draws every area, or only the one whose id the container gives.
 * @param {Map} map
 * @param {() => Promise<GeoJSON.FeatureCollection>} load
 * @param {Box | undefined} extent where it opens if there is no area
 */
export async function drawWork(map, load, extent) {
  const { dataset } = map.getContainer();
  addLayers(map);
  async function redraw() {
    const areas = (await load()).features.filter(
      ({ properties }) => !dataset.work || String(properties?.id) === dataset.work,
    );
    const names = areas.map(({ properties }) => {
      const own = properties ?? {};
      own.shade = colour(own.colour < 0 ? "--muted" : `--overlay-${own.colour % COLOURS}`);
      const text = [own.name, own.team].filter(Boolean).join("\n");
      return feature({ type: "Point", coordinates: own.label }, { ...own, text });
    });
    show(map, "work", areas);
    show(map, "work-names", dataset.work ? [] : names);
    map.once("idle", () => (dataset.areasDrawn = String(areas.length)));
    return areas;
  }
  const box = new LngLatBounds();
  for (const { bbox } of await redraw()) box.extend(/** @type {Box} */ (bbox));
  const view = box.isEmpty() ? extent : box;
  if (view) map.fitBounds(view, { padding: 40, maxZoom: 17, animate: false });
  document.addEventListener("refreshed", () => void redraw().catch(() => {}));
  const form = document.getElementById("new-area");
  if (form instanceof HTMLFormElement) offerDrawing(map, form);
}
