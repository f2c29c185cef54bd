// The list of a form's questions, and the way to add one.

import { element } from "../elements.js";
import { action, menu, named } from "./fields.js";
import { called, choicesOf, flatten, insert, languagesOf, move, wordsIn } from "./form.js";
import { newQuestion, STARTS } from "./kinds.js";
import { remove } from "./question.js";

/** @typedef {import("./fields.js").Editor} Editor */
/** @typedef {import("./form.js").Question} Question */

/**
 * @param {string} words
 * @param {string} className
 */
const mark = (words, className = "muted") => Object.assign(element("span", words), { className });

/**
 * @param {Editor} editor
 * @param {Question} [question]
 */
function marks({ form, draft }, question) {
  const faults = draft.faults.filter(({ name }) => name === question?.name);
  const worded = question?.label
    ? [question, ...(choicesOf(form, question)?.slice(0, 100) ?? [])]
    : [];
  const lacks = (/** @type {string} */ language) =>
    worded.some(({ label }) => label && !wordsIn(form, label, language));
  const notes = [
    question?.required && "required",
    question?.private && "private",
    question?.relevant && "conditional",
    question?.type === "calculate" && "worked out",
    languagesOf(form).some(lacks) && "not translated",
  ].filter(Boolean);
  const fault = faults.some(({ isFatal }) => isFatal) ? "Fault" : "Warning";
  return [...(faults.length ? [mark(fault, "flag")] : []), mark(notes.join(", "))];
}

/**
 * Only the chosen line is in the order of Tab, and arrows lead to the others.
 * @param {Editor} editor
 * @param {Question} [chosen]
 */
export function outline(editor, chosen) {
  const { form } = editor;
  const all = [{ question: undefined, depth: 0 }, ...flatten(form)];
  return all.map(({ question, depth }, index) => {
    const line = element(
      "button",
      mark(question ? called(form, question) : "The form", "words"),
      ...marks(editor, question),
    );
    Object.assign(line, { dir: "auto", tabIndex: -1, onclick: () => editor.choose(question) });
    if (question === chosen)
      Object.assign(line, { id: "chosen", ariaCurrent: "true", tabIndex: 0 });
    line.style.paddingInlineStart = `${0.7 + depth}rem`;
    line.onkeydown = (event) => {
      const step = /** @type {Record<string, -1 | 1>} */ ({ ArrowUp: -1, ArrowDown: 1 })[event.key];
      if (step && event.altKey && question) editor.change(() => move(form, question, step));
      else if (step) editor.choose((all[index + step] ?? all[index]).question);
      else if (event.key === "Delete" && question) remove(editor, question);
      else if (event.key === "Enter")
        document.getElementById(question ? "label-0" : "title-0")?.focus();
      else return;
      event.preventDefault();
    };
    return element("li", line);
  });
}

/**
 * @param {Editor} editor
 * @param {() => Question | undefined} chosen
 */
export function adding(editor, chosen) {
  const kind = named(
    "Kind of new question",
    menu("start", "yes_no", STARTS, () => {}),
  );
  const add = () => {
    const after = chosen();
    editor.change(() => {
      const question = newQuestion(editor.form, /** @type {HTMLSelectElement} */ (kind).value);
      insert(editor.form, question, after);
      editor.fresh.add(question.name);
      editor.choose(question);
    });
    document.getElementById("label-0")?.focus();
  };
  return [
    kind,
    Object.assign(action("add", "Add question", add), {
      className: "",
      title: "It goes after the one that is chosen",
    }),
  ];
}
