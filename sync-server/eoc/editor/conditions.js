// "Show only when" and limits, as menus with the expression beside them.

import { paragraph } from "../elements.js";
import {
  action,
  box,
  expression,
  folded,
  group,
  inRow,
  labelled,
  menu,
  named,
  refill,
  text,
  words,
} from "./fields.js";
import {
  called,
  choicesOf,
  holdsQuestions,
  isNumber,
  isSpanish,
  languagesOf,
  put,
  questionsOf,
  withWords,
  wordsIn,
} from "./form.js";
import { canNeverHold, readRules, reference, rule, writeRules } from "./logic.js";

/** @typedef {import("./fields.js").Editor} Editor */
/** @typedef {import("./form.js").Question} Question */
/**
 * What a rule can be about.
 * @typedef {object} Subject
 * @property {string} source
 * @property {string} words
 * @property {string[][]} tests each with its words
 * @property {string[][]} [values] if it has only these
 * @property {boolean} isQuoted
 */

const IS = [
  ["=", "is"],
  ["!=", "is not"],
];
const SIZES = [
  [">=", "is at least"],
  [">", "is more than"],
  ["<=", "is at most"],
  ["<", "is less than"],
];
const HAS = [
  ["has", "includes"],
  ["lacks", "does not include"],
];
const DAYS = [
  ["<=", "is no later than"],
  [">=", "is no earlier than"],
];
/** @type {Record<string, Record<string, string>>} */
const LIMITS = {
  en: {
    start: "It must be",
    ">=": "at least",
    ">": "more than",
    "<=": "at most",
    "<": "less than",
    and: "and",
    or: "or",
  },
  es: {
    start: "Debe ser",
    ">=": "al menos",
    ">": "más de",
    "<=": "como máximo",
    "<": "menos de",
    and: "y",
    or: "o",
  },
};

/**
 * The answers on which a question can depend, with the nearest before it first.
 * @param {Editor} editor
 * @param {Question} question
 * @returns {Subject[]}
 */
function answersFor({ form }, question) {
  const [all, inside] = [questionsOf(form), [question, ...questionsOf(question)]];
  const at = all.indexOf(question);
  const others = [...all.slice(0, at).reverse(), ...all.slice(at)].filter(
    (own) => !inside.includes(own) && !holdsQuestions(own) && own.type !== "note",
  );
  return others.map((own) => {
    const choices = choicesOf(form, own)?.map((choice) => [choice.name, called(form, choice)]);
    const isSeveral = own.type === "select_multiple";
    return {
      source: reference(own),
      words: called(form, own),
      tests: isSeveral ? HAS : isNumber(own) ? [...SIZES, ...IS] : IS,
      values: choices && (isSeveral ? choices : [...choices, ["", "blank"]]),
      isQuoted: !isNumber(own),
    };
  });
}

/**
 * @param {Question} question
 * @returns {Subject[]}
 */
function limitsFor(question) {
  const sized = (/** @type {string} */ source, /** @type {string} */ words) => [
    { source, words, tests: SIZES, isQuoted: false },
  ];
  if (isNumber(question)) return sized(".", "The number");
  if (question.type === "text") return sized("string-length(.)", "Its length");
  if (question.type === "select_multiple") return sized("count-selected(.)", "The number chosen");
  const today = {
    source: ".",
    words: "The date",
    tests: DAYS,
    values: [["today()", "today"]],
    isQuoted: false,
  };
  return question.type === "date" ? [today] : [];
}

/** @param {Subject} subject */
const firstRule = ({ source, tests, values, isQuoted }) =>
  rule(source, tests[0][0], values?.[0]?.[0] ?? (isQuoted ? "" : "0"), isQuoted);

/**
 * Says a number's limits in the message for breaking them, in each language where nobody has written another.
 * @param {Editor} editor
 * @param {Question} question
 * @param {...import("./logic.js").Rules} versions as they were, and as they are
 */
function wordLimits({ form }, question, ...versions) {
  if (!isNumber(question)) return;
  languagesOf(form).forEach((language, index) => {
    const said = isSpanish(language) ? LIMITS.es : index ? undefined : LIMITS.en;
    if (!said) return;
    const [old, now] = versions.map(({ joiner, rules }) => {
      const parts = rules.map(({ test, value }) => `${said[test]} ${value}`);
      return parts.length ? `${said.start} ${parts.join(` ${said[joiner]} `)}.` : "";
    });
    if (![old, ""].includes(wordsIn(form, question.constraint_message, language))) return;
    put(
      question,
      "constraint_message",
      withWords(form, question.constraint_message, language, now),
    );
    Object.assign(document.getElementById(`message-${index}`) ?? {}, { value: now });
  });
}

