// What the colours of buildings and overlays mean, and a switch for symbols on the buildings.

import { BUILDINGS_ZOOM } from "./buildings.js";
import { LEVELS } from "./map-style.js";

/**
 * @param {string} className
 * @param {string} words
 */
function entry(className, words) {
  const line = document.createElement("li");
  line.append(Object.assign(document.createElement("span"), { className }), words);
  return line;
}

const titleOf = (/** @type {string} */ level) =>
  level === "none" ? "No damage" : level[0].toUpperCase() + level.slice(1);

export class Legend {
  #box = Object.assign(document.createElement("div"), { className: "map-legend", hidden: true });
  #list = Object.assign(document.createElement("ul"), { ariaLabel: "Legend" });
  #note = document.createElement("p");
  #tick = Object.assign(document.createElement("input"), { type: "checkbox" });
  #switch = Object.assign(document.createElement("label"), { className: "tick" });

  /** @param {import("maplibre-gl").Map} map */
  constructor(map) {
    this.map = map;
    this.#box.append(this.#list, this.#note);
    this.#switch.append(this.#tick, "Counts");
    this.#box.append(this.#switch);
    // The sites are drawn afresh whenever the map has moved.
    this.#tick.addEventListener("change", () => map.fire("moveend"));
    map.getContainer().append(this.#box);
  }

  /** Whether sites are to have symbols even where their buildings' colours show them. */
  get wantsSymbols() {
    return this.#tick.checked;
  }

  /**
   * @param {Record<string, unknown>[] | undefined} buildings those in view, if there is an inventory
   * @param {import("./overlays.js").Overlay[]} overlays
   * @param {boolean} hasChoice whether the buildings can stand in for their sites' symbols
   */
  show(buildings, overlays, hasChoice) {
    this.#switch.hidden = !hasChoice;
    const isClose = this.map.getZoom() >= BUILDINGS_ZOOM;
    const levels = LEVELS.toReversed().map((level) => entry(`symbol ${level}`, titleOf(level)));
    const ofBuildings = isClose
      ? [...levels, entry("swatch hollow", "Not assessed")]
      : [entry("swatch built-up", "Buildings")];
    this.#list.replaceChildren(
      ...(buildings ? ofBuildings : []),
      ...overlays.map(({ name, colour }) => entry(`swatch overlay overlay-${colour}`, name)),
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
