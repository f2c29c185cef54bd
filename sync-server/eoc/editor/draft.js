// The draft that the editor works on: undoing, saving as it goes, and taking in colleagues' changes.

import { choose } from "../clash.js";
import { questionsOf } from "./form.js";
import { isSame, merge } from "./merge.js";

/** @typedef {import("./form.js").Form} Form */
/** @typedef {{ question: number | null, column: string, message: string, isFatal: boolean }} Fault */
/** @typedef {{ number: number, who: string, faults: Fault[], cautions: string[], definition: Form | null }} Reply */
/** @typedef {{ from: Form, to: Form, field: string }} Step */

const SAVE_MS = 400;
const ASK_MS = 3_000;
const MOST_STEPS = 200;

/** @param {unknown} value */
function shown(value) {
  if (value === undefined) return "Removed";
  return typeof value === "string" ? value : JSON.stringify(value);
}

/**
 * It dispatches `edited` after each change, `replaced` when `form` is another object, `checked` when
 * the server has answered, and `told` when `status` is new.
 */
export class Draft extends EventTarget {
  form = /** @type {Form} */ ({});
  /** Each with its question's name. */
  faults = /** @type {(Fault & { name?: string })[]} */ ([]);
  cautions = /** @type {string[]} */ ([]);
  status = { words: "", isWrong: false };
  undone = /** @type {Step[]} */ ([]);
  done = /** @type {Step[]} */ ([]);
  /** The form as the server has it, under `#number`. */
  #saved = this.form;
  #number = 0;
  #timer = 0;
  /** One request goes at a time. */
  #queue = Promise.resolve();
  /** Whether a conflict was put off, so that only another change asks again. */
  #isPutOff = false;

  /** @param {string} id */
  constructor(id) {
    super();
    this.address = `${document.body.dataset.base}/editor/draft?${new URLSearchParams({ form: id })}`;
  }

  get isSaved() {
    return isSame(this.form, this.#saved);
  }

  /**
   * @param {() => void} edit
   * @param {string} field changes to one field in a row are undone together
   */
  change(edit, field = "") {
    const from = structuredClone(this.form);
    edit();
    if (isSame(from, this.form)) return;
    const [last, to] = [this.done.at(-1), structuredClone(this.form)];
    if (field && last?.field === field && isSame(last.to, from)) last.to = to;
    else this.done = [...this.done.slice(-MOST_STEPS), { from, to, field }];
    this.undone = [];
    this.#edited("edited");
  }

  undo = () => this.#turnBack(this.done, this.undone);
  redo = () => this.#turnBack(this.undone, this.done);

  /**
   * Takes back one step, and leaves whatever a colleague has done since.
   * @param {Step[]} steps
   * @param {Step[]} others
   */
  #turnBack(steps, others) {
    const step = steps.pop();
    if (!step) return;
    const from = structuredClone(this.form);
    this.form = structuredClone(merge(step.to, step.from, from, ({ theirs }) => theirs));
    others.push({ from, to: structuredClone(this.form), field: "" });
    this.#edited("replaced");
  }

  /** @param {string} event */
  #edited(event) {
    this.#isPutOff = false;
    this.#tell("Saving");
    this.dispatchEvent(new Event(event));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.sync(), SAVE_MS);
  }

  /** @param {string} words */
  #tell(words, isWrong = false) {
    this.status = { words, isWrong };
    this.dispatchEvent(new Event("told"));
  }

  /** Saves what is new here, or else fetches what is new there. Failing only sets `status`. */
  sync() {
    const failed = (/** @type {Error} */ { message }) =>
      this.#tell(`${this.isSaved ? "" : "Not saved. Keep this page open. "}${message}`, true);
    return (this.#queue = this.#queue.then(() => this.#exchange()).catch(failed));
  }

  async keepInSync() {
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, ASK_MS));
      if (!this.#isPutOff) await this.sync();
    }
  }

  /**
   * @param {Form} [sent]
   * @returns {Promise<Reply | null>}
   */
  async #request(sent) {
    const body = new FormData();
    body.set("number", String(this.#number));
    body.set("file", new Blob([JSON.stringify(sent ?? "")]), "draft");
    const token = /** @type {HTMLInputElement} */ (document.querySelector("[name=csrf]")).value;
    const posted = { method: "POST", body, headers: { "sizeup-csrf": token } };
    const reply = await fetch(`${this.address}&number=${this.#number}`, sent && posted)
      .then((response) => response.json())
      .catch(() => ({ error: { message: "The server is not answering." } }));
    if (reply?.error) throw new Error(reply.error.message);
    return reply;
  }

  async #exchange() {
    const sent = this.isSaved ? undefined : structuredClone(this.form);
    const reply = await this.#request(sent);
    const theirs = reply?.definition;
    const wasOpen = this.#number > 0;
    if (theirs && !(await this.#takeIn(theirs, reply.who))) return;
    if (reply) {
      this.#saved = theirs ?? sent ?? this.#saved;
      this.#number = reply.number;
      const all = questionsOf(this.#saved);
      this.faults = reply.faults.map((own) => ({ ...own, name: all[own.question ?? -1]?.name }));
      this.cautions = reply.cautions;
      this.dispatchEvent(new Event("checked"));
    }
    if (theirs && !this.isSaved) await this.#exchange();
    if (!this.isSaved) return;
    if (theirs && wasOpen) this.#tell(`Saved, with changes by ${reply.who}`);
    else if (!this.status.words.startsWith("Saved")) this.#tell("Saved");
  }

  /**
   * False if both have changed one thing, and the choice between them was put off.
   * @param {Form} theirs
   * @param {string} who
   */
  async #takeIn(theirs, who) {
    const conflicts = /** @type {import("./merge.js").Conflict[]} */ ([]);
    let merged = merge(this.#saved, this.form, theirs, (own) => conflicts.push(own));
    if (conflicts.length) {
      const changes = conflicts.map(({ path, was, mine, theirs }) => ({
        label: path.filter((step) => step !== "questions").join(", "),
        was: was === undefined ? "" : shown(was),
        mine: shown(mine),
        theirs: shown(theirs),
      }));
      const choice = await choose({ who, changes, over: "" }, "Save mine");
      this.#isPutOff = !choice;
      if (!choice) this.#tell(`Not saved: ${who} has changed the same thing.`, true);
      if (!choice) return false;
      merged = merge(this.#saved, this.form, theirs, (own) => own[choice]);
    }
    this.form = structuredClone(merged);
    this.dispatchEvent(new Event("replaced"));
    return true;
  }
}