/** A sentence for each question that its conditions never show. */
export const neverShown = (/** @type {import("./form.js").Form} */ form) =>
  questionsOf(form)
    .filter(({ relevant }) => canNeverHold(readRules(relevant ?? "") ?? { joiner: "", rules: [] }))
    .map((own) => `“${called(form, own)}” is never shown, since its conditions cannot all hold.`);

/**
 * @param {Editor} editor
 * @param {Question} question
 * @param {"relevant" | "constraint"} member
 * @param {Subject[]} subjects
 * @param {string} noun what one rule is called
 */
function builder(editor, question, member, subjects, noun) {
  const menus = box("stack");
  const source = expression(editor, member, question, member, draw);
  const subjectOf = (/** @type {string} */ wanted) => subjects.find((own) => own.source === wanted);

  /** Only what the menus would show truly. */
  function read() {
    const all = readRules(question[member] ?? "");
    const fits = (/** @type {import("./logic.js").Rule} */ { subject, test }) =>
      subjectOf(subject)?.tests.some(([own]) => own === test);
    return all?.rules.every(fits) ? all : undefined;
  }

  function draw() {
    const all = read();
    if (!all)
      return refill(menus, [
        paragraph("The menus cannot show this expression, so it is kept as it is.", "muted"),
      ]);
    const save = (field = "") => {
      // "Major" and then "Destroyed", of one question, can only mean either.
      if (
        canNeverHold(all) &&
        all.rules.every(({ test, subject }) => test === "=" && subject === all.rules[0].subject)
      )
        all.joiner = "or";
      editor.type(field, () => {
        const [old, isLimit] = [read(), member === "constraint"];
        put(question, member, writeRules(all));
        if (isLimit && old) wordLimits(editor, question, old, all);
      });
      source.value = question[member] ?? "";
      if (!field) draw();
    };
    const rows = all.rules.map((own, index) => {
      const [id, label] = [`${member}-${index}`, `${noun} ${index + 1}`];
      const subject = /** @type {Subject} */ (subjectOf(own.subject));
      const set = (/** @type {{ test?: string, value?: string }} */ changes, field = "") => {
        const { test, value } = { ...all.rules[index], ...changes };
        all.rules[index] = rule(subject.source, test, value, subject.isQuoted);
        save(field);
      };
      const turn = (/** @type {string} */ chosen) => {
        all.rules[index] = firstRule(/** @type {Subject} */ (subjectOf(chosen)));
        save();
      };
      const typed = text(`${id}-value`, own.value, (value, field) => {
        field.setCustomValidity(
          subject.isQuoted || /^(-?\d*\.?\d*)$/.test(value) ? "" : "Give a number, with no commas.",
        );
        const number = value && String(Number(value) || 0);
        if (field.reportValidity()) set({ value: subject.isQuoted ? value : number }, field.id);
      });
      const value = subject.values
        ? menu(typed.id, own.value, subject.values, (value) => set({ value }))
        : Object.assign(typed, { placeholder: "blank" });
      return box(
        "rule-row",
        named(
          `${label}: about`,
          menu(
            `${id}-subject`,
            own.subject,
            subjects.map((one) => [one.source, one.words]),
            turn,
          ),
        ),
        named(
          `${label}: test`,
          menu(`${id}-test`, own.test, subject.tests, (test) => set({ test })),
        ),
        named(`${label}: value`, value),
        named(
          `Remove ${label.toLowerCase()}`,
          action(`${id}-remove`, "×", () => (all.rules.splice(index, 1), save())),
        ),
      );
    });
    const add = () => {
      all.rules.push(firstRule(subjects[0]));
      save();
      document.getElementById(`${member}-${rows.length}-subject`)?.focus();
    };
    const joiners = [
      ["and", "All must hold"],
      ["or", "Any one is enough"],
    ];
    const joiner = menu(
      `${member}-joiner`,
      all.joiner,
      joiners,
      (chosen) => ((all.joiner = chosen), save()),
    );
    const adding =
      subjects.length > 0 && action(`${member}-add`, `Add a ${noun.toLowerCase()}`, add);
    refill(menus, [...rows, box("row", adding, rows.length > 1 && named(`${noun}s`, joiner))]);
  }

  draw();
  const label = `${noun}s as an expression`;
  return [menus, folded(`${member}-source`, "Expression", !read(), labelled(label, source))];
}

/**
 * @param {Editor} editor
 * @param {Question} question
 */
export const shownPart = (editor, question) =>
  group(
    "Show only when",
    ...builder(editor, question, "relevant", answersFor(editor, question), "Condition"),
  );

/**
 * @param {Editor} editor
 * @param {Question} question
 */
export function limitsPart(editor, question) {
  const subjects = limitsFor(question);
  if (!subjects.length && !question.constraint) return;
  const message = inRow(
    words(editor, "message", "Said when a limit is broken", question, "constraint_message"),
  );
  return group("Limits", ...builder(editor, question, "constraint", subjects, "Limit"), message);
}
