// The maps: sites, one report, the county board, or areas. They need no internet.

import { addAreas } from "./areas.js";
import { Backdrop } from "./backdrop.js";
import { describe } from "./describe-map.js";
import { showGlance } from "./glance.js";
import { addSymbols, baseStyle, collection, colour } from "./map-style.js";
import { LngLatBounds, Map, NavigationControl, Popup, ScaleControl } from "./maplibre-gl.mjs";
import { drawShapes, frameShape, shapeAt } from "./shapes.js";
import { drawWork, isDrawing } from "./work.js";

/** @typedef {[number, number, number, number]} Box */
/** @typedef {GeoJSON.FeatureCollection & { more: boolean }} Shapes `more` if some were left out */

const { base = "" } = document.body.dataset;
const isWall = Boolean(document.querySelector(".wall"));
/** A cluster that is no wider than this, in degrees, cannot be parted by zooming. */
const SMALLEST = 0.00005;
const STREET_ZOOM = 17;
const COUNTY_ZOOM = 9;

/**
 * @param {string} path
 * @returns {Promise<GeoJSON.FeatureCollection & { shapes?: Shapes }>}
 */
async function load(path) {
  const response = await fetch(`${base}/${path}`);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.json();
}

/**
 * Once they are drawn, the container says how many sites are in view.
 * @param {Map} map
 * @param {GeoJSON.FeatureCollection} points
 */
function draw(map, points) {
  /** @type {import("maplibre-gl").GeoJSONSource | undefined} */ (
    map.getSource("reports")
  )?.setData(points);
  map.once("idle", () => {
    const drawn = map.queryRenderedFeatures({ layers: ["reports"] });
    map.getContainer().dataset.drawn = String(
      drawn.reduce((sum, { properties }) => sum + (properties.count ?? 1), 0),
    );
  });
}

/**
 * The symbol at a point of the screen, or else the line or area.
 * @param {Map} map
 * @param {import("maplibre-gl").Point} point
 */
const siteAt = (map, point) =>
  map.queryRenderedFeatures(point, { layers: ["reports"] }).at(0) ?? shapeAt(map, point);

/**
 * @param {Map} map
 * @param {import("maplibre-gl").MapGeoJSONFeature} site a symbol or a shape
 * @param {import("maplibre-gl").LngLat} lngLat
 */
function open(map, { properties }, lngLat) {
  const { id, report = id, count, extent } = properties;
  if (!extent) return void showGlance(map, lngLat, { report });
  const box = /** @type {Box} */ (extent.split(",").map(Number));
  const isWide = Math.max(box[2] - box[0], box[3] - box[1]) > SMALLEST;
  if (isWide || isWall) return void map.fitBounds(box, { padding: 80, maxZoom: 21 });
  const address = new URL(location.href);
  address.searchParams.set("area", extent);
  address.searchParams.delete("before");
  address.hash = "reports";
  const link = Object.assign(document.createElement("a"), {
    href: address.href,
    textContent: `List these ${count} sites`,
  });
  new Popup({ closeButton: false }).setLngLat(lngLat).setDOMContent(link).addTo(map);
}

const briefly = new Intl.NumberFormat("en-US", { notation: "compact" });

/**
 * Gives the name of an image that shows each status's share of a cluster. None is too small to see.
 * @param {Map} map
 * @param {Record<string, number>} statuses
 */
function ring(map, statuses) {
  const sum = (/** @type {number[]} */ all) => all.reduce((a, b) => a + b);
  const order = ["red", "yellow", "green", "unknown", "inactive"];
  const shares = order.map((status) =>
    Math.ceil((16 * (statuses[status] ?? 0)) / sum(Object.values(statuses))),
  );
  const name = `ring ${shares}`;
  if (map.hasImage(name)) return name;
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(80, 80).getContext("2d")
  );
  /** @type {(fill: string, radius: number, from: number, to: number) => void} */
  const slice = (fill, radius, from, to) => {
    pen.fillStyle = fill;
    pen.beginPath();
    pen.moveTo(40, 40);
    pen.arc(40, 40, radius, (from - 0.25) * 2 * Math.PI, (to - 0.25) * 2 * Math.PI);
    pen.fill();
  };
  const upTo = (/** @type {number} */ index) => sum([0, ...shares.slice(0, index)]) / sum(shares);
  order.forEach((status, index) =>
    slice(colour(`--${status}`) || colour("--grey"), 40, upTo(index), upTo(index + 1)),
  );
  slice(colour("--card"), 27, 0, 1);
  map.addImage(name, pen.getImageData(0, 0, 80, 80), { pixelRatio: 2 });
  return name;
}

/**
 * Shades what a ShakeMap says was shaken hard, until someone has assessed it. Gives its extent.
 * @param {Map} map
 */
