// Works a queue from the keyboard. A key presses the button with that `data-key`.

/**
 * @param {string} selector
 * @returns {HTMLInputElement[]}
 */
const all = (selector) => [
  .../** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(selector)),
];

const ticks = () => all("[data-rows] input[type=checkbox]");

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { target, ctrlKey, metaKey, altKey, repeat } = event;
  if (!(target instanceof HTMLElement) || ctrlKey || metaKey || altKey) return;
  if (target.matches("dialog *, select, textarea, input:not([type=checkbox], [type=radio])"))
    return;
  const key = event.key.toLowerCase();
  const rows = all("[data-rows] li[id]");
  const index = rows.findIndex((row) => row.contains(target));
  const row = index < 0 ? undefined : rows[index];
  const tick = row && ticks().find((box) => row.contains(box));

  if (key === "j" || key === "k") rows[Math.max(0, index + (key === "j" ? 1 : -1))]?.focus();
  else if (key === "x") tick?.click();
  else if (key === "enter" && target === row) row.querySelector("a")?.click();
  else if (!repeat) {
    const buttons = all("[data-key]").filter((button) => button.dataset.key === key);
    const button = buttons.find((own) => row?.contains(own) || !own.closest("[data-rows]"));
    if (!button || button.form?.ariaBusy) return;
    if (tick && button.form === tick.form && !ticks().some((box) => box.checked))
      tick.checked = true;
    button.click();
  }
}

export function startKeys() {
  if (!document.querySelector("[data-rows]")) return;
  document.addEventListener("keydown", onKey);
  const [everything] = all("[data-all]");
  everything?.addEventListener("change", () =>
    ticks().forEach((box) => (box.checked = everything.checked)),
  );
}
