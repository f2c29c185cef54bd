// The form editor's page: its list, its panel and its preview, kept in step with the draft.

import { paragraph } from "../elements.js";
import { neverShown } from "./conditions.js";
import { Draft } from "./draft.js";
import { meaningless } from "./feeds.js";
import { refill } from "./fields.js";
import { languagesOf, questionsOf, wordsIn } from "./form.js";
import { adding, outline } from "./outline.js";
import { questionPanel } from "./question.js";
import { formPanel } from "./settings.js";

/** @typedef {import("./form.js").Question} Question */

/** What the editor calls the columns that faults name. */
const COLUMNS = new Map([
  ["relevant", "Show only when"],
  ["constraint", "Limits"],
  ["calculation", "Worked out as"],
  ["default", "Starts as"],
  ["list", "Choices"],
  ["label", "Wording"],
  ["name", "Name in exports"],
  ["report_name", "A report's name in lists"],
]);

/** @param {string} id */
const part = (id) => /** @type {HTMLButtonElement} */ (document.getElementById(id));

/**
 * Has the server run the saved draft on what has been tried in the preview.
 * @param {import("./form.js").Form} form
 */
function preview(form) {
  const menu = /** @type {HTMLSelectElement} */ (part("preview").querySelector("select"));
  const [languages, chosen] = [languagesOf(form), menu.value];
  if ([...menu.options].map(({ value }) => value).join() !== languages.join())
    menu.replaceChildren(...languages.map((own) => new Option(own, own, false, own === chosen)));
  menu.hidden = languages.length < 2;
  menu.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {Draft} draft */
function guardLeaving(draft) {
  addEventListener("beforeunload", (event) => void (!draft.isSaved && event.preventDefault()));
  for (const link of document.querySelectorAll("a[data-when-saved]"))
    link.addEventListener("click", async (event) => {
      event.preventDefault();
      await draft.sync();
      if (draft.isSaved) location.assign(/** @type {HTMLAnchorElement} */ (link).href);
    });
}

/** @param {Draft} draft */
function takeKeys(draft) {
  document.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    if (target instanceof Element && target.closest("#preview, dialog")) return;
    if (key === "Escape") part("chosen")?.focus();
    if (!(ctrlKey || metaKey) || !["z", "y"].includes(key.toLowerCase())) return;
    event.preventDefault();
    (shiftKey || key === "y" ? draft.redo : draft.undo)();
  });
}

/** @param {HTMLElement} page */
export async function startEditor(page) {
  const draft = new Draft(page.dataset.form ?? "");
  let chosen = /** @type {Question | undefined} */ (undefined);
  let place = -1;

  /** After a removal, an undo or a colleague's change, it is the question of the same name, or else in the same place. */
  function findChosen() {
    const all = questionsOf(draft.form);
    if (chosen && !all.includes(chosen))
      chosen =
        all.find(({ name }) => name === chosen?.name) ?? all[Math.min(place, all.length - 1)];
    place = chosen ? all.indexOf(chosen) : -1;
  }

  function drawNotes() {
    findChosen();
    const faults = draft.faults.filter(({ name }) => name === chosen?.name);
    part("faults").replaceChildren(
      ...faults.map(({ column, message }) => {
        const place = column.startsWith("eei.") ? "What its reports count as" : COLUMNS.get(column);
        return paragraph(`${place ?? column}: ${message.replace(", in damage.damage", "")}`);
      }),
    );
    const cautions = [...draft.cautions, ...meaningless(draft.form), ...neverShown(draft.form)];
    part("cautions").replaceChildren(...cautions.map((own) => paragraph(own, "notice")));
    part("form-title").textContent = wordsIn(draft.form, draft.form.title);
    [part("undo").disabled, part("redo").disabled] = [!draft.done.length, !draft.undone.length];
    const hadFocus = part("outline").contains(document.activeElement);
    part("outline").replaceChildren(...outline(editor, chosen));
    if (hadFocus) part("chosen").focus();
  }

  function draw() {
    findChosen();
    const fields = chosen ? questionPanel(editor, chosen) : formPanel(editor);
    refill(
      part("panel"),
      fields.filter((field) => field instanceof Node),
    );
    drawNotes();
  }

  /** @type {import("./fields.js").Editor} */
  const editor = {
    draft,
    get form() {
      return draft.form;
    },
    collections: JSON.parse(page.dataset.collections ?? "[]"),
    fresh: new Set(),
    change(edit) {
      draft.change(edit);
      draw();
    },
    type: (field, edit) => draft.change(edit, field && `${place} ${field}`),
    choose(question) {
      chosen = question;
      draw();
      part("chosen").scrollIntoView({ block: "nearest" });
    },
  };

  draft.addEventListener("edited", drawNotes);
  draft.addEventListener("replaced", draw);
  draft.addEventListener("checked", () => (drawNotes(), preview(draft.form)));
  draft.addEventListener("told", () => {
    const { words, isWrong } = draft.status;
    Object.assign(part("saving"), {
      textContent: words,
      className: `wide ${isWrong ? "wrong" : "muted"}`,
    });
  });
  [part("undo").onclick, part("redo").onclick] = [draft.undo, draft.redo];
  part("clear").onclick = () => {
    part("preview").querySelector("[data-output]")?.replaceChildren();
    preview(draft.form);
  };
  guardLeaving(draft);
  takeKeys(draft);
  const offerAdding = () => part("adding").append(...adding(editor, () => chosen));
  draft.addEventListener("replaced", offerAdding, { once: true });
  await draft.sync();
  await draft.keepInSync();
}
