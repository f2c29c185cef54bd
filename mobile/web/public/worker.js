// Runs the device core, off the thread that draws the screens.

import { catchUp, inbox, startRelay, toCore, toScreens } from "./calls.js";
import { reopen, useStandIns } from "./handles.js";
import init, { runCore } from "./sizeup.js";

const WAITING_NOTICE_MS = 2000;
const REOPEN_PAUSE_MS = 250;
/** After this many attempts the user is told, and the attempts go on. */
const QUIET_ATTEMPTS = 8;

/** Whether another tab has asked for the database. */
let isLeaving = false;

/** @param {unknown} error */
const describe = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
const isDeleted = (error) => error instanceof DOMException && error.name === "NotFoundError";

/**
 * A file that is open can still be written to after the browser has deleted it, so the core would
 * not notice.
 */
async function checkStorage() {
  try {
    await (await navigator.storage.getDirectory()).getDirectoryHandle(".sizeup");
  } catch (error) {
    if (isDeleted(error)) postMessage({ cleared: true });
  }
}

/** Does not give up while this tab is in use, because changes may be waiting to be saved. */
async function reopenPatiently() {
  for (let attempt = 1; ; attempt++) {
    try {
      await reopen();
      return postMessage({ reopened: true });
    } catch (error) {
      if (isDeleted(error)) postMessage({ cleared: true });
      else if (attempt >= QUIET_ATTEMPTS && isLeaving) close();
      else if (attempt === QUIET_ATTEMPTS) postMessage({ stuck: describe(error) });
    }
    await new Promise((resolve) => setTimeout(resolve, REOPEN_PAUSE_MS));
  }
}

function takeCalls() {
  startRelay(reopenPatiently);
  addEventListener("message", ({ data }) => {
    isLeaving ||= data === "close";
    toCore(data);
    checkStorage();
  });
  // A reply that arrives after a sleep waits until there is somewhere to store it.
  const send = fetch;
  self.fetch = (...request) => send(...request).finally(catchUp);
  postMessage({ open: true });
}

/** @param {MessageEvent<WebAssembly.Module>} event */
async function start({ data: module }) {
  await init({ module_or_path: module });
  const notice = setTimeout(() => postMessage({ waiting: true }), WAITING_NOTICE_MS);
  await navigator.locks.request("sizeup-database", async () => {
    clearTimeout(notice);
    useStandIns();
    await runCore(inbox, toScreens, takeCalls);
    close();
  });
}

addEventListener("unhandledrejection", (event) => postMessage({ failed: describe(event.reason) }));
addEventListener("message", start, { once: true });
