// The phone's map. The screens drive it by messages, and it holds no state that they lack.
//
// It tells them: { tap: id or null }, { building: id or null }, { middle }, { points },
// { read: [number, offset, length] }, { credit }.

import { addSymbols, baseStyle, collection, colour } from "../map-style.js";
import { t } from "../words.js";
import { Backdrop } from "./backdrop.js";
import { Buildings } from "./buildings.js";
import { Drawing } from "./drawing.js";
import { LngLatBounds, Map, ScaleControl, setWorkerUrl } from "./maplibre-gl.mjs";

/** @typedef {{ lon: number, lat: number }} Point */

/**
 * @typedef {object} Message
 * @property {[id: string, at: Point, status: string, shape?: GeoJSON.Geometry | null, damage?: string | null][]} [places]
 *   with the newest report last
 * @property {[west: number, south: number, east: number, north: number] | null} [area] the incident's
 * @property {import("./buildings.js").Building[]} [buildings]
 * @property {string[]} [picked] the buildings to mark
 * @property {Point[] | null} [focus] what the view follows, in place of all that there is to see
 * @property {Point | null} [me]
 * @property {boolean} [elsewhere] whether the user is known to be away from the place to be given
 * @property {[shape: string, points: Point[]] | null} [drawing]
 * @property {{ basemap: string | null, tiles: string | null }} [backdrop]
 * @property {[number: number, base64: string]} [bytes] the answer to a `read`
 * @property {Point} [centre]
 * @property {number} [zoom] levels to go in by
 * @property {boolean} [close]
 */

/** Half a fingertip. */
const REACH = 24;
const HEAD_START_MS = 60;
const STREET_ZOOM = 17;
const BUILDINGS_ZOOM = 18;
/** A view with a focus follows it again once it has been left alone for this long. */
const LEFT_ALONE_MS = 10_000;
/** Further out than this, a fingertip covers several houses. */
const HOUSE_ZOOM = 16;
/** The buttons are on the right. */
const FOCUS_PADDING = { top: 30, bottom: 30, left: 30, right: 80 };
/** Farther than this from the user, reports do not decide the first view. */
const AROUND_DEGREES = 0.05;

// MapLibre finds its worker only at an HTTP address, which the native app does not always have.
if (!import.meta.url.startsWith("http"))
  setWorkerUrl(new URL("maplibre-gl-worker.mjs", import.meta.url).href);

/** @param {string} file a classic script or a style sheet beside this one */
function load(file) {
  const url = new URL(file, import.meta.url).href;
  const element = file.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: url })
    : Object.assign(document.createElement("script"), { src: url });
  return new Promise((resolve, reject) => {
    Object.assign(element, { onload: resolve, onerror: () => reject(new Error(`no ${file}`)) });
    document.head.prepend(element);
  });
}

async function loadCounties() {
  const [atlas] = await Promise.all([
    fetch(new URL("counties-10m.json", import.meta.url)).then((response) => response.json()),
    ...["maplibre-gl.css", "pmtiles.js", "topojson-client.min.js"].map(load),
  ]);
  return topojson.feature(atlas, atlas.objects.counties);
}

/** @type {Awaited<ReturnType<typeof loadCounties>> | undefined} */
let counties;

/**
 * @param {Point} at
 * @param {object} [properties]
 * @returns {GeoJSON.Feature}
 */
const point = ({ lon, lat }, properties = {}) => ({
  type: "Feature",
  geometry: { type: "Point", coordinates: [lon, lat] },
  properties,
});

/**
 * @param {GeoJSON.Geometry | null} [shape]
 * @returns {Point[]}
 */
function cornersOf(shape) {
  if (shape?.type !== "LineString" && shape?.type !== "Polygon") return [];
  const positions = shape.type === "Polygon" ? shape.coordinates[0] : shape.coordinates;
  return positions.map(([lon, lat]) => ({ lon, lat }));
}

/** @param {HTMLElement} container */
async function create(container) {
  counties ??= await loadCounties();
  // Starting WebGL holds up the screen, so the list beside the map is given time to come first.
  await new Promise((resolve) => setTimeout(resolve, HEAD_START_MS));
  const map = new Map({
    container,
    style: baseStyle(counties),
    bounds: [-125, 24, -66, 50],
    attributionControl: false,
    locale: { "Map.Title": t("map.label"), "Marker.Title": t("map.pin") },
    // North stays up: a map turned by a wet thumb is hard to turn back.
    dragRotate: false,
    touchPitch: false,
  });
  map.touchZoomRotate.disableRotation();
  map.addControl(new ScaleControl({ unit: "imperial" }), "top-left");
  await map.once("style.load");
  addSymbols(map, 28);
  map.addSource("me", { type: "geojson", data: collection() });
  const paint = { "circle-color": colour("--action"), "circle-stroke-color": colour("--card") };
  map.addLayer(
    {
      id: "me",
      type: "circle",
      source: "me",
      paint: { ...paint, "circle-radius": 9, "circle-stroke-width": 3 },
    },
    "reports",
  );
  map.on("idle", () => {
    const drawn = map.queryRenderedFeatures().map((feature) => feature.layer.id);
    container.dataset.layers = [...new Set(drawn)].join(" ");
    container.dataset.drawn = String(drawn.filter((layer) => layer === "reports").length);
    container.dataset.buildings = String(drawn.filter((layer) => layer === "pack").length);
    container.dataset.view = map.getBounds().toArray().flat().join(" ");
  });
  return map;
}

