// Runs the device core, off the thread that draws the screens.

import init, { runCore } from "./sizeup.js";

const WAITING_NOTICE_MS = 2000;

/** @param {unknown} error */
const fail = (error) =>
  postMessage({ failed: error instanceof Error ? error.message : String(error) });

/**
 * A file that is open can still be written to after the browser has deleted it, so the core would
 * not notice.
 */
async function checkStorage() {
  try {
    await (await navigator.storage.getDirectory()).getDirectoryHandle(".sizeup");
  } catch (error) {
    if (error instanceof DOMException && error.name === "NotFoundError")
      postMessage({ cleared: true });
  }
}

/** @param {MessageEvent<WebAssembly.Module>} event */
async function start({ data: module }) {
  await init({ module_or_path: module });
  const notice = setTimeout(() => postMessage({ waiting: true }), WAITING_NOTICE_MS);
  await navigator.locks.request("sizeup-database", async () => {
    clearTimeout(notice);
    await runCore(() => {
      addEventListener("message", checkStorage);
      postMessage({ open: true });
    });
    close();
  });
}

addEventListener("unhandledrejection", (event) => fail(event.reason));
addEventListener("message", start, { once: true });
