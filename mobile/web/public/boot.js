// Starts the app: its offline copy, then the core in a worker, then the screens.

import { askToPersist, host } from "./host.js";
import { keepMapOffline, keepOffline } from "./offline.js";
import { examinePhotosWith } from "./photos.js";
import { prepareToInstall } from "./rejoin.js";
import init, { runScreens } from "./sizeup.js";
import { loadWords, t } from "./words.js";

/** A page that was just reloaded may hold the database's files for a moment longer. */
const OPEN_ATTEMPTS = 8;
const OPEN_PAUSE_MS = 250;

/** Only one tab can have the database. The newest asks, and the others let go. */
const tabs = new BroadcastChannel("sizeup-tabs");

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Covers the screens, so that nothing can be typed that would not be saved.
 * @param {string} message
 * @param {string} [button] the label of a button that reloads the page
 */
function cover(message, button) {
  element("app").hidden = true;
  element("splash").hidden = false;
  element("splash-message").textContent = message;
  element("reload").hidden = !button;
  element("reload").textContent = button ?? "";
}

function uncover() {
  element("splash").hidden = true;
  element("app").hidden = false;
}

/**
 * @param {unknown} error
 * @param {string} [advice]
 */
function fail(error, advice = t("boot.stopped")) {
  cover(`${advice} (${error instanceof Error ? error.message : error})`, t("boot.reload"));
}

/**
 * @param {WebAssembly.Module} module
 * @returns {Promise<Worker>}
 */
function startCore(module) {
  return new Promise((resolve, reject) => {
    const worker = new Worker("worker.js", { type: "module" });
    let isOpen = false;
    let isStuck = false;
    /** @param {string} cause */
    const stop = (cause) => {
      worker.terminate();
      (isOpen ? fail : reject)(new Error(cause));
    };
    worker.onerror = (event) => stop(event.message || "its worker could not start");
    worker.onmessage = ({ data }) => {
      if (data.failed) stop(data.failed);
      if (data.cleared) {
        worker.terminate();
        cover(t("boot.cleared"), t("boot.reload"));
      }
      if (data.waiting) cover(t("boot.waiting"));
      if (data.stuck) {
        isStuck = true;
        fail(data.stuck, t("boot.closed"));
      }
      if (data.reopened && isStuck) {
        isStuck = false;
        uncover();
      }
      if (data.open) {
        isOpen = true;
        resolve(worker);
      }
    };
    tabs.onmessage = () => {
      // It comes after every change already sent, so those are saved first.
      if (isOpen) worker.postMessage("close");
      else worker.terminate();
      isStuck = false;
      cover(t("boot.elsewhere"), t("boot.here"));
    };
    tabs.postMessage("let go");
    worker.postMessage(module);
  });
}

/** @param {WebAssembly.Module} module */
async function startCorePatiently(module) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await startCore(module);
    } catch (error) {
      if (attempt === OPEN_ATTEMPTS) throw error;
      await new Promise((resolve) => setTimeout(resolve, OPEN_PAUSE_MS));
    }
  }
}

async function start() {
  prepareToInstall();
  await loadWords();
  cover(t("boot.starting"));
  if (!isSecureContext) return cover(t("boot.insecure"));
  if (!navigator.serviceWorker || !navigator.storage?.getDirectory)
    return cover(t("boot.unsupported"));
  try {
    await keepOffline();
  } catch (error) {
    return fail(error, t("boot.untrusted"));
  }
  askToPersist();
  const module = await WebAssembly.compileStreaming(fetch("sizeup_bg.wasm"));
  await init({ module_or_path: module });
  examinePhotosWith(module);
  let worker;
  try {
    worker = await startCorePatiently(module);
  } catch (error) {
    return fail(error, t("boot.no_storage"));
  }
  addEventListener(
    "error",
    (event) => event.error instanceof WebAssembly.RuntimeError && fail(event.error),
  );
  runScreens(worker, host);
  uncover();
  keepMapOffline();
}

element("reload").onclick = () => location.reload();
start().catch(fail);
