// Keeps the EOC's pages current without a reload, and their times in the reader's zone.

const REFRESH_MS = 5000;

const timeFormat = new Intl.DateTimeFormat("en-US", {
  month: "short",
  day: "numeric",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
  timeZoneName: "short",
});

/** @param {ParentNode} page */
function localiseTimes(page) {
  for (const time of page.querySelectorAll("time")) {
    time.textContent = timeFormat.format(new Date(time.dateTime));
  }
}

/** Draws afresh each part of the page that has changed, and says whether any had. */
async function refresh() {
  const response = await fetch(location.href, { signal: AbortSignal.timeout(6 * REFRESH_MS) });
  if (response.redirected) location.assign(response.url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  localiseTimes(fresh);
  let changed = false;
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    if (next && !next.isEqualNode(part)) {
      const { scrollTop } = part;
      part.replaceWith(next);
      next.scrollTop = scrollTop;
      changed = true;
    }
  }
  return changed;
}

/**
 * @param {HTMLElement} notice shown while the figures cannot be trusted
 * @param {() => void} onChange
 */
async function stayCurrent(notice, onChange) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    try {
      if (await refresh()) onChange();
      notice.hidden = true;
    } catch {
      notice.hidden = false;
    }
  }
}

/**
 * @param {HTMLElement} container
 * @returns {Promise<() => void>} what redraws its reports
 */
async function startMap(container) {
  try {
    return await (await import("./map.js")).drawMap(container);
  } catch (error) {
    console.error(error);
    container.textContent = "The map could not be drawn. Reload the page; the map needs WebGL.";
    return () => {};
  }
}

localiseTimes(document);
const container = document.getElementById("map");
const map = container && startMap(container);
const notice = document.getElementById("stale");
if (notice) void stayCurrent(notice, async () => (await map)?.());
