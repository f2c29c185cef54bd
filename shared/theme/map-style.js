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

/** A hole tells these from the levels that have their shapes. */
const HOLED = ["red", "yellow", "green", "unknown"];

/** @param {string} name */
export const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);

/** From the mildest to the worst, which is drawn on top. */
export const LEVELS = ["inaccessible", "none", "affected", "minor", "major", "destroyed"];

/** A level's polygon in theme.css, as a path in the same square. */
function outlineOf(/** @type {string} */ level) {
  const percents = colour(`--shape-${level}`).match(/[\d.]+/g) ?? [];
  return `M${percents.map((percent) => 4 + 0.32 * Number(percent)).join(" ")}Z`;
}

/**
 * @param {import("maplibre-gl").Map} map
 * @param {number} size in CSS pixels
 */
export function addSymbols(map, size) {
  const levels = Object.fromEntries(LEVELS.map((own) => [own, [`--${own}`, outlineOf(own)]]));
  for (const [name, [fill, outline]] of Object.entries({ ...SYMBOLS, ...levels })) {
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
      new OffscreenCanvas(80, 80).getContext("2d")
    );
    Object.assign(pen, {
      fillStyle: colour(fill),
      strokeStyle: colour("--card"),
      lineWidth: 5,
      lineJoin: "round",
    });
    pen.scale(2, 2);
    pen.stroke(new Path2D(outline));
    pen.fill(new Path2D(outline));
    if (HOLED.includes(name)) {
      pen.fillStyle = colour("--card");
      pen.fill(new Path2D(`M20 ${name === "yellow" ? 19 : 15}a5 5 0 1 0 0.01 0Z`));
    }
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
 * The source `reports` takes points with a `status` and any `damage`, and `shapes` takes lines and areas with an `id`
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
          "icon-image": ["coalesce", ["get", "damage"], ["get", "status"]],
          "icon-allow-overlap": true,
          "icon-ignore-placement": true,
          "symbol-sort-key": WORST_ON_TOP,
        },
      },
    ],
  };
}
