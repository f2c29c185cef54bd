// Starts the app: its offline copy, then the core in a worker, then the screens.

import init, { runScreens } from "./sizeup.js";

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

/** @param {unknown} error */
function fail(error) {
  const cause = error instanceof Error ? error.message : String(error);
  cover(`Sizeup has stopped: ${cause.replace(/\.$/, "")}. What you saved is kept.`, "Reload");
}

/** Returns once every file of the app is on the phone, so that it will start with no network. */
async function keepOffline() {
  if (navigator.serviceWorker.controller) return;
  const registration = await navigator.serviceWorker.register("service-worker.js");
  const installing = registration.installing ?? registration.waiting;
  while (installing && !registration.active) {
    if (installing.state === "redundant") throw new Error("the app could not be downloaded whole");
    await new Promise((resolve) =>
      installing.addEventListener("statechange", resolve, { once: true }),
    );
  }
}

/**
 * @param {WebAssembly.Module} module
 * @returns {Promise<Worker>}
 */
function startCore(module) {
  return new Promise((resolve, reject) => {
    const worker = new Worker("worker.js", { type: "module" });
    let isOpen = false;
    /** @param {string} cause */
    const stop = (cause) => {
      worker.terminate();
      (isOpen ? fail : reject)(new Error(cause));
    };
    worker.onerror = (event) => stop(event.message || "its worker could not start");
    worker.onmessage = ({ data }) => {
      if (data.failed) stop(data.failed);
      if (data.waiting) cover("Waiting for Sizeup to close in another tab…");
      if (data.open) {
        isOpen = true;
        resolve(worker);
      }
    };
    tabs.onmessage = () => {
      // It comes after every change already sent, so those are saved first.
      if (isOpen) worker.postMessage("close");
      else worker.terminate();
      cover("Sizeup is open in another tab.", "Use it here");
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
  if (!isSecureContext) {
    return cover(
      "Sizeup needs an https:// address to use GPS and work offline. Ask for that link.",
    );
  }
  if (!navigator.serviceWorker || !navigator.storage?.getDirectory) {
    return cover(
      "Sizeup cannot save reports here. Open it in an up-to-date browser, not in a private tab.",
    );
  }
  await keepOffline();
  const module = await WebAssembly.compileStreaming(fetch("sizeup_bg.wasm"));
  await init({ module_or_path: module });
  let worker;
  try {
    worker = await startCorePatiently(module);
  } catch (error) {
    const advice =
      "Sizeup cannot open this phone's storage, so it cannot save reports. A private tab has none.";
    return cover(`${advice} (${error})`, "Try again");
  }
  addEventListener(
    "error",
    (event) => event.error instanceof WebAssembly.RuntimeError && fail(event.error),
  );
  runScreens(worker);
  element("splash").hidden = true;
  element("app").hidden = false;
  // Otherwise a browser that is short of space may delete the database.
  await navigator.storage.persist?.().catch(() => false);
}

element("reload").onclick = () => location.reload();
start().catch(fail);
