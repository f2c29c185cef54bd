// What the map's classic scripts define.

declare const pmtiles: typeof import("pmtiles");
declare const topojson: typeof import("topojson-client");
