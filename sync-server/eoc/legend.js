// What the colours of buildings and overlays mean, and a switch for the symbols that lie over them.

import { BUILDINGS_ZOOM, LEVELS } from "./buildings.js";

const SYMBOLS = ["reports", "counts"];

/**
 * @param {string} className
 * @param {string} words
 */
function entry(className, words) {
  const line = document.createElement("li");
  line.append(
    Object.assign(document.createElement("span"), { className: `swatch ${className}` }),
    words,
  );
  return line;
}

const titleOf = (/** @type {string} */ level) =>
  level === "none" ? "No damage" : level[0].toUpperCase() + level.slice(1);

export class Legend {
  #box = Object.assign(document.createElement("div"), { className: "map-legend", hidden: true });
  #list = Object.assign(document.createElement("ul"), { ariaLabel: "Legend" });
  #note = document.createElement("p");

  /** @param {import("maplibre-gl").Map} map */
  constructor(map) {
    this.map = map;
    this.#box.append(this.#list, this.#note);
    if (map.getContainer().dataset.filters !== undefined) this.#box.append(this.#symbolsSwitch());
    map.getContainer().append(this.#box);
  }

  #symbolsSwitch() {
    const tick = Object.assign(document.createElement("input"), {
      type: "checkbox",
      checked: true,
    });
    tick.addEventListener("change", () => {
      for (const id of SYMBOLS)
        this.map.setLayoutProperty(id, "visibility", tick.checked ? "visible" : "none");
    });
    const label = Object.assign(document.createElement("label"), { className: "tick" });
    label.append(tick, "Site symbols");
    return label;
  }

  /**
   * @param {Record<string, unknown>[] | undefined} buildings those in view, if there is an inventory
   * @param {import("./overlays.js").Overlay[]} overlays
   */
  show(buildings, overlays) {
    const isClose = this.map.getZoom() >= BUILDINGS_ZOOM;
    const levels = LEVELS.toReversed().map((level) => entry(level, titleOf(level)));
    const ofBuildings = isClose
      ? [...levels, entry("hollow", "Not assessed")]
      : [entry("built-up", "Buildings")];
    this.#list.replaceChildren(
      ...(buildings ? ofBuildings : []),
      ...overlays.map(({ name, colour }) => entry(`overlay overlay-${colour}`, name)),
    );
    const isPartial = buildings && (!isClose || buildings.some(({ thinned }) => thinned));
    const isFiltered = buildings && isClose && this.map.getContainer().dataset.filters;
    this.#note.textContent = [
      isPartial && "Zoom in to see every building.",
      isFiltered && "Filters do not apply to buildings.",
    ]
      .filter(Boolean)
      .join(" ");
    this.#box.hidden = !buildings && !overlays.length;
  }
}
