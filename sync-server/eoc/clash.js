// Shows what a colleague has changed since the page was drawn, and asks whose is to stand.

import { button, element, paragraph } from "./elements.js";

/** @typedef {{ label: string, was: string, theirs: string, mine: string | null }} Change */
/** @typedef {{ who: string | null, changes: Change[], over: string }} Clash */

/**
 * Of long texts, only the lines that are not in all three are shown.
 * @param {Change} change
 */
function row({ label, was, theirs, mine }) {
  const texts = [was, theirs, mine ?? was].map((text) => text.split("\n"));
  const isLong = texts.some((lines) => lines.length > 3);
  const isShown = (/** @type {string} */ line) =>
    !isLong || !texts.every((lines) => lines.includes(line));
  const cells = texts.map((lines) => lines.filter(isShown).join("\n").trim() || "–");
  if (theirs === was && mine !== null) cells[1] = "The same as it was";
  if (mine === null) cells[2] = "Left alone, so theirs stays";
  const name = element("th", isLong ? `${label}: the lines that differ` : label);
  name.scope = "row";
  return element("tr", name, ...cells.map((text) => element("td", text)));
}

/**
 * @param {Clash} clash
 * @param {string} goOn the label of the button that does what they had asked for
 * @returns {Promise<"mine" | "theirs" | "">} empty if they go back to their form
 */
export function choose({ who, changes }, goOn) {
  const dialog = element("dialog");
  const title = element("h2", `${who ?? "Someone else"} has changed this since you opened it`);
  title.id = "clash-title";
  const columns = ["What", "It was", "Theirs, saved", "Yours, not saved"];
  const table = element(
    "table",
    element("thead", element("tr", ...columns.map((name) => element("th", name)))),
    element("tbody", ...changes.map(row)),
  );
  const back = button("Back to what I typed", () => dialog.close(), "plain");
  back.autofocus = true;
  const choices = element(
    "div",
    back,
    button("Keep theirs, drop mine", () => dialog.close("theirs"), "plain"),
    button(goOn, () => dialog.close("mine")),
  );
  choices.className = "row";
  dialog.className = "clash card padded";
  dialog.setAttribute("aria-labelledby", title.id);
  dialog.append(title, paragraph("Nothing of yours is saved until you choose."), table, choices);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(/** @type {"mine" | "theirs" | ""} */ (dialog.returnValue));
    };
  });
}
