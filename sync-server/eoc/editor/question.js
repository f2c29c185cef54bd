// The panel for one question.

import { element } from "../elements.js";
import { choicesPart } from "./choices.js";
import { limitsPart, shownPart } from "./conditions.js";
import { neededFrom, stopFeeding } from "./feeds.js";
import {
  action,
  box,
  expression,
  folded,
  inRow,
  labelled,
  menu,
  text,
  tick,
  words,
} from "./fields.js";
import {
  called,
  hasChoices,
  holdsQuestions,
  move,
  nameFrom,
  put,
  questionsOf,
  reads,
  rename,
  takeOut,
} from "./form.js";
import { giveList, TYPES } from "./kinds.js";

/** @typedef {import("./fields.js").Editor} Editor */
/** @typedef {import("./form.js").Question} Question */

const FACTS = [
  ["", "Nothing"],
  ["building-address", "Its address"],
  ["building-unit", "Its unit"],
  ["building-city", "Its town"],
  ["building-parcel", "Its parcel"],
  ["building-id", "Its id"],
  ["building-use", "Its use"],
  ["building-units", "Its number of homes"],
  ["building-year-built", "The year it was built"],
  ["building-flood-zone", "Its flood zone"],
  ["building-primary-residence", "Whether it is a primary residence"],
  ["building-place", "Its place"],
  ["building-value", "Its value, if phones may hold that"],
  ["building-owner", "Its owner, if that is allowed and this is private"],
];

const EXPRESSIONS = [
  ["default", "Starts as"],
  ["calculation", "Worked out as"],
  ["choice_filter", "Offers only the choices where"],
  ["appearance", "Appearance"],
];

/**
 * Asks first if the declaration or other questions rest on it.
 * @param {Editor} editor
 * @param {Question} question
 */
export function remove(editor, question) {
  const { form } = editor;
  const [going, all] = [[question, ...questionsOf(question)], questionsOf(form)];
  const readersOf = (/** @type {Question[]} */ some) =>
    all.filter((own) => !some.includes(own) && reads({ ...own, questions: [] }, some));
  let behind = going;
  for (let more = going; more.length; behind = [...behind, ...more])
    more = readersOf(behind).filter((own) => reads(own.calculation, behind));
  const [needed, readers] = [neededFrom(editor, behind), readersOf(going)];
  const warnings = [
    needed.length > 0 && `The declaration needs it for ${needed.join(", ")}.`,
    readers.length > 0 &&
      `These depend on it, and will need mending: ${readers.map((own) => called(form, own)).join("; ")}.`,
  ].filter(Boolean);
  if (warnings.length && !confirm(`${warnings.join(" ")} Remove it anyway?`)) return;
  const heir = all[all.indexOf(question) + going.length] ?? all[all.indexOf(question) - 1];
  editor.change(() => {
    takeOut(form, question);
    stopFeeding(form, going);
    for (const { list = "" } of going) {
      const isUsed =
        questionsOf(form).some((own) => own.list === list) ||
        JSON.stringify([form.questions, form.feeds]).includes(`'${list}'`);
      if (form.lists && !isUsed) Reflect.deleteProperty(form.lists, list);
    }
    put(form, "lists", form.lists);
  });
  editor.choose(heir);
}

/**
 * A tick, or a field if it holds an expression.
 * @param {Editor} editor
 * @param {Question} question
 * @param {"required" | "private" | "carry_over"} member
 * @param {string} label
 * @param {true | string} yes
 */
function flag(editor, question, member, label, yes) {
  const value = question[member];
  if (value && value !== yes)
    return labelled(`${label}, by an expression`, expression(editor, member, question, member));
  return tick(member, label, Boolean(value), (isTicked) =>
    editor.change(() => put(question, member, isTicked && yes)),
  );
}

/**
 * @param {Editor} editor
 * @param {Question} question
 */
function factMenu(editor, question) {
  const looks = () => (question.appearance ?? "").split(/\s+/).filter(Boolean);
  const isFact = (/** @type {string} */ word) => word.startsWith("building-");
  const choose = (/** @type {string} */ fact) =>
    editor.change(() =>
      put(
        question,
        "appearance",
        [...looks().filter((own) => !isFact(own)), fact].join(" ").trim(),
      ),
    );
  return labelled(
    "Filled from the building with",
    menu("fact", looks().find(isFact) ?? "", FACTS, choose),
  );
}

/**
 * @param {Editor} editor
 * @param {Question} question
 */
function typeMenu(editor, question) {
  const choose = (/** @type {string} */ type) =>
    editor.change(() => {
      question.type = type;
      if (!hasChoices(question))
        ["list", "choice_filter"].forEach((member) => put(question, member, ""));
      else if (!question.list) giveList(editor.form, question, []);
    });
  const types = holdsQuestions(question)
    ? [
        ["group", "Group"],
        ["repeat", "Repeat"],
      ]
    : TYPES;
  return labelled("Kind", menu("type", question.type, types, choose));
}

/**
 * @param {Editor} editor
 * @param {Question} question
 */
export function questionPanel(editor, question) {
  const { form, fresh } = editor;
  const others = () =>
    questionsOf(form)
      .filter((own) => own !== question)
      .map(({ name }) => name);
  const name = text("name", question.name, (typed, field) => {
    const isUsable = /^[\p{L}_][\p{L}\d_.-]*$/u.test(typed) && !others().includes(typed);
    field.setCustomValidity(
      isUsable ? "" : "Give one word that starts with a letter, and that no other question has.",
    );
    if (!field.reportValidity()) return;
    fresh.delete(question.name);
    editor.type("name", () => rename(form, question, typed));
  });
  const follow = () => {
    if (!fresh.delete(question.name)) return;
    rename(form, question, (name.value = nameFrom(called(form, question), others())));
    fresh.add(question.name);
  };
  const isAsked = !holdsQuestions(question) && !["note", "calculate"].includes(question.type);
  const more = EXPRESSIONS.filter(([member]) => member !== "choice_filter" || hasChoices(question));
  return [
    box(
      "heading",
      element("h2", holdsQuestions(question) ? "Group" : "Question"),
      box(
        "row",
        action("up", "Move up", () => editor.change(() => move(form, question, -1))),
        action("down", "Move down", () => editor.change(() => move(form, question, 1))),
        action("remove", "Remove", () => remove(editor, question)),
      ),
    ),
    Object.assign(box("wrong"), { id: "faults", role: "status" }),
    inRow(words(editor, "label", "Wording", question, "label", follow)),
    inRow(words(editor, "hint", "Hint", question, "hint")),
    box(
      "row",
      typeMenu(editor, question),
      labelled("Name in exports", Object.assign(name, { className: "source" })),
    ),
    hasChoices(question) && choicesPart(editor, question),
    box(
      "row flags",
      isAsked && flag(editor, question, "required", "Required", true),
      flag(editor, question, "private", "Private", true),
      isAsked && flag(editor, question, "carry_over", "Carried over to the next report", "."),
    ),
    isAsked && factMenu(editor, question),
    shownPart(editor, question),
    isAsked && limitsPart(editor, question),
    folded(
      "more",
      "More",
      question.type === "calculate",
      ...more.map(([member, label]) =>
        labelled(label, expression(editor, member, question, member)),
      ),
    ),
  ];
}
