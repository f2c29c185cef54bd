// What the phone's map and the EOC's share: county outlines and the one set of symbols.

/** The shapes of theme.css, and a flag for an assignment, in a square of 40 pixels. */
const SYMBOLS = {
  red: ["--red", "M7 7H33V33H7Z"],
  yellow: ["--yellow", "M20 4L37 35H3Z"],
  green: ["--green", "M20 6A14 14 0 1 0 20 34A14 14 0 1 0 20 6Z"],
  unknown: ["--grey", "M20 3L37 20L20 37L3 20Z"],
  inactive: ["--grey", "M5 14H35V26H5Z"],
  task: ["--action", "M6 3H37L29 13L37 23H14V38H6Z"],
};

/** @param {string} name */
export const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);

/**
 * @param {import("maplibre-gl").Map} map
 * @param {number} size in CSS pixels
 */
export function addSymbols(map, size) {
  for (const [name, [fill, outline]] of Object.entries(SYMBOLS)) {
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
      new OffscreenCanvas(80, 80).getContext("2d")
    );
    Object.assign(pen, { fillStyle: colour(fill), strokeStyle: colour("--card"), lineWidth: 3 });
    pen.scale(2, 2);
    pen.fill(new Path2D(outline));
    pen.stroke(new Path2D(outline));
    map.addImage(name, pen.getImageData(0, 0, 80, 80), { pixelRatio: 80 / size });
  }
}

/** @returns {GeoJSON.FeatureCollection} */
export const collection = (/** @type {GeoJSON.Feature[]} */ features = []) => ({
  type: "FeatureCollection",
  features,
});

/** @returns {import("maplibre-gl").ExpressionSpecification} */
const statusColour = () => [
  "match",
  ["get", "status"],
  "red",
  colour("--red"),
  "yellow",
  colour("--yellow"),
  "green",
  colour("--green"),
  colour("--grey"),
];

/**
 * The worst is drawn last, on top.
 * @type {import("maplibre-gl").ExpressionSpecification}
 */
const WORST_ON_TOP = ["match", ["get", "status"], "red", 3, "yellow", 2, 1];

/**
 * The source `reports` takes points with a `status`, and `shapes` takes lines and areas with an `id`
 * and a `status`.
 * @param {string | GeoJSON.GeoJSON} counties
 * @returns {import("maplibre-gl").StyleSpecification}
 */
export function baseStyle(counties) {
  return {
    version: 8,
    sources: {
      counties: { type: "geojson", data: counties },
      shapes: { type: "geojson", data: collection() },
      reports: { type: "geojson", data: collection() },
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
        maxzoom: 13,
        layout: { "text-field": ["get", "name"], "text-size": 13, "text-padding": 30 },
        paint: { "text-color": colour("--muted") },
      },
      {
        id: "shape-area",
        type: "fill",
        source: "shapes",
        // A fill would close a line, too.
        filter: ["==", "$type", "Polygon"],
        paint: { "fill-color": statusColour(), "fill-opacity": 0.25 },
      },
      {
        id: "shape-line",
        type: "line",
        source: "shapes",
        layout: { "line-cap": "round", "line-join": "round", "line-sort-key": WORST_ON_TOP },
        paint: {
          "line-color": statusColour(),
          "line-width": ["match", ["geometry-type"], ["Polygon", "MultiPolygon"], 2, 5],
        },
      },
      {
        id: "reports",
        type: "symbol",
        source: "reports",
        layout: {
          "icon-image": ["get", "status"],
          "icon-allow-overlap": true,
          "icon-ignore-placement": true,
          "symbol-sort-key": WORST_ON_TOP,
        },
      },
    ],
  };
}
