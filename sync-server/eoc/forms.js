// Posts a page's forms without leaving it, so that an error loses nothing that was typed.
//
// A form with `data-act` is posted so. `data-auto` posts it on each change, `data-redraw` has its
// output drawn afresh on each change, `data-reset` clears it once it is saved, and `data-into`
// names an output outside it. Enter in a text field presses the form's `data-enter` button, and
// no other.

import { choose } from "./clash.js";
import { button, paragraph } from "./elements.js";
import { refresh } from "./live.js";
import { clear, noteSending, redraw } from "./redraw.js";

/** @typedef {{ said: string, go?: string, show?: string, undo?: [string, string[][]] }} Done */

/** The same request within this time of its answer is taken for a slip of the finger. */
const SLIP_MS = 1000;

const toast = /** @type {HTMLElement} */ (document.getElementById("said"));

class Refusal extends Error {
  /** @param {{ message: string, clash?: import("./clash.js").Clash }} error */
  constructor({ message, clash }) {
    super(message);
    this.clash = clash;
  }
}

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
  if (reply.error) throw new Refusal(reply.error);
  return reply;
}

let last = { request: "", at: 0 };

/** @param {[string, string[][]]} undo */
async function takeBack([address, fields]) {
  toast.replaceChildren();
  last.request = "";
  try {
    say(await post(address, new URLSearchParams(fields)));
    await refresh();
  } catch (error) {
    say({ said: /** @type {Error} */ (error).message }, true);
  }
}

/**
 * @param {Element} output
 * @param {string} html from the server's own templates
 */
function show(output, html) {
  const next = /** @type {Element} */ (output.cloneNode());
  next.innerHTML = html;
  redraw(output, next);
}

/**
 * Posts a form's data. If a colleague has saved meanwhile, gives nothing unless it is saved anyway.
 * @param {HTMLFormElement} form
 * @param {FormData} data
 * @param {HTMLElement | null} submitter
 * @returns {Promise<Done | undefined>}
 */
async function save(form, data, submitter) {
  const isMultipart = form.enctype.startsWith("multipart");
  try {
    return await post(form.action, isMultipart ? data : new URLSearchParams(textsOf(data)));
  } catch (error) {
    if (!(error instanceof Refusal && error.clash)) throw error;
    const goOn = submitter?.dataset.confirm ? `${submitter.textContent} anyway` : "Save mine";
    const choice = await choose(error.clash, goOn);
    if (choice === "mine") {
      data.set("over", error.clash.over);
      return save(form, data, submitter);
    }
    if (choice === "theirs") {
      form.reset();
      sessionStorage.setItem("said", "Theirs stands. Nothing of yours was saved.");
      location.reload();
    } else say({ said: "Not saved." }, true);
  }
}

/** @param {FormData} data */
const textsOf = (data) =>
  [...data].map(([name, value]) => [name, value instanceof File ? value.name : value]);

/** The forms that were changed again while they were being saved. */
const waiting = /** @type {WeakSet<HTMLFormElement>} */ (new WeakSet());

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
  const request = JSON.stringify([form.action, textsOf(data)]);
  if (submitter && request === last.request && performance.now() - last.at < SLIP_MS) return;
  const noteSent = noteSending(form);
  let isLeaving = false;
  turns.set(form, data);
  if (!isRedraw) form.ariaBusy = "true";
  try {
    const done = await save(form, data, submitter);
    if (!done || (isRedraw && turns.get(form) !== data)) return;
    if (done.go) {
      isLeaving = true;
      sessionStorage.setItem("said", done.said);
      return location.assign(done.go);
    }
    noteSent();
    if (done.show && output) show(output, done.show);
    if (isRedraw) return void (form.dataset.unsaved = "");
    if ("reset" in form.dataset) clear(form);
    say(done);
    // If this fails the change is saved all the same, and the page says that it is out of date.
    await refresh().catch(() => {});
    last = { request, at: performance.now() };
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    if (output?.matches("[data-problem]") && !submitter?.closest("[data-output]"))
      output.replaceChildren(Object.assign(paragraph(message, "wrong"), { role: "alert" }));
    else say({ said: message }, true);
  } finally {
    if (!isRedraw && !isLeaving) form.ariaBusy = null;
    if (waiting.delete(form)) void send(form, null);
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
  if (form?.matches("[data-auto][aria-busy]")) waiting.add(form);
  else if (form?.matches("[data-auto], [data-redraw]") && !lacksFile) void send(form, null);
  if (form?.matches("[data-filter]") && target instanceof HTMLSelectElement) form.requestSubmit();
}

/**
 * A browser would press the form's first button, whatever that does.
 * @param {KeyboardEvent} event
 */
function onEnter(event) {
  const { key, target, repeat, isComposing } = event;
  if (key !== "Enter" || isComposing) return;
  if (repeat && target instanceof HTMLButtonElement) return event.preventDefault();
  const isField = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
  if (!isField || target.type === "file" || !target.form?.matches("[data-act]")) return;
  const { form } = target;
  // The browser then reports the change, and has no button to press.
  if (form.matches("[data-auto]")) return;
  event.preventDefault();
  if (repeat || target.matches("select, [type=checkbox], [type=radio]")) return;
  const own = form.querySelector("[data-enter]");
  if (own instanceof HTMLButtonElement) form.requestSubmit(own);
  else if (form.matches("[data-redraw]")) onChange(event);
}

/**
 * The second click of a double click would do it again, or do it to whatever has taken its place.
 * @param {MouseEvent} event
 */
function onRepeatedClick(event) {
  const { target, detail } = event;
  const pressed = target instanceof Element && target.closest("main button, #said button");
  if (detail < 2 || !pressed || pressed.closest("#map")) return;
  event.preventDefault();
  event.stopPropagation();
}

/** @param {FormDataEvent} event leaves blank filters out of the address */
function onFilter({ formData }) {
  for (const [name, value] of [...formData]) if (!value) formData.delete(name);
}

export function startForms() {
  document.addEventListener("submit", onSubmit);
  document.addEventListener("change", onChange);
  document.addEventListener("keydown", onEnter);
  document.addEventListener("click", onRepeatedClick, { capture: true });
  document.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLElement && "print" in target.dataset) print();
    if (target instanceof HTMLInputElement && "select" in target.dataset) target.select();
  });
  // Back can bring a page that was left while its form was busy.
  addEventListener("pageshow", () => {
    for (const form of document.forms) form.ariaBusy = null;
  });
  /** @type {HTMLFormElement | null} */ (document.querySelector("[data-filter]"))?.addEventListener(
    "formdata",
    onFilter,
  );
  say({ said: sessionStorage.getItem("said") ?? "" });
  sessionStorage.removeItem("said");
}
