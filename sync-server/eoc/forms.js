// Posts a page's forms without leaving it, so that an error loses nothing that was typed.
//
// A form with `data-act` is posted so. `data-auto` posts it on each change, `data-redraw` has its
// output drawn afresh on each change, `data-reset` clears it once it is saved, and `data-into`
// names an output outside it.

import { refresh } from "./live.js";

/** @typedef {{ said: string, go?: string, show?: string, undo?: [string, string[][]] }} Done */

const toast = /** @type {HTMLElement} */ (document.getElementById("said"));

/**
 * @param {string} label
 * @param {() => void} onclick
 */
const button = (label, onclick) =>
  Object.assign(document.createElement("button"), { textContent: label, onclick });

/**
 * @param {string} text
 * @param {string} className
 */
const paragraph = (text, className = "") =>
  Object.assign(document.createElement("p"), { textContent: text, className });

/**
 * @param {Pick<Done, "said" | "undo">} done
 * @param {boolean} isError
 */
function say({ said, undo }, isError = false) {
  toast.replaceChildren();
  if (!said) return;
  toast.className = isError ? "wrong" : "";
  toast.append(paragraph(said));
  if (undo) {
    const back = button("Undo", () => void takeBack(undo));
    back.dataset.key = "u";
    toast.append(back);
  }
  toast.append(button("Close", () => toast.replaceChildren()));
}

/**
 * @param {string} address
 * @param {BodyInit} body
 * @returns {Promise<Done>}
 */
async function post(address, body) {
  const token = /** @type {HTMLInputElement} */ (document.querySelector("[name=csrf]")).value;
  const reply = await fetch(address, { method: "POST", body, headers: { "sizeup-csrf": token } })
    .then((response) => response.json())
    .catch(() => {
      const advice = body instanceof FormData ? " If the file has changed, choose it again." : "";
      throw new Error(`The server did not answer, so this may not have been saved.${advice}`);
    });
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/** @param {[string, string[][]]} undo */
async function takeBack([address, fields]) {
  toast.replaceChildren();
  try {
    say(await post(address, new URLSearchParams(fields)));
    await refresh();
  } catch (error) {
    say({ said: /** @type {Error} */ (error).message }, true);
  }
}

/**
 * Keeps what is being typed.
 * @param {Element} output
 * @param {string} html from the server's own templates
 */
function show(output, html) {
  const focused = document.activeElement;
  output.innerHTML = html;
  const heir = focused && !focused.isConnected && document.getElementById(focused.id);
  if (!heir) return;
  if ("selectionStart" in focused && "value" in focused)
    Object.assign(heir, { value: focused.value });
  heir.focus();
}

/** Only the answer to a form's latest request is drawn. */
const turns = /** @type {WeakMap<HTMLFormElement, object>} */ (new WeakMap());

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 */
async function send(form, submitter) {
  const data = new FormData(form, submitter);
  const output =
    document.getElementById(form.dataset.into ?? "") ?? form.querySelector("[data-output]");
  const isRedraw = "redraw" in form.dataset && !submitter;
  turns.set(form, data);
  if (!isRedraw) form.ariaBusy = "true";
  try {
    const fields = [...data].map(([name, value]) => [name, String(value)]);
    const done = await post(
      form.action,
      form.enctype.startsWith("multipart") ? data : new URLSearchParams(fields),
    );
    if (done.go) {
      sessionStorage.setItem("said", done.said);
      return location.assign(done.go);
    }
    if (isRedraw && turns.get(form) !== data) return;
    if (done.show && output) show(output, done.show);
    if (isRedraw) return;
    if ("reset" in form.dataset) form.reset();
    say(done);
    // If this fails the change is saved all the same, and the page says that it is out of date.
    await refresh(form).catch(() => {});
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    if (output?.matches("[data-problem]"))
      output.replaceChildren(Object.assign(paragraph(message, "wrong"), { role: "alert" }));
    else say({ said: message }, true);
  } finally {
    if (!isRedraw) form.ariaBusy = null;
  }
}

/** @param {SubmitEvent} event */
function onSubmit(event) {
  const { submitter, target: form } = event;
  if (!(form instanceof HTMLFormElement && "act" in form.dataset)) return;
  event.preventDefault();
  const question = submitter?.dataset.confirm;
  if (!form.ariaBusy && (!question || confirm(question))) void send(form, submitter);
}

/** @param {Event} event */
function onChange({ target }) {
  const form = /** @type {HTMLInputElement} */ (target).form;
  const lacksFile = form?.querySelector("[type=file]:invalid");
  if (form?.matches("[data-auto], [data-redraw]") && !lacksFile) void send(form, null);
  if (form?.matches("[data-filter]") && target instanceof HTMLSelectElement) form.requestSubmit();
}

/** @param {FormDataEvent} event leaves blank filters out of the address */
function onFilter({ formData }) {
  for (const [name, value] of [...formData]) if (!value) formData.delete(name);
}

export function startForms() {
  document.addEventListener("submit", onSubmit);
  document.addEventListener("change", onChange);
  document.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLElement && "print" in target.dataset) print();
    if (target instanceof HTMLInputElement && "select" in target.dataset) target.select();
  });
  /** @type {HTMLFormElement | null} */ (document.querySelector("[data-filter]"))?.addEventListener(
    "formdata",
    onFilter,
  );
  say({ said: sessionStorage.getItem("said") ?? "" });
  sessionStorage.removeItem("said");
}
