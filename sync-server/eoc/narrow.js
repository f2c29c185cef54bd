// Hides the rows of a long table that lack what is typed in a field.

/** @param {HTMLInputElement} field names the table's container in `data-narrow` */
export function startNarrowing(field) {
  function narrow() {
    const wanted = field.value.trim().toLowerCase();
    for (const row of document.querySelectorAll(`#${field.dataset.narrow} tbody tr`)) {
      const names = [...row.children].slice(0, 2).map((cell) => cell.textContent);
      row.toggleAttribute("hidden", !names.join(" ").toLowerCase().includes(wanted));
    }
  }
  field.addEventListener("input", narrow);
  document.addEventListener("refreshed", narrow);
  narrow();
}
