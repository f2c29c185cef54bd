// The editor's fields. Each has an id, by which it keeps the focus when its part is drawn again.

import { element } from "../elements.js";
import { languagesOf, put, withWords, wordsIn } from "./form.js";

/** @typedef {{ id: string, title: string, attributes: string[], meanings: Record<string, string>, needed: Record<string, string> }} Collection */
/**
 * @typedef {object} Editor
 * @property {import("./draft.js").Draft} draft
 * @property {import("./form.js").Form} form
 * @property {Collection[]} collections
 * @property {Set<string>} fresh the new questions and choices whose names still follow their words
 * @property {(edit: () => void) => void} change and then draws everything again
 * @property {(field: string, edit: () => void) => void} type the same for typing, which leaves the fields alone
 * @property {(question?: import("./form.js").Question) => void} choose with none, the form itself
 */

/**
 * @param {string} className
 * @param {...(Node | string | false | undefined)} parts
 */
export function box(className, ...parts) {
  const given = parts.filter((part) => typeof part === "string" || part instanceof Node);
  return Object.assign(element("div", ...given), { className });
}

/**
 * @param {string} legend
 * @param {...(Node | string | false | undefined)} parts
 */
export const group = (legend, ...parts) =>
  element("fieldset", element("legend", legend), box("stack", ...parts));

/**
 * @param {string} id
 * @param {string} summary
 * @param {boolean} open
 * @param {...(Node | string | false | undefined)} parts
 */
export const folded = (id, summary, open, ...parts) =>
  Object.assign(element("details", element("summary", summary), box("stack", ...parts)), {
    id,
    open,
  });

/**
 * @param {string} label
 * @param {HTMLElement} field
 */
export const labelled = (label, field) =>
  Object.assign(element("label", label, field), { className: "wide" });

/**
 * Its label is only for those who cannot see where it stands.
 * @param {string} ariaLabel
 * @param {HTMLElement} field
 */
export const named = (ariaLabel, field) => Object.assign(field, { ariaLabel });

/**
 * @param {string} id
 * @param {string} value
 * @param {(typed: string, field: HTMLInputElement | HTMLTextAreaElement) => void} onType
 */
export function text(id, value, onType, isLong = value.includes("\n")) {
  const field = Object.assign(element(isLong ? "textarea" : "input"), {
    id,
    value,
    dir: "auto",
    autocomplete: "off",
  });
  field.oninput = () => onType(field.value, field);
  return field;
}

/**
 * A value that is none of the options is shown as it is.
 * @param {string} id
 * @param {string} value
 * @param {string[][]} options each a value and its words
 * @param {(chosen: string) => void} onChoose
 */
export function menu(id, value, options, onChoose) {
  const all = options.some(([own]) => own === value) ? options : [...options, [value, value]];
  const field = element(
    "select",
    ...all.map(([own, words]) => new Option(words.slice(0, 70), own)),
  );
  return Object.assign(field, { id, value, onchange: () => onChoose(field.value) });
}

/**
 * @param {string} id
 * @param {string} label
 * @param {boolean} checked
 * @param {(isTicked: boolean) => void} onTick
 */
export function tick(id, label, checked, onTick) {
  const field = Object.assign(element("input"), {
    id,
    type: "checkbox",
    checked,
    onchange: () => onTick(field.checked),
  });
  return Object.assign(element("label", field, label), { className: "tick" });
}

/**
 * @param {string} id
 * @param {string} label
 * @param {() => void} onclick
 */
export const action = (id, label, onclick) =>
  Object.assign(element("button", label), { id, onclick, className: "plain" });

/**
 * A field for an expression, which is one member of something.
 * @param {Editor} editor
 * @param {string} id
 * @param {Record<string, any>} holder
 * @param {string} member
 */
export function expression(editor, id, holder, member, afterwards = () => {}) {
  const source = String(holder[member] ?? "");
  const write = (/** @type {string} */ typed) => {
    editor.type(id, () => put(holder, member, typed.trim()));
    afterwards();
  };
  return Object.assign(text(id, source, write, true), {
    className: "source",
    spellcheck: false,
    dir: "ltr",
  });
}

/**
 * A field for each of the form's languages, each after its label.
 * @param {Editor} editor
 * @param {string} id
 * @param {string} label
 * @param {Record<string, any>} holder
 * @param {string} member
 * @returns {[string, HTMLElement][]}
 */
export function words(editor, id, label, holder, member, alongside = () => {}) {
  const languages = languagesOf(editor.form);
  return languages.map((language, index) => {
    const write = (/** @type {string} */ typed) =>
      editor.type(`${id}-${index}`, () => {
        put(holder, member, withWords(editor.form, holder[member], language, typed));
        alongside();
      });
    const field = text(`${id}-${index}`, wordsIn(editor.form, holder[member], language), write);
    return [languages.length > 1 ? `${label}, ${language}` : label, field];
  });
}

/** @param {[string, HTMLElement][]} fields */
export const inRow = (fields) =>
  box("row", ...fields.map(([label, field]) => labelled(label, field)));

/**
 * Draws a part again, and keeps the focus, the caret and what is unfolded.
 * @param {HTMLElement} part
 * @param {Node[]} children
 */
export function refill(part, children) {
  const focused = part.contains(document.activeElement)
    ? /** @type {HTMLInputElement} */ (document.activeElement)
    : undefined;
  const unfolded = [...part.querySelectorAll("details[open]")].map(({ id }) => id);
  part.replaceChildren(...children);
  unfolded.forEach((id) => document.getElementById(id)?.setAttribute("open", ""));
  if (!focused) return;
  const heir = /** @type {HTMLInputElement | null} */ (document.getElementById(focused.id));
  (heir ?? part.querySelector("button"))?.focus({ preventScroll: true });
  if (typeof focused.selectionStart === "number" && typeof heir?.selectionStart === "number")
    heir.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}
