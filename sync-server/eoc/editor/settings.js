// The panel for the form itself: its title, its languages and what its reports count as.

import { element, paragraph } from "../elements.js";
import { feedsPart, giver } from "./feeds.js";
import { action, box, folded, group, inRow, labelled, named, text, words } from "./fields.js";
import { languagesOf, put, questionsOf } from "./form.js";

/** @typedef {import("./fields.js").Editor} Editor */

const WORDED = [
  "title",
  "description",
  "label",
  "hint",
  "guidance_hint",
  "required_message",
  "constraint_message",
];
const FIRST_LANGUAGE = "English (en)";

/**
 * A language as forms name it, with the code by which phones choose. Empty if it is none.
 * @param {string} typed its name in English, or any name with its code
 */
function withCode(typed) {
  const nameOf = (/** @type {string} */ code, within = "en") =>
    new Intl.DisplayNames([within, "en"], { type: "language", fallback: "none" }).of(code);
  const given = /^[^:.]+\(([a-z]{2,3})(-\w+)?\)$/.exec(typed)?.[1];
  if (given) return given.length > 2 || nameOf(given) ? typed : "";
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const code = letters
    .flatMap((first) => letters.map((second) => first + second))
    .find(
      (own) =>
        Intl.getCanonicalLocales(own)[0] === own &&
        nameOf(own)?.toLowerCase() === typed.toLowerCase(),
    );
  return code ? `${nameOf(code, code)?.replace(/^./, (own) => own.toUpperCase())} (${code})` : "";
}

/**
 * @param {import("./form.js").Form} form
 * @param {string} language
 */
function dropLanguage(form, language) {
  put(
    form,
    "languages",
    form.languages?.filter((own) => own !== language),
  );
  const holders = /** @type {Record<string, any>[]} */ ([
    form,
    ...questionsOf(form),
    ...Object.values(form.lists ?? {}).flat(),
  ]);
  for (const holder of holders)
    for (const member of WORDED.filter((own) => typeof holder[own] === "object")) {
      put(holder[member], language, "");
      put(holder, member, holder[member]);
    }
  form.title ??= "";
}

/** @param {Editor} editor */
function languagesPart(editor) {
  const { form } = editor;
  const typed = Object.assign(
    text("language", "", (_, field) => field.setCustomValidity("")),
    { placeholder: "Spanish" },
  );
  const add = () => {
    const language = withCode(typed.value.trim());
    const all = form.languages?.length ? form.languages : [FIRST_LANGUAGE];
    const isNew = all.every((own) => !own.endsWith(language.slice(language.lastIndexOf("("))));
    typed.setCustomValidity(
      language && isNew
        ? ""
        : "Give a language that the form lacks, by its name in English or as in Español (es).",
    );
    if (typed.reportValidity()) editor.change(() => put(form, "languages", [...all, language]));
  };
  typed.onkeydown = ({ key }) => void (key === "Enter" && add());
  const rows = (form.languages ?? []).map((language, index) =>
    box(
      "row",
      paragraph(index ? language : `${language}, which the EOC reads`),
      index > 0 &&
        named(
          `Remove ${language}`,
          action(`language-${index}`, "×", () => {
            if (confirm(`Remove ${language}, and all the words in it?`))
              editor.change(() => dropLanguage(form, language));
          }),
        ),
    ),
  );
  return group(
    "Languages",
    ...rows,
    languagesOf(form).length > 1 &&
      paragraph("Where words are left blank, phones show the first language's.", "muted"),
    box(
      "row",
      labelled("Another language", typed),
      action("add-language", "Add the language", add),
    ),
  );
}

/** @param {Editor} editor */
export function formPanel(editor) {
  const { form } = editor;
  return [
    element("h2", "The form"),
    Object.assign(box("wrong"), { id: "faults", role: "status" }),
    inRow(words(editor, "title", "Title", form, "title", () => void (form.title ??= ""))),
    inRow(words(editor, "description", "What it is for", form, "description")),
    languagesPart(editor),
    feedsPart(editor),
    folded(
      "more",
      "More",
      false,
      giver(
        editor,
        "report-name",
        "A report's name in lists",
        form,
        "report_name",
        ({ type }) => type === "text",
      ),
    ),
  ];
}
