// A question's choices.

import { paragraph } from "../elements.js";
import { action, box, group, named, text, words } from "./fields.js";
import { called, choicesOf, nameFrom, questionsOf, rewrite } from "./form.js";
import { giveList } from "./kinds.js";
import { quoted, reference } from "./logic.js";

/** @typedef {import("./fields.js").Editor} Editor */
/** @typedef {import("./form.js").Question} Question */
/** @typedef {import("./form.js").Choice} Choice */

const MOST_SHOWN = 100;

/**
 * Conditions on the choice follow it.
 * @param {import("./form.js").Form} form
 * @param {Question[]} askers the questions that offer it
 * @param {Choice} choice
 * @param {string} name
 */
function renameChoice(form, askers, choice, name) {
  for (const question of askers) {
    for (const test of [" = ", " != ", ", "]) {
      const [old, fresh] = [choice.name, name].map(
        (own) => `${reference(question)}${test}${quoted(own)}`,
      );
      rewrite(form, (source) => source.split(old).join(fresh));
    }
    if (question.default === choice.name) question.default = name;
  }
  choice.name = name;
}

/**
 * @param {Editor} editor
 * @param {Question[]} askers
 * @param {Choice[]} choices
 * @param {number} index
 */
function row(editor, askers, choices, index) {
  const [choice, id, label] = [choices[index], `choice-${index}`, `Choice ${index + 1}`];
  const others = () => choices.filter((own) => own !== choice).map(({ name }) => name);
  const key = () => `${askers[0].list} ${choice.name}`;
  const name = text(`${id}-name`, choice.name, (typed, field) => {
    const isUsable = /^[^\s'"]+$/.test(typed) && !others().includes(typed);
    field.setCustomValidity(isUsable ? "" : "Give one word that no other choice has.");
    if (!field.reportValidity()) return;
    editor.fresh.delete(key());
    editor.type(field.id, () => renameChoice(editor.form, askers, choice, typed));
  });
  const follow = () => {
    if (!editor.fresh.delete(key())) return;
    name.value = nameFrom(called(editor.form, choice), others(), "choice");
    renameChoice(editor.form, askers, choice, name.value);
    editor.fresh.add(key());
  };
  const step = (
    /** @type {number} */ by,
    /** @type {string} */ way,
    /** @type {string} */ arrow,
  ) => {
    const moved = action(`${id}-${way}`, arrow, () => {
      if (!choices[index + by]) return;
      editor.change(() => choices.splice(index + by, 0, ...choices.splice(index, 1)));
      document.getElementById(`choice-${index + by}-${way}`)?.focus();
    });
    return named(`Move ${label.toLowerCase()} ${way}`, moved);
  };
  return box(
    "choice-row",
    ...words(editor, `${id}-label`, label, choice, "label", follow).map(([own, field]) =>
      named(own, Object.assign(field, { placeholder: own })),
    ),
    named(
      `Name of ${label.toLowerCase()} in exports`,
      Object.assign(name, { className: "source", title: "Its name in exports" }),
    ),
    step(-1, "up", "↑"),
    step(1, "down", "↓"),
    named(
      `Remove ${label.toLowerCase()}`,
      action(`${id}-remove`, "×", () => editor.change(() => choices.splice(index, 1))),
    ),
  );
}

/**
 * @param {Editor} editor
 * @param {Question} question
 */
export function choicesPart(editor, question) {
  const { form } = editor;
  const choices = choicesOf(form, question);
  if (!choices)
    return group(
      "Choices",
      paragraph(`They come from ${question.list}, and cannot be changed here.`, "muted"),
    );
  const askers = questionsOf(form).filter(({ list }) => list === question.list);
  const add = () => {
    const name = nameFrom(
      "choice",
      choices.map((own) => own.name),
    );
    editor.fresh.add(`${question.list} ${name}`);
    editor.change(() => choices.push({ name }));
    document.getElementById(`choice-${choices.length - 1}-label-0`)?.focus();
  };
  const part = () => editor.change(() => giveList(form, question, structuredClone(choices)));
  const sharers = askers.filter((own) => own !== question).map((own) => `“${called(form, own)}”`);
  return group(
    "Choices",
    sharers.length > 0 &&
      box(
        "notice row",
        paragraph(
          `A change to these also changes ${sharers[0]}${sharers.length > 1 ? ` and ${sharers.length - 1} more` : ""}.`,
          "wide",
        ),
        action("own-choices", "Give this question its own", part),
      ),
    ...choices.slice(0, MOST_SHOWN).map((_, index) => row(editor, askers, choices, index)),
    choices.length >= MOST_SHOWN
      ? paragraph(
          `It has ${choices.length}. Change any after the first ${MOST_SHOWN} in the XLSForm.`,
          "muted",
        )
      : box("row", action("add-choice", "Add a choice", add)),
  );
}
