// The native app's page. `platform/native/page.rs` calls the commands here, and hears the news.

import { freeFileInputs, keepPasteMenu, keepTyping } from "./gaps.js";
import { asJpeg, openMap } from "./page.js";
import { loadWords } from "./words.js";

/** A multiple of three, so that parts in base64 need no padding. */
const PART_BYTES = 3 * 128 * 1024;
const DENIED = 1;

/** @type {(message: object) => void} */
let tell = () => {};
/** How to go on with what each numbered call began. @type {Map<number, (message: string) => void>} */
const maps = new Map();
/** @type {Map<number, number>} */
const watches = new Map();
/** A file may be read twice: as it is, and then converted. @type {File[]} */
const picked = [];

/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} href */
const loadStyle = (href) =>
  new Promise((onload) =>
    document.head.append(
      Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload }),
    ),
  );

/**
 * @param {Blob} part
 * @returns {Promise<string>}
 */
const base64 = (part) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1]);
    reader.onerror = reject;
    reader.readAsDataURL(part);
  });

/** Each takes its arguments, then a way to answer, then the call's number. */
const commands = {
  /** @param {{ language: string, own_camera: boolean }} settings */
  async start({ language, own_camera }) {
    freeFileInputs(own_camera ? (camera) => tell({ camera }) : undefined);
    keepPasteMenu();
    keepTyping();
    addEventListener("popstate", () => tell({ back: null }));
    addEventListener("online", () => tell({ woke: null }));
    addEventListener("visibilitychange", () => document.hidden || tell({ woke: null }));
    const styles = ["theme.css", "app.css", "form.css", "map.css"];
    await Promise.all([loadWords(language), ...styles.map(loadStyle)]);
    document.body.style.visibility = "";
    tell({ decimal_comma: new Intl.NumberFormat().format(1.5).includes(",") });
  },

  language: loadWords,
  top: () => scrollTo(0, 0),

  /** Android's back button leaves the app unless the page has somewhere to go. */
  deeper: () => history.state || history.pushState(true, "", location.href),

  /** @param {string} id */
  focus(id) {
    input(id)?.scrollIntoView();
    input(id)?.focus();
  },

  /** @param {string} id */
  changed: (id) => input(id)?.dispatchEvent(new Event("change", { bubbles: true })),

  /**
   * @param {string} id
   * @param {(files: unknown) => void} answer
   */
  files(id, answer) {
    const files = [...(input(id)?.files ?? [])];
    answer(files.map((file) => [picked.push(file) - 1, file.name, file.size]));
    if (files.length) input(id).value = "";
  },

  /**
   * Answers with the parts, then with null.
   * @param {[number, boolean]} wanted
   * @param {(part: string | null) => void} answer
   */
  async read([number, isToConvert], answer) {
    const whole = isToConvert ? await asJpeg(picked[number]) : picked[number];
    for (let start = 0; start < whole.size; start += PART_BYTES)
      answer(await base64(whole.slice(start, start + PART_BYTES)));
    answer(null);
  },

  /**
   * @param {null} _
   * @param {(reading: unknown) => void} answer
   * @param {number} call
   */
  locate(_, answer, call) {
    const watch = navigator.geolocation.watchPosition(
      ({ coords, timestamp }) =>
        answer([
          coords.longitude,
          coords.latitude,
          coords.accuracy,
          (Date.now() - timestamp) / 1000,
        ]),
      (error) => answer(error.code === DENIED ? "denied" : "unavailable"),
      { enableHighAccuracy: true, maximumAge: 0 },
    );
    watches.set(call, watch);
  },

  /**
   * @param {string} id
   * @param {(json: string) => void} answer
   * @param {number} call
   */
  map: (id, answer, call) => maps.set(call, openMap(id, answer)),

  /** @param {[number, string]} message */
  to_map: ([call, json]) => maps.get(call)?.(json),

  /** @param {number} call */
  end(call) {
    maps.get(call)?.('{"close":true}');
    if (watches.has(call)) navigator.geolocation.clearWatch(Number(watches.get(call)));
    maps.delete(call);
    watches.delete(call);
  },
};

/**
 * @typedef {[call: number, command: keyof typeof commands, argument: never]} Call
 * @param {{ send(message: object): void, recv(): Promise<Call> }} shell
 */
export async function serve(shell) {
  tell = (message) => shell.send(message);
  for (;;) {
    const [call, command, argument] = await shell.recv();
    const answer = (/** @type {unknown} */ value) => tell({ answer: [call, value] });
    const run = async () => commands[command](argument, answer, call);
    run().catch((error) => answer({ failed: String(error) }));
  }
}