/**
 * @param {HTMLElement} container
 * @param {(message: object) => void} tell
 * @returns {Promise<(message: Message) => void>}
 */
export async function openMap(container, tell) {
  const map = await create(container);
  const [backdrop, drawing] = [new Backdrop(map, tell), new Drawing(map, tell)];
  const buildings = new Buildings(map);
  /** @type {Point[] | undefined} */
  let focus;
  /** @type {{ me: Point[], places: Point[], area: Point[] }} */
  const seen = { me: [], places: [], area: [] };
  const fill = (/** @type {string} */ source, /** @type {GeoJSON.Feature[]} */ features) =>
    /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource(source)).setData(
      collection(features),
    );

  // The view follows what there is to see until someone touches it.
  let follows = true;
  let touchedAt = 0;
  function hold() {
    follows = false;
    touchedAt = performance.now();
  }
  container.addEventListener("pointerdown", hold, { capture: true });
  container.addEventListener("pointerup", hold, { capture: true });
  function frame() {
    const isAround = (/** @type {Point} */ at) =>
      seen.me.every((me) => Math.hypot(me.lon - at.lon, me.lat - at.lat) < AROUND_DEGREES);
    // With no GPS, the next place is likely to be beside the last.
    const places = drawing.shape && !seen.me.length ? seen.places.slice(-1) : seen.places;
    const views = [drawing.points, [...seen.me, ...places.filter(isAround)], seen.area];
    const shown = focus?.length ? focus : (views.find((points) => points.length) ?? []);
    const bounds = shown.reduce(
      (bounds, { lon, lat }) => bounds.extend([lon, lat]),
      new LngLatBounds(),
    );
    if (follows && shown.length)
      map.fitBounds(bounds, {
        padding: focus ? FOCUS_PADDING : shown === seen.area ? 10 : 70,
        maxZoom: focus ? BUILDINGS_ZOOM : STREET_ZOOM,
        animate: false,
      });
  }

  map.on("moveend", () => {
    const { lng, lat } = map.getCenter().wrap();
    tell({ middle: { lon: lng, lat } });
  });

  map.on("click", ({ point: { x, y }, lngLat }) => {
    if (drawing.shape === "point" && map.getZoom() < HOUSE_ZOOM)
      map.easeTo({ center: lngLat, zoom: Math.min(map.getZoom() + 3, STREET_ZOOM) });
    if (drawing.shape) return drawing.tap(lngLat);
    const near = map.queryRenderedFeatures(
      [
        [x - REACH, y - REACH],
        [x + REACH, y + REACH],
      ],
      { layers: focus ? ["pack"] : ["reports", "shape-line", "shape-area", "pack"] },
    );
    const away = (/** @type {GeoJSON.Feature} */ { geometry }) => {
      // A symbol under the finger beats a line or an area.
      if (geometry.type !== "Point") return Number.MAX_VALUE;
      const [lng, lat] = geometry.coordinates;
      return Math.hypot(lng - lngLat.lng, lat - lngLat.lat);
    };
    const [nearest] = near.sort((a, b) => away(a) - away(b));
    const id = nearest?.properties.id ?? null;
    tell(focus || nearest?.layer.id === "pack" ? { building: id } : { tap: id });
  });

  return (message) => {
    if (message.close) return map.remove();
    if (message.bytes) return backdrop.take(...message.bytes);
    if (message.backdrop) return void backdrop.show(message.backdrop);
    if (message.buildings) return buildings.show(message.buildings);
    if (message.picked) return buildings.pick(message.picked);
    if (message.focus) {
      focus = message.focus;
      follows ||= !map.isMoving() && performance.now() - touchedAt > LEFT_ALONE_MS;
    }
    if (message.places) {
      seen.places = message.places.flatMap(([, at, , shape]) => [...cornersOf(shape), at]);
      fill(
        "reports",
        message.places.map(([id, at, status, , damage]) => point(at, { id, status, damage })),
      );
      fill(
        "shapes",
        message.places.flatMap(([id, , status, geometry]) =>
          geometry ? [{ type: "Feature", geometry, properties: { id, status } }] : [],
        ),
      );
    }
    if (message.area) {
      const [west, south, east, north] = message.area;
      seen.area = [
        { lon: west, lat: south },
        { lon: east, lat: north },
      ];
    }
    if (message.me) {
      seen.me = message.elsewhere ? [] : [message.me];
      fill("me", [point(message.me)]);
    }
    if (message.drawing) drawing.show(...message.drawing);
    if (message.zoom || message.centre) hold();
    if (message.zoom) map.zoomTo(map.getZoom() + message.zoom);
    if (message.centre) map.jumpTo({ center: message.centre, zoom: Math.max(map.getZoom(), 15) });
    frame();
  };
}
