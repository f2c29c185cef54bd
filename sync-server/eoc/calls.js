// Works the calls page from the keyboard. Its form is posted and redrawn as any other is.

import { startFinder } from "./finder.js";
import { refresh } from "./live.js";

const FIELDS = "input:not([type=hidden], [readonly]), select, textarea:not([readonly]), #save";

/**
 * @param {Element} part
 * @returns {HTMLElement[]}
 */
const fieldsOf = (part) =>
  [.../** @type {NodeListOf<HTMLElement>} */ (part.querySelectorAll(FIELDS))].filter((field) =>
    field.matches(":enabled"),
  );

/** @param {HTMLFormElement} form */
export function startCalls(form) {
  const address = form.querySelector("#address");
  const output = /** @type {Element} */ (form.querySelector("[data-output]"));
  if (address instanceof HTMLInputElement) startFinder(address, `${form.action}/addresses`);
  else fieldsOf(output).at(0)?.focus();

  form.addEventListener("keydown", (event) => {
    const { key, target, repeat, isComposing, ctrlKey, metaKey } = event;
    if (key !== "Enter" || isComposing || !(target instanceof HTMLElement)) return;
    const saves = ctrlKey || metaKey;
    if (!saves && !target.matches("input, select")) return;
    event.stopPropagation();
    // The finder has taken this key, to stay where it is.
    if (event.defaultPrevented) return;
    event.preventDefault();
    if (repeat) return;
    if (saves) return form.requestSubmit(document.getElementById("save"));
    // The second of a double Enter arrives here, on the next call's page.
    if (target === address && !(/** @type {HTMLInputElement} */ (address).value)) return;
    const fields = fieldsOf(form);
    fields[fields.indexOf(target) + 1]?.focus();
  });

  // A browser would read two quick digits as one number, and keep the first answer.
  form.addEventListener("keydown", (event) => {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    if (!(target instanceof HTMLSelectElement && target.size > 1)) return;
    if (!/^\d$/.test(key) || ctrlKey || metaKey || altKey) return;
    event.preventDefault();
    if (Number(key) >= target.size) return;
    target.selectedIndex = Number(key);
    target.dispatchEvent(new Event("change", { bubbles: true }));
  });

  // The last caller's code must not be read out to this one.
  form.addEventListener("input", () => document.getElementById("receipt")?.remove());

  // A save that was refused ends with a refresh, once its faults are drawn.
  let isSaving = false;
  form.addEventListener("submit", () => (isSaving = true));
  document.addEventListener("refreshed", () => {
    if (!isSaving) return;
    isSaving = false;
    const wrong = output.querySelector(".question:has(.wrong)");
    const field = output.querySelector("[data-address-fault]")
      ? address
      : wrong && fieldsOf(wrong)[0];
    if (field instanceof HTMLElement) field.focus();
  });

  // Signing in again in another tab gives a new session, whose token this page then needs.
  addEventListener("focus", () => void refresh().catch(() => {}));
  // Back would bring a report that has been saved, whose id the next call must not have.
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted && isSaving) location.reload();
  });
}
