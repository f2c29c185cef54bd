// A form's definition, as `shared/src/form/definition.rs` has it, and changes to its questions.
// A change touches only what it is about, so all that the editor does not know stays as it was.

/** @typedef {string | Record<string, string>} Text */
/** @typedef {{ name: string, label?: Text, hint?: Text, symbol?: string }} Choice */
/**
 * @typedef {object} Question
 * @property {string} name
 * @property {string} type
 * @property {Text} [label]
 * @property {Text} [hint]
 * @property {boolean | string} [required]
 * @property {boolean} [private]
 * @property {string} [appearance]
 * @property {string} [list]
 * @property {string} [relevant]
 * @property {string} [constraint]
 * @property {Text} [constraint_message]
 * @property {string} [calculation]
 * @property {string} [default]
 * @property {string} [carry_over]
 * @property {Question[]} [questions]
 */
/** @typedef {{ collection: string, when?: string, status?: string, damage?: string, loss?: string, attributes?: Record<string, string> }} Feed */
/** @typedef {{ id: string, title: Text, description?: Text, languages?: string[], report_name?: string, questions?: Question[], lists?: Record<string, Choice[]>, feeds?: Feed[] }} Form */
/** @typedef {{ question: Question, holder: Form | Question, depth: number }} Placed */

/** The language of words that name none. */
const UNNAMED = "default";

/**
 * In the order in which they are asked.
 * @param {Form | Question} holder
 * @returns {Placed[]}
 */
export const flatten = (holder, depth = 0) =>
  (holder.questions ?? []).flatMap((question) => [
    { question, holder, depth },
    ...flatten(question, depth + 1),
  ]);

/** @param {Form | Question} holder */
export const questionsOf = (holder) => flatten(holder).map(({ question }) => question);

/**
 * The questions that are asked once for each row of a repeat.
 * @param {Form} form
 */
export const repeated = (form) =>
  questionsOf(form).flatMap((own) => (own.type === "repeat" ? questionsOf(own) : []));

/** @param {Question} question */
export const holdsQuestions = ({ type }) => type === "group" || type === "repeat";

/** @param {Question} question */
export const hasChoices = ({ type }) => ["select_one", "select_multiple", "rank"].includes(type);

/** @param {Question} question */
export const isNumber = ({ type }) => ["integer", "decimal", "range"].includes(type);

/**
 * @param {Form} form
 * @param {Question} question
 */
export const choicesOf = (form, { list }) =>
  list && form.lists && Object.hasOwn(form.lists, list) ? form.lists[list] : undefined;

/** @param {Form} form */
export const languagesOf = (form) => (form.languages?.length ? form.languages : [UNNAMED]);

/** @param {string} language */
export const isSpanish = (language) => /\(es(-\w+)?\)|^es$/.test(language);

/**
 * Sets a member, or takes it out if it is empty, as the server does.
 * @param {object} holder
 * @param {string} member
 * @param {unknown} value
 */
export function put(holder, member, value) {
  const isEmpty = !value || (typeof value === "object" && !Object.keys(value).length);
  if (isEmpty) Reflect.deleteProperty(holder, member);
  else Object.assign(holder, { [member]: value });
}

/**
 * Its words in each language. Those that name none are in the first.
 * @param {Form} form
 * @param {Text | undefined} text
 * @returns {Record<string, string>}
 */
function translations(form, text) {
  const [first] = languagesOf(form);
  const { [UNNAMED]: unnamed, ...named } = typeof text === "object" ? text : { [UNNAMED]: text };
  return unnamed ? { [first]: unnamed, ...named } : /** @type {Record<string, string>} */ (named);
}

/**
 * @param {Form} form
 * @param {Text | undefined} text
 */
export const wordsIn = (form, text, language = languagesOf(form)[0]) =>
  translations(form, text)[language] ?? "";

/**
 * @param {Form} form
 * @param {Text | undefined} text
 * @param {string} language
 * @param {string} words
 * @returns {Text}
 */
export function withWords(form, text, language, words) {
  const all = translations(form, text);
  put(all, language, words);
  return Object.keys(all).every((own) => own === UNNAMED) ? (all[UNNAMED] ?? "") : all;
}

/**
 * What a list calls it.
 * @param {Form} form
 * @param {Question | Choice} thing
 */
export const called = (form, { label, name }) =>
  wordsIn(form, label) || Object.values(translations(form, label))[0] || name;

/**
 * A name made of some words, which none of `others` has.
 * @param {string} words
 * @param {string[]} others
 */
export function nameFrom(words, others, fallback = "question") {
  const parts = words
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  const plain = (parts ?? [fallback]).slice(0, 5).join("_").slice(0, 40);
  const stem = /^\d/.test(plain) ? `n${plain}` : plain;
  let name = stem;
  for (let count = 2; others.includes(name); count++) name = `${stem}_${count}`;
  return name;
}

/**
 * Replaces each text in a form, at any depth.
 * @param {object} holder
 * @param {(text: string) => string} change
 */
export function rewrite(holder, change) {
  for (const [member, value] of Object.entries(holder)) {
    if (typeof value === "string") Object.assign(holder, { [member]: change(value) });
    else if (value && typeof value === "object") rewrite(value, change);
  }
}

/**
 * Whatever names it follows, unless another question has its old name too.
 * @param {Form} form
 * @param {Question} question
 * @param {string} name
 */
export function rename(form, question, name) {
  const old = question.name;
  question.name = name;
  if (questionsOf(form).some((own) => own.name === old)) return;
  for (const start of ["${", "${last-saved#"])
    rewrite(form, (text) => text.split(`${start}${old}}`).join(`${start}${name}}`));
}

/**
 * Whether anything in `reader` names one of these questions.
 * @param {unknown} reader
 * @param {Question[]} questions
 */
export const reads = (reader, questions) =>
  questions.some(({ name }) => JSON.stringify(reader ?? "").includes(`\${${name}}`));

/**
 * @param {Form} form
 * @param {Question} question
 */
function placeOf(form, question) {
  const holder = flatten(form).find((own) => own.question === question)?.holder ?? form;
  const siblings = holder.questions ?? [];
  return { holder, siblings, index: siblings.indexOf(question) };
}

/**
 * Puts a question after another, or first inside it if that is a group, or else last of all.
 * @param {Form} form
 * @param {Question} question
 * @param {Question} [after]
 */
export function insert(form, question, after) {
  if (!after) (form.questions ??= []).push(question);
  else if (holdsQuestions(after)) (after.questions ??= []).unshift(question);
  else {
    const { siblings, index } = placeOf(form, after);
    siblings.splice(index + 1, 0, question);
  }
}

/**
 * @param {Form} form
 * @param {Question} question
 */
export function takeOut(form, question) {
  const { holder, siblings, index } = placeOf(form, question);
  put(holder, "questions", siblings.toSpliced(index, 1));
}

/**
 * One step up or down, into and out of groups.
 * @param {Form} form
 * @param {Question} question
 * @param {-1 | 1} step
 */
export function move(form, question, step) {
  const { holder, siblings, index } = placeOf(form, question);
  const passed = siblings[index + step] ?? ("type" in holder ? holder : undefined);
  if (!passed) return;
  takeOut(form, question);
  if (passed !== holder && holdsQuestions(passed))
    (passed.questions ??= [])[step < 0 ? "push" : "unshift"](question);
  else {
    const beside = placeOf(form, passed);
    beside.siblings.splice(beside.index + (step < 0 ? 0 : 1), 0, question);
  }
}
