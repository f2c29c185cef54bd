// The app's language, and its text for what runs before or beside the screens.

const KEY = "sizeup-language";
const TRANSLATED = ["en", "es"];

/** @type {Record<string, string>} */
let words = {};

/** The one chosen, or else the phone's. */
export function language() {
  try {
    return localStorage.getItem(KEY) ?? navigator.language;
  } catch {
    return navigator.language;
  }
}

/** @param {string} [tag] */
export async function loadWords(tag = language()) {
  const code = TRANSLATED.find((code) => tag.startsWith(code)) ?? "en";
  document.documentElement.lang = code;
  words = await (await fetch(`locales/${code}.json`)).json();
}

/** @param {string} code */
export function chooseLanguage(code) {
  localStorage.setItem(KEY, code);
  loadWords(code);
}

/** @param {string} key */
export const t = (key) => words[key] ?? key;
