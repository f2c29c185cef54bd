// Keeps a page current without a reload, and its times in the incident's zone or the reader's.

import { hasUnsaved, redraw } from "./redraw.js";

const PULSE_MS = 3000;
const PATIENCE_MS = 30_000;

const timeFormat = new Intl.DateTimeFormat("en-US", {
  month: "short",
  day: "numeric",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
  timeZoneName: "short",
  timeZone: document.body.dataset.zone,
});

/** @param {ParentNode} page */
export function localiseTimes(page) {
  for (const time of page.querySelectorAll("time")) {
    time.textContent = timeFormat.format(new Date(time.dateTime));
  }
}

const SILENT = "The server is not answering. These figures may be out of date.";
const SIGNED_OUT =
  "You are signed out, so these figures may be out of date. To keep what you have typed, sign in again in another tab.";

/** @param {string} address */
async function read(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (response.redirected || response.status === 401) {
    if (!hasUnsaved()) location.assign("/eoc/");
    throw new Error(SIGNED_OUT);
  }
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.text();
}

let turn = 0;

/** Brings each live part of the page up to date. */
export async function refresh() {
  const own = ++turn;
  const fresh = new DOMParser().parseFromString(await read(location.href), "text/html");
  if (own !== turn) return;
  localiseTimes(fresh);
  let isWhole = true;
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    if (next && !redraw(part, next)) isWhole = false;
  }
  document.body.dataset.pulse = isWhole ? fresh.body.dataset.pulse : "";
  document.dispatchEvent(new Event("refreshed"));
}

export async function stayCurrent() {
  const notice = /** @type {HTMLElement} */ (document.getElementById("stale"));
  const { dataset } = document.body;
  let heard = new Date();
  for (let took = 0; ;) {
    // A page that is slow to draw asks less often, so that it cannot crowd out the phones.
    await new Promise((resolve) =>
      setTimeout(resolve, Math.min(Math.max(PULSE_MS, 5 * took), PATIENCE_MS)),
    );
    const start = performance.now();
    try {
      if ((await read(`${dataset.base}/pulse`)) !== dataset.pulse) await refresh();
      notice.hidden = true;
      heard = new Date();
    } catch (error) {
      const why = /** @type {Error} */ (error).message === SIGNED_OUT ? SIGNED_OUT : SILENT;
      const words = `${why} They are as of ${timeFormat.format(heard)}.`;
      if (notice.textContent !== words) notice.textContent = words;
      notice.hidden = false;
      dataset.pulse = "";
    }
    took = performance.now() - start;
  }
}

/** Mail moves on without changing the pulse, and the server's own page has none. */
export async function followMail() {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, PULSE_MS));
    if (document.querySelector("#mail [data-waiting]")) await refresh().catch(() => {});
  }
}
