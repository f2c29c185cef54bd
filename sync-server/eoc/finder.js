// The calls page's address field: a combobox of matching buildings, and what is reported there.

import { paragraph } from "./elements.js";

const PAUSE_MS = 120;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {HTMLInputElement} field
 * @param {string} source the address that gives the matches, as HTML
 */
export function startFinder(field, source) {
  const [list, reported, chosen] = ["choices", "reported", "chosen"].map(part);
  const building = /** @type {HTMLInputElement} */ (part("building"));
  const hint = chosen.textContent;
  const options = () => /** @type {HTMLElement[]} */ ([...list.children]);
  let active = -1;
  let turn = 0;
  /** Settles when the list is that of what has been typed. */
  let current = Promise.resolve();

  /** @param {number} index */
  function highlight(index) {
    active = index;
    options().forEach((option, at) => (option.ariaSelected = String(at === index)));
    if (index < 0) field.removeAttribute("aria-activedescendant");
    else field.setAttribute("aria-activedescendant", options()[index].id);
  }

  /** @param {boolean} isOpen */
  function open(isOpen) {
    list.hidden = !isOpen || options().length === 0;
    field.ariaExpanded = String(!list.hidden);
    if (list.hidden) highlight(-1);
  }

  /** @param {boolean} offers whether the matches are shown, and not only the reports */
  async function look(offers) {
    const own = ++turn;
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (own !== turn) return;
    const html = await fetch(`${source}?${new URLSearchParams({ q: field.value })}`)
      .then((reply) => (reply.ok && !reply.redirected ? reply.text() : ""))
      .catch(() => "");
    if (own !== turn) return;
    const found = new DOMParser().parseFromString(html, "text/html");
    const failure = paragraph("The server did not say. You can still type the address.", "empty");
    list.replaceChildren(...(found.getElementById("choices")?.children ?? []));
    reported.replaceChildren(...(found.getElementById("reported")?.children ?? [failure]));
    highlight(-1);
    open(offers && document.activeElement === field);
  }

  /**
   * Gives whether the address is now whole.
   * @param {HTMLElement} option
   */
  function pick({ dataset }) {
    const isWhole = !("needsUnit" in dataset);
    field.value = dataset.address ?? "";
    building.value = dataset.building ?? "";
    chosen.textContent = isWhole
      ? "Picked from the list of buildings."
      : "This building has several homes. Add the caller's, as in Apt 4, if they have one.";
    open(false);
    current = look(false);
    return isWhole;
  }

  field.addEventListener("input", () => {
    building.value = "";
    chosen.textContent = hint;
    highlight(-1);
    current = look(true);
  });
  field.addEventListener("blur", () => open(false));
  field.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      void current.then(() => {
        open(document.activeElement === field);
        if (!list.hidden) highlight(Math.max(0, Math.min(active + step, options().length - 1)));
      });
    } else if (event.key === "Escape") open(false);
    else if (["Enter", "Tab"].includes(event.key) && active >= 0 && !pick(options()[active]))
      event.preventDefault();
  });
  // A click would first take the focus, and so close the list.
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const option = options().find((own) => own.contains(/** @type {Node} */ (event.target)));
    if (option) pick(option);
  });
}
