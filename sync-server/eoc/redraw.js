// Brings part of a page up to date in place, so that focus, caret, scroll and open menus stay.

import { Idiomorph } from "./idiomorph.esm.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Field */

const FIELDS = "input:not([type=hidden]), textarea, select";
const TYPED_IN = "textarea, select, input:not([type=checkbox], [type=radio], [type=file])";

/** What each field held when its form was last answered, until it is next redrawn. */
const sent = /** @type {WeakMap<Field, string>} */ (new WeakMap());

/** The forms that have been saved and not yet redrawn. */
const justSaved = /** @type {WeakSet<Node>} */ (new WeakSet());

/** @param {Element} part */
const fieldsOf = (part) => /** @type {Field[]} */ ([...part.querySelectorAll(FIELDS)]);

/** @param {Field} field */
const isTick = (field) => field.type === "checkbox" || field.type === "radio";

/** @param {Field} field */
const held = (field) => ("checked" in field && isTick(field) ? String(field.checked) : field.value);

/** @param {Field} field */
function drawn(field) {
  if (field instanceof HTMLSelectElement) {
    const options = [...field.options];
    return (options.find((option) => option.defaultSelected) ?? options.at(0))?.value ?? "";
  }
  return "checked" in field && isTick(field) ? String(field.defaultChecked) : field.defaultValue;
}

/** @param {Field} field */
const isChanged = (field) => held(field) !== (sent.get(field) ?? drawn(field));

/** Whether leaving the page would lose something that was typed. */
export const hasUnsaved = () =>
  document.querySelector("[data-unsaved]") !== null ||
  [...document.querySelectorAll("form[data-act]")].flatMap(fieldsOf).some(isChanged);

/**
 * Notes what a form holds as it is posted. Call the result once the server has taken that.
 * @param {HTMLFormElement} form
 */
export function noteSending(form) {
  const values = new Map(fieldsOf(form).map((field) => [field, held(field)]));
  return () => {
    values.forEach((value, field) => sent.set(field, value));
    justSaved.add(form);
  };
}

/** @param {HTMLFormElement} form */
export function clear(form) {
  form.reset();
  fieldsOf(form).forEach((field) => sent.delete(field));
}

/**
 * Such a form is left whole, so that it goes on saying which values its author has seen.
 * @param {Node} node
 */
function isBeingEdited(node) {
  if (!(node instanceof HTMLFormElement) || justSaved.has(node)) return false;
  const isEntered = (/** @type {Field} */ field) =>
    field === document.activeElement && field.matches(TYPED_IN);
  return fieldsOf(node).some((field) => isChanged(field) || isEntered(field));
}

/**
 * What a control would do, by which it is known to be the same one after a redraw.
 * @param {Element | null} control
 */
function purposeOf(control) {
  if (control instanceof HTMLAnchorElement) return control.href;
  if (!(control instanceof HTMLButtonElement)) return "";
  const about = control.form?.querySelector("[name=report], [name=name], [name=role]");
  const subject = about?.getAttribute("value")?.split("@")[0];
  return [control.form?.getAttribute("action"), subject, control.name, control.value].join(" ");
}

/**
 * Gives `part` the content of `next`. False if something was left as it was, because it is in use.
 * @param {Element} part
 * @param {Element} next
 */
export function redraw(part, next) {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const purpose = purposeOf(focused);
  const row = focused?.closest("li[id]");
  const place = row ? [...part.querySelectorAll("li[id]")].indexOf(row) : -1;
  const kept = new Set(/** @type {Node[]} */ (fieldsOf(part).filter(isChanged)));
  if (part.matches("select:focus")) return part.isEqualNode(next);
  const choice = part instanceof HTMLSelectElement && isChanged(part) ? part.value : undefined;
  let isWhole = true;

  Idiomorph.morph(part, next, {
    callbacks: {
      beforeNodeMorphed(/** @type {Node} */ old, /** @type {Node} */ fresh) {
        if (isBeingEdited(old)) isWhole &&= old.isEqualNode(fresh);
        else if (!kept.has(old)) return true;
        else if (old instanceof HTMLInputElement && isTick(old)) {
          // A tick vouches for its row as it was, so it does not outlive a change to that row.
          if (old.value !== /** @type {HTMLInputElement} */ (fresh).value) kept.delete(old);
          return true;
        }
        return false;
      },
      beforeNodeRemoved(/** @type {Node} */ old) {
        const forms = old instanceof Element ? [old, ...old.querySelectorAll("form")] : [];
        const isTypedIn = (/** @type {Element} */ form) =>
          form instanceof HTMLFormElement &&
          fieldsOf(form).some((own) => !isTick(own) && kept.has(own));
        const stays = forms.some(isTypedIn);
        isWhole &&= !stays;
        return !stays;
      },
      beforeAttributeUpdated(/** @type {string} */ name, /** @type {Element} */ element) {
        const isReaders = name === "open" || name === "aria-busy";
        return !isReaders && !(name === "checked" && kept.has(element));
      },
      afterNodeMorphed(/** @type {Node} */ old) {
        sent.delete(/** @type {Field} */ (old));
        justSaved.delete(old);
      },
    },
  });

  if (choice !== undefined) Object.assign(part, { value: choice });
  // Enter must never press a button that has come to be about something else.
  if (focused instanceof HTMLElement && purposeOf(focused) !== purpose) focused.blur();
  if (row && !part.contains(document.activeElement)) {
    const rows = part.querySelectorAll("li[id]");
    const heir = document.getElementById(row.id) ?? rows[Math.min(place, rows.length - 1)];
    if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
  }
  return isWhole;
}
