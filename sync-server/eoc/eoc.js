// Starts what each of the EOC's pages needs.

import { startCalls } from "./calls.js";
import { startConnect } from "./connect.js";
import { startForms } from "./forms.js";
import { startKeys } from "./keys.js";
import { followMail, localiseTimes, stayCurrent } from "./live.js";
import { startNarrowing } from "./narrow.js";
import { startWall } from "./wall.js";

/** @param {HTMLElement} container */
async function startMap(container) {
  try {
    await (await import("./map.js")).drawMap(container);
  } catch (error) {
    console.error(error);
    container.textContent = "The map could not be drawn. Reload the page; the map needs WebGL.";
  }
}

/** @param {HTMLInputElement} field a new incident's starts as the reader's own */
function offerZones(field) {
  field.list?.append(...Intl.supportedValuesOf("timeZone").map((zone) => new Option(zone)));
  if (field.closest("[data-new]"))
    field.defaultValue ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
  // An incident that is started from another is first offered that one's zone and area.
  const { from, area } = /** @type {HTMLFormElement} */ (field.form);
  from?.addEventListener("change", () => {
    const given = from.selectedOptions[0].dataset;
    [field.value, area.value] = [given.zone || field.value, given.area || area.value];
  });
}

localiseTimes(document);
startForms();
startKeys();
const zone = document.querySelector("input[data-zone]");
if (zone instanceof HTMLInputElement) offerZones(zone);
const search = document.querySelector("[data-search]");
if (search instanceof HTMLInputElement) startConnect(search);
const call = document.getElementById("call");
if (call instanceof HTMLFormElement) startCalls(call);
const narrow = document.querySelector("[data-narrow]");
if (narrow instanceof HTMLInputElement) startNarrowing(narrow);
const container = document.getElementById("map");
if (container) void startMap(container);
const editor = document.getElementById("editor");
if (editor) void import("./editor/start.js").then(({ startEditor }) => startEditor(editor));
if (document.querySelector(".wall")) startWall();
// A paper is as of one moment.
if (document.body.dataset.base && !document.querySelector("[data-still]")) void stayCurrent();
if (document.getElementById("mail")) void followMail();
