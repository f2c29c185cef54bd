// What a form's answers count as: the level, the loss, an EEI's status and its other facts.

import { element, paragraph } from "../elements.js";
import { action, box, expression, folded, group, labelled, menu } from "./fields.js";
import {
  called,
  choicesOf,
  holdsQuestions,
  isNumber,
  put,
  questionsOf,
  reads,
  repeated,
} from "./form.js";
import { LEVELS } from "./kinds.js";
import { readMapping, reference, summed, writeMapping } from "./logic.js";

/** @typedef {import("./fields.js").Editor} Editor */
/** @typedef {import("./form.js").Form} Form */
/** @typedef {import("./form.js").Feed} Feed */
/** @typedef {import("./form.js").Question} Question */

const STATUSES = ["red", "yellow", "green", "inactive", "unknown"];
const KNOWN = { damage: LEVELS.map(([name]) => name), status: STATUSES };

/** @param {string} name */
const titled = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/**
 * Each choice of the question that gives a level or a status, with the one that it gives or else nothing.
 * @param {Form} form
 * @param {Feed} feed
 * @param {"damage" | "status"} member
 */
function meanings(form, feed, member) {
  const mapping = readMapping(feed[member] ?? "");
  const question = questionsOf(form).find((own) => reference(own) === mapping?.subject);
  const own = (/** @type {string} */ name) => (KNOWN[member].includes(name) ? name : "");
  return ((question && choicesOf(form, question)) ?? []).map((choice) => ({
    choice,
    word: mapping?.words ? (mapping.words.get(choice.name) ?? "") : own(choice.name),
  }));
}

/** A sentence for each choice that should give a level or a status, and gives none. */
export const meaningless = (/** @type {Form} */ form) =>
  (form.feeds ?? []).flatMap((feed) =>
    /** @type {const} */ (["damage", "status"]).flatMap((member) =>
      meanings(form, feed, member)
        .filter(({ word }) => !word)
        .map(
          ({ choice }) =>
            `The choice “${called(form, choice)}” gives no ${member === "damage" ? "level" : "status"}. Give it one under The form.`,
        ),
    ),
  );

/**
 * Takes out of the feeds, and of a report's name, whatever reads these questions.
 * @param {Form} form
 * @param {Question[]} questions
 */
export function stopFeeding(form, questions) {
  for (const question of questions)
    put(form, "report_name", form.report_name?.replaceAll(reference(question), "''"));
  for (const feed of form.feeds ?? []) {
    for (const holder of [feed, feed.attributes ?? {}])
      for (const [member, source] of Object.entries(holder))
        if (typeof source === "string" && member !== "when" && reads(source, questions))
          put(holder, member, "");
    put(feed, "attributes", feed.attributes);
  }
}

/**
 * What the declaration gets from these questions, in words.
 * @param {Editor} editor
 * @param {Question[]} questions
 */
export const neededFrom = ({ form, collections }, questions) =>
  (form.feeds ?? []).flatMap((feed) => {
    const needed = collections.find(({ id }) => id === feed.collection)?.needed ?? {};
    const sources = /** @type {Record<string, unknown>} */ ({ ...feed, ...feed.attributes });
    return Object.keys(needed)
      .filter((member) => reads(sources[member], questions))
      .map((member) => needed[member]);
  });

/**
 * A menu of the questions that can give a member, or its expression if it is more than that.
 * @param {Editor} editor
 * @param {string} id
 * @param {string} label
 * @param {Record<string, any>} holder
 * @param {string} member
 * @param {(question: Question) => boolean} canGive
 */
export function giver(editor, id, label, holder, member, canGive, tidy = () => {}) {
  const [source, inRows] = [holder[member] ?? "", repeated(editor.form)];
  const sums = inRows
    .filter((own) => isNumber(own) && canGive(own))
    .map((own) => [summed(reference(own)), `${called(editor.form, own)}, added up`]);
  const subject = sums.some(([own]) => own === source) ? source : readMapping(source)?.subject;
  const fits = (/** @type {Question} */ own) =>
    !inRows.includes(own) && (canGive(own) || own.type === "calculate");
  const all = questionsOf(editor.form).filter((own) => fits(own) || reference(own) === subject);
  const options = [
    ["", "No question"],
    ...all.map((own) => [reference(own), called(editor.form, own)]),
    ...sums,
  ];
  const choose = (/** @type {string} */ chosen) =>
    editor.change(() => (put(holder, member, chosen), tidy()));
  if (subject !== undefined) return labelled(label, menu(id, subject, options, choose));
  const kept = menu(id, "=", [["=", "An expression, which is kept"], ...options], choose);
  return box(
    "wide",
    labelled(label, kept),
    folded(
      `${id}-fold`,
      "Expression",
      false,
      labelled(`${label}, as an expression`, expression(editor, `${id}-source`, holder, member)),
    ),
  );
}

