// Reads and writes the few shapes of expression that menus can show. Any other reads as nothing.

/** @typedef {{ subject: string, test: string, value: string, source: string }} Rule */
/** @typedef {{ joiner: string, rules: Rule[] }} Rules */

const SUBJECT = String.raw`\$\{[^}]+\}|\.|string-length\(\.\)|count-selected\(\.\)`;
const QUOTED = `'[^']*'|"[^"]*"`;
const VALUE = String.raw`${QUOTED}|-?\d+(?:\.\d+)?|today\(\)`;
const SELECTED = String.raw`selected\((${SUBJECT}),\s*(${QUOTED})\)`;
const RULE = new RegExp(
  String.raw`^(?:(${SUBJECT})\s*(!=|<=|>=|=|<|>)\s*(${VALUE})|${SELECTED}|not\(${SELECTED}\))`,
);

/** @param {string} text */
export const quoted = (text) =>
  text.includes("'") ? `"${text.replaceAll('"', "")}"` : `'${text}'`;

/** @param {string} literal */
const unquoted = (literal) => (/^['"]/.test(literal) ? literal.slice(1, -1) : literal);

/** @param {{ name: string }} question */
export const reference = ({ name }) => `\${${name}}`;

/**
 * @param {string} subject
 * @param {string} test a comparison, `has` or `lacks`
 * @param {string} value
 * @param {boolean} isQuoted
 * @returns {Rule}
 */
export function rule(subject, test, value, isQuoted) {
  const literal = isQuoted || !value ? quoted(value) : value;
  const selected = `selected(${subject}, ${literal})`;
  const source =
    { has: selected, lacks: `not(${selected})` }[test] ?? `${subject} ${test} ${literal}`;
  return { subject, test, value, source };
}

/**
 * Rules that are all joined by `and`, or all by `or`.
 * @param {string} source
 * @returns {Rules | undefined}
 */
export function readRules(source) {
  const [rules, joiners] = [/** @type {Rule[]} */ ([]), new Set()];
  for (let rest = source.trim(); rest;) {
    const found = RULE.exec(rest);
    if (!found) return;
    const [whole, subject, test, value, has, hasValue, lacks, lacksValue] = found;
    rules.push({
      subject: subject ?? has ?? lacks,
      test: test ?? (has ? "has" : "lacks"),
      value: unquoted(value ?? hasValue ?? lacksValue),
      source: whole,
    });
    const joined = /^(?:\s+(and|or)\s+(?=\S)|$)/.exec(rest.slice(whole.length));
    if (!joined) return;
    if (joined[1]) joiners.add(joined[1]);
    rest = rest.slice(whole.length + joined[0].length);
  }
  return joiners.size > 1 ? undefined : { joiner: [...joiners][0] ?? "and", rules };
}

/** @param {Rules} all */
export const writeRules = ({ joiner, rules }) =>
  rules.map(({ source }) => source).join(` ${joiner} `);

/**
 * Whether they ask one answer to be two things at once.
 * @param {Rules} all
 */
export const canNeverHold = ({ joiner, rules }) =>
  joiner === "and" &&
  rules.some((own) =>
    rules.some(
      ({ subject, test, value }) =>
        subject === own.subject && test === "=" && own.test === "=" && value !== own.value,
    ),
  );

/**
 * The sum of a repeated question's answers, which is blank if it has none.
 * @param {string} subject
 */
export const summed = (subject) => `if(count(${subject}[. != '']) > 0, sum(${subject}), '')`;

/**
 * One question's answer as it is, or turned into other words choice by choice.
 * @param {string} source
 * @returns {{ subject: string, words?: Map<string, string> } | undefined}
 */
export function readMapping(source) {
  if (/^(\$\{[^}]+\})?$/.test(source)) return { subject: source };
  const steps = [
    ...source.matchAll(new RegExp(String.raw`if\((\$\{[^}]+\}) = (${QUOTED}), '(\w+)', `, "g")),
  ];
  const words = new Map(steps.map(([, , choice, word]) => [unquoted(choice), word]));
  const subject = steps[0]?.[1];
  return subject && writeMapping(subject, words) === source ? { subject, words } : undefined;
}

/**
 * @param {string} subject
 * @param {Map<string, string>} words by choice
 */
export function writeMapping(subject, words) {
  const given = [...words].filter(([, word]) => word);
  const steps = given.map(([choice, word]) => `if(${subject} = ${quoted(choice)}, '${word}', `);
  return given.length ? `${steps.join("")}''${")".repeat(given.length)}` : subject;
}
