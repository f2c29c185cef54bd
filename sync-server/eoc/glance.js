// A popup on the map with one site's photo and level.

import { localiseTimes } from "./live.js";
import { Popup } from "./maplibre-gl.mjs";

/**
 * @param {import("maplibre-gl").Map} map
 * @param {import("maplibre-gl").LngLat} at
 * @param {{ building: string } | { report: string }} subject
 */
export async function showGlance(map, at, subject) {
  const content = Object.assign(document.createElement("div"), { className: "glance" });
  const address = `${document.body.dataset.base}/glance?${new URLSearchParams(subject)}`;
  const response = await fetch(address).catch(() => undefined);
  if (response?.ok && !response.redirected) content.innerHTML = await response.text();
  else content.textContent = "This could not be read from the server. Reload the page.";
  localiseTimes(content);
  new Popup({ closeButton: false, maxWidth: "18rem" })
    .setLngLat(at)
    .setDOMContent(content)
    .addTo(map);
}