async function drawShaking(map) {
  const squares = await load("shaking.geojson");
  if (!map.getSource("shaking")) {
    map.addSource("shaking", { type: "geojson", data: collection() });
    map.addLayer(
      {
        id: "shaking",
        type: "fill",
        source: "shaking",
        paint: {
          "fill-color": "#8e44c9",
          "fill-antialias": false,
          "fill-opacity": ["interpolate", ["linear"], ["get", "mmi"], 6, 0.15, 9, 0.65],
        },
      },
      "borders",
    );
  }
  /** @type {import("maplibre-gl").GeoJSONSource | undefined} */ (
    map.getSource("shaking")
  )?.setData(squares);
  document.getElementById("shaken")?.toggleAttribute("hidden", squares.features.length === 0);
  const box = new LngLatBounds();
  for (const { geometry } of squares.features) {
    const [lon, lat] = /** @type {GeoJSON.Polygon} */ (geometry).coordinates[0][0];
    box.extend([lon, lat]);
  }
  return box.isEmpty() ? undefined : box.toArray().flat();
}

/**
 * The server gathers the sites in view, so that any number of them is a small download.
 * @param {Map} map
 * @param {string} filters
 * @param {Backdrop} backdrop
 */
async function drawSites(map, filters, backdrop) {
  map.addLayer({
    id: "counts",
    type: "symbol",
    source: "reports",
    filter: [">", ["get", "count"], 1],
    layout: {
      "text-field": ["get", "text"],
      "text-size": 11,

      "text-allow-overlap": true,
    },
    paint: { "text-color": colour("--ink") },
  });
  // The view follows the sites until someone moves it.
  let follow = true;
  let turn = 0;
  let buildings = false;
  const drawAlerts = addAreas(map, base);
  async function drawView() {
    const own = ++turn;
    const view = map.getBounds().toArray().flat();
    buildings = backdrop.replacesSymbols;
    const sites = await load(
      `map.geojson?view=${view}&zoom=${Math.max(0, Math.round(map.getZoom()))}&buildings=${buildings}${filters}`,
    );
    if (own !== turn) return;
    for (const { properties } of sites.features) {
      if (properties?.statuses)
        Object.assign(properties, {
          status: ring(map, properties.statuses),
          text: briefly.format(properties.count),
        });
    }
    draw(map, sites);
    drawShapes(map, sites.shapes ?? collection());
    document.getElementById("more-shapes")?.toggleAttribute("hidden", !sites.shapes?.more);
  }
  async function drawAll() {
    const shaken = await drawShaking(map);
    const alerted = drawAlerts(isWall ? collection() : await load("alerts.geojson"));
    const alerts = alerted.isEmpty() ? undefined : alerted.toArray().flat();
    const elsewhere = shaken ?? alerts ?? backdrop.extent;
    const bbox = follow && ((await load(`map.geojson?${filters}`)).bbox ?? elsewhere);
    if (!bbox || !follow) return drawView();
    const maxZoom =
      bbox[0] === bbox[2] && !backdrop.hasDetailAt(bbox[0], bbox[1]) ? COUNTY_ZOOM : 16;
    map.fitBounds(/** @type {Box} */ (bbox), { padding: 60, maxZoom, animate: false });
  }
  map.on("movestart", (event) => (follow &&= !event.originalEvent));
  // The page itself says when the server is not answering.
  map.on("moveend", () => void drawView().catch(() => {}));
  // Only once their tiles have come is it known whether every building is drawn.
  map.on("idle", () => {
    if (turn && buildings !== backdrop.replacesSymbols) void drawView().catch(() => {});
  });
  document.addEventListener(
    "refreshed",
    () =>
      void backdrop
        .refresh()
        .then(drawAll)
        .catch(() => {}),
  );
  map.on("click", ({ point, lngLat }) => {
    const site = siteAt(map, point);
    if (!site) return;
    follow = false;
    open(map, site, lngLat);
  });
  await drawAll();
}

/**
 * Colours the counties as the grid beside it does, and marks each with its symbol.
 * @param {Map} map
 * @param {GeoJSON.FeatureCollection} counties
 */
