// Small elements that scripts make. What they are given stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} className
 */
export const button = (label, onclick, className = "") =>
  Object.assign(element("button", label), { onclick, className });

/**
 * @param {string} text
 * @param {string} className
 */
export const paragraph = (text, className = "") => Object.assign(element("p", text), { className });
