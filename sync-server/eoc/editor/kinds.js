// The kinds of question that the editor offers, and what a new one of each starts as.

import {
  hasChoices,
  isSpanish,
  languagesOf,
  nameFrom,
  put,
  questionsOf,
  withWords,
} from "./form.js";
import { reference } from "./logic.js";

/** @typedef {import("./form.js").Form} Form */
/** @typedef {import("./form.js").Question} Question */

/** XLSForm's types, each with its name in the editor. */
export const TYPES = [
  ["text", "Text"],
  ["select_one", "Choose one"],
  ["select_multiple", "Choose several"],
  ["integer", "Whole number"],
  ["decimal", "Number"],
  ["date", "Date"],
  ["time", "Time"],
  ["image", "Photos"],
  ["geopoint", "Place"],
  ["geotrace", "Line on the map"],
  ["geoshape", "Area on the map"],
  ["barcode", "Barcode"],
  ["note", "Note to read"],
  ["calculate", "Worked out, not shown"],
];

export const STARTS = [
  ["yes_no", "Yes or no"],
  ...TYPES,
  ["money", "Amount in dollars"],
  ["level", "Level of damage"],
  ["group", "Group of questions"],
  ["repeat", "Questions that repeat"],
];

/** Each is a name, and its words in English and Spanish. */
const YES_NO = [
  ["yes", "Yes", "Sí"],
  ["no", "No", "No"],
];
export const LEVELS = [
  ["none", "No damage", "Sin daños"],
  ["affected", "Affected", "Afectado"],
  ["minor", "Minor", "Daño menor"],
  ["major", "Major", "Daño mayor"],
  ["destroyed", "Destroyed", "Destruido"],
  ["inaccessible", "Inaccessible", "Inaccesible"],
];

/**
 * Gives a question a list of its own.
 * @param {Form} form
 * @param {Question} question
 * @param {import("./form.js").Choice[]} choices
 */
export function giveList(form, question, choices) {
  question.list = nameFrom(`${question.name} choices`, Object.keys(form.lists ?? {}));
  put(form, "lists", { ...form.lists, [question.list]: choices });
}

/**
 * @param {Form} form
 * @param {string[]} given
 */
function choice(form, [name, english, spanish]) {
  const [first] = languagesOf(form);
  const inSpanish = languagesOf(form).find(isSpanish);
  const label = withWords(form, "", first, english);
  return { name, label: inSpanish ? withWords(form, label, inSpanish, spanish) : label };
}

/**
 * Its lists and feeds are added to the form, and it is still to be put in.
 * @param {Form} form
 * @param {string} start
 */
export function newQuestion(form, start) {
  // Two colleagues who each add one must not give them the same name.
  const name = nameFrom(
    `new ${Math.random().toString(36).slice(2, 6)}`,
    questionsOf(form).map((own) => own.name),
  );
  const type = { yes_no: "select_one", level: "select_one", money: "decimal" }[start] ?? start;
  /** @type {Question} */
  const question = {
    name,
    type,
    ...(start === "money" && { appearance: "thousands-sep", constraint: ". >= 0" }),
  };
  const given = { yes_no: YES_NO, level: LEVELS }[start] ?? [];
  if (hasChoices(question))
    giveList(
      form,
      question,
      given.map((own) => choice(form, own)),
    );
  if (start !== "level") return question;
  const feed = form.feeds?.find(({ collection }) => collection === "damage");
  if (feed) feed.damage ??= reference(question);
  else form.feeds = [...(form.feeds ?? []), { collection: "damage", damage: reference(question) }];
  question.required = true;
  return question;
}