function drawBoard(map, counties) {
  const cells = () => [
    .../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-county]")),
  ];
  map.addSource("board", { type: "geojson", data: collection() });
  map.addLayer(
    {
      id: "board",
      type: "fill",
      source: "board",
      paint: { "fill-color": ["get", "fill"], "fill-opacity": 0.3 },
    },
    "borders",
  );
  map.setLayoutProperty("names", "text-offset", [0, 1.5]);
  let rows = 0;
  function redraw() {
    const statuses = Object.fromEntries(
      cells().map(({ dataset }) => [dataset.county, dataset.status]),
    );
    const whole = new LngLatBounds();
    const shown = counties.features
      .filter(({ properties }) => properties?.fips in statuses)
      .map((county) => {
        const status = statuses[county.properties?.fips];
        const box = new LngLatBounds();
        for (const [lon, lat] of /** @type {GeoJSON.MultiPolygon} */ (
          county.geometry
        ).coordinates.flat(2))
          box.extend([lon, lat]);
        whole.extend(box);
        const properties = {
          ...county.properties,
          status,
          fill: colour(`--${status}`) || colour("--grey"),
        };
        /** @type {GeoJSON.Point} */
        const centre = { type: "Point", coordinates: box.getCenter().toArray() };
        return [
          { ...county, properties },
          { ...county, properties, geometry: centre },
        ];
      });
    /** @type {import("maplibre-gl").GeoJSONSource | undefined} */ (
      map.getSource("board")
    )?.setData(collection(shown.map(([area]) => area)));
    if (shown.length !== rows && shown.length)
      map.fitBounds(whole, { padding: 30, maxZoom: 8.5, animate: false });
    rows = shown.length;
    draw(map, collection(shown.map(([, point]) => point)));
  }
  map.on("click", "board", ({ features }) =>
    cells()
      .find(({ dataset }) => dataset.county === features?.[0].properties.fips)
      ?.querySelector("a")
      ?.click(),
  );
  document.addEventListener("refreshed", redraw);
  redraw();
}

/**
 * @param {Map} map
 * @param {string} path
 */
async function drawAreas(map, path) {
  const show = addAreas(map, base);
  let count = 0;
  async function redraw() {
    const areas = await load(path);
    const box = show(areas);
    if (areas.features.length > count)
      map.fitBounds(box, { padding: 50, maxZoom: 9, animate: false });
    count = areas.features.length;
  }
  document.addEventListener("refreshed", () => void redraw().catch(() => {}));
  await redraw();
}

/**
 * Frames whatever staff have last loaded.
 * @param {Map} map
 * @param {Backdrop} backdrop
 */
function drawPreview(map, backdrop) {
  let known = backdrop.loaded.map(({ id }) => id);
  const fit = (/** @type {Box | undefined} */ box) =>
    box && map.fitBounds(box, { padding: 20, maxZoom: 16, animate: false });
  function frame() {
    fit(backdrop.loaded.findLast(({ id, bounds }) => bounds && !known.includes(id))?.bounds);
    known = backdrop.loaded.map(({ id }) => id);
  }
  document.addEventListener("refreshed", () => void backdrop.refresh().then(frame, () => {}));
  fit(backdrop.loaded.findLast(({ bounds }) => bounds)?.bounds ?? backdrop.extent);
}

/** @param {HTMLElement} container */
export async function drawMap(container) {
  const counties = await load("counties.geojson");
  const map = new Map({
    container,
    style: baseStyle(counties),
    bounds: [-125, 24, -66, 50],
    attributionControl: false,
    renderWorldCopies: false,
    // Or else the map is blank on paper.
    canvasContextAttributes: { preserveDrawingBuffer: true },
  });
  map.addControl(new NavigationControl({ showCompass: false }));
  map.addControl(new ScaleControl({ unit: "imperial" }));
  await map.once("style.load");
  addSymbols(map, 20);
  map.on("idle", () => describe(map));
  const backdrop = new Backdrop(map, base);
  const hasSites = container.dataset.filters !== undefined;
  backdrop.buildings.openOnClick(
    (point) => isDrawing() || (hasSites && Boolean(siteAt(map, point))),
  );
  await backdrop.refresh();
  if ("preview" in container.dataset) return drawPreview(map, backdrop);
  const { filters, board, areas, lon, lat, status, damage, shape, building } = container.dataset;
  if (filters !== undefined) return drawSites(map, filters, backdrop);
  document.addEventListener("refreshed", () => void backdrop.refresh().catch(() => {}));
  if ("work" in container.dataset)
    return drawWork(map, () => load("areas.geojson"), backdrop.extent);
  if (areas) return drawAreas(map, areas);
  if (board !== undefined) return drawBoard(map, counties);
  /** @type {[number, number]} */
  const center = [Number(lon), Number(lat)];
  if (shape) frameShape(map, JSON.parse(shape), status);
  else map.jumpTo({ center, zoom: backdrop.hasDetailAt(...center) ? STREET_ZOOM : COUNTY_ZOOM });
  if (building) {
    map.jumpTo({ center, zoom: STREET_ZOOM + 0.5 });
    backdrop.buildings.mark(center);
    return draw(map, collection());
  }
  draw(
    map,
    collection([
      {
        type: "Feature",
        geometry: { type: "Point", coordinates: center },
        properties: { status, damage },
      },
    ]),
  );
}