/**
 * @param {Editor} editor
 * @param {Feed} feed
 * @param {"damage" | "status"} member
 * @param {string} label
 * @param {string[][]} options what a choice can mean
 */
function ratingPart(editor, feed, member, label, options) {
  const [id, all] = [`${feed.collection}-${member}`, meanings(editor.form, feed, member)];
  const rows = all.map(({ choice, word }, index) => {
    const choose = (/** @type {string} */ chosen) => {
      const words = new Map(
        all.map((own) => [own.choice.name, own.choice === choice ? chosen : own.word]),
      );
      const subject = readMapping(feed[member] ?? "")?.subject ?? "";
      const isDirect = [...words].every(([name, own]) => name === own);
      editor.change(() => put(feed, member, isDirect ? subject : writeMapping(subject, words)));
    };
    return labelled(
      `“${called(editor.form, choice)}” means`,
      menu(`${id}-${index}`, word, [["", "Choose"], ...options], choose),
    );
  });
  return [
    giver(editor, id, label, feed, member, ({ type }) => type === "select_one"),
    rows.length > 0 && box("row even", ...rows),
  ];
}

/**
 * @param {Editor} editor
 * @param {Feed} feed
 */
function feedPart(editor, feed) {
  const { form, collections } = editor;
  const about = collections.find(({ id }) => id === feed.collection);
  const [id, title] = [feed.collection, about?.title ?? feed.collection];
  const statuses = STATUSES.map((own) => [
    own,
    about?.meanings[own] ? `${titled(own)}: ${about.meanings[own]}` : titled(own),
  ]);
  const attributes = feed.attributes ?? {};
  const facts = (about?.attributes ?? []).map((name) => {
    const label = `${titled(name)}${about?.needed[name] ? " (for the declaration)" : ""}`;
    const canGive = (/** @type {Question} */ own) => !holdsQuestions(own) && own.type !== "note";
    return giver(editor, `${id}-fact-${name}`, label, attributes, name, canGive, () =>
      put(feed, "attributes", attributes),
    );
  });
  const stop = () =>
    editor.change(() =>
      put(
        form,
        "feeds",
        form.feeds?.filter((own) => own !== feed),
      ),
    );
  return box(
    "feed stack",
    box("heading", element("h3", title), action(`${id}-stop`, `Stop counting in ${title}`, stop)),
    ...(id === "damage"
      ? [
          ...ratingPart(editor, feed, "damage", "The level comes from", LEVELS),
          giver(editor, "damage-loss", "The loss comes from", feed, "loss", isNumber),
        ]
      : ratingPart(editor, feed, "status", `The status in ${title} comes from`, statuses)),
    folded(
      `${id}-facts`,
      "Its other facts",
      false,
      box("row even", ...facts),
      labelled("It counts only when", expression(editor, `${id}-when`, feed, "when")),
    ),
  );
}

/** @param {Editor} editor */
export function feedsPart(editor) {
  const { form, collections } = editor;
  const feeds = form.feeds ?? [];
  const unused = collections.filter(({ id }) => feeds.every(({ collection }) => collection !== id));
  const which = menu(
    "collection",
    unused[0]?.id ?? "",
    unused.map(({ id, title }) => [id, title]),
    () => {},
  );
  const add = () =>
    editor.change(() => put(form, "feeds", [...feeds, { collection: which.value }]));
  return group(
    "What its reports count as",
    !feeds.length &&
      paragraph(
        "Nothing yet. They will be in no total, and only in the form's own export.",
        "muted",
      ),
    ...feeds.map((feed) => feedPart(editor, feed)),
    unused.length > 0 &&
      box("row", labelled("Also count them in", which), action("add-feed", "Count them", add)),
  );
}
