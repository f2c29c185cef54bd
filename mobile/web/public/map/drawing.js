// A pin, line or area that the user places on the map.

import { collection, colour } from "../map-style.js";
import { Marker } from "./maplibre-gl.mjs";

/** @typedef {import("./map.js").Point} Point */

/** To a tenth of a metre. @param {import("maplibre-gl").LngLat} at */
const pointOf = (at) => ({ lon: Number(at.wrap().lng.toFixed(6)), lat: Number(at.lat.toFixed(6)) });

export class Drawing {
  shape = "";
  /** @type {Point[]} */
  points = [];
  /** @type {Marker[]} */
  markers = [];

  /**
   * @param {import("maplibre-gl").Map} map
   * @param {(message: object) => void} tell
   */
  constructor(map, tell) {
    this.map = map;
    this.tell = tell;
    const source = "drawing";
    map.addSource(source, { type: "geojson", data: collection() });
    map.addLayer({
      id: "area",
      type: "fill",
      source,
      filter: ["==", "$type", "Polygon"],
      paint: { "fill-color": colour("--action"), "fill-opacity": 0.2 },
    });
    map.addLayer({
      id: "line",
      type: "line",
      source,
      paint: { "line-color": colour("--action"), "line-width": 4 },
    });
  }

  /** @param {import("maplibre-gl").LngLat} at */
  tap(at) {
    this.tell({ points: [...(this.shape === "point" ? [] : this.points), pointOf(at)] });
  }

  /**
   * @param {string} shape
   * @param {Point[]} points
   */
  show(shape, points) {
    Object.assign(this, { shape, points });
    this.markers.forEach((marker) => marker.remove());
    this.markers = points.map((at, index) => {
      const element = Object.assign(document.createElement("div"), {
        className: `handle ${shape}`,
      });
      const marker = new Marker({ element, draggable: true }).setLngLat(at).addTo(this.map);
      marker.on("dragend", () =>
        this.tell({ points: points.with(index, pointOf(marker.getLngLat())) }),
      );
      return marker;
    });
    const line = points.map(({ lon, lat }) => [lon, lat]);
    /** @type {GeoJSON.Geometry} */
    const geometry =
      shape === "area" && line.length > 2
        ? { type: "Polygon", coordinates: [[...line, line[0]]] }
        : { type: "LineString", coordinates: line };
    /** @type {import("maplibre-gl").GeoJSONSource} */ (this.map.getSource("drawing")).setData(
      collection(line.length > 1 ? [{ type: "Feature", geometry, properties: {} }] : []),
    );
    // A point that was typed may be anywhere.
    const last = points.at(-1);
    if (last && !this.map.getBounds().contains(last))
      this.map.jumpTo({ center: last, zoom: Math.max(this.map.getZoom(), 15) });
  }
}
