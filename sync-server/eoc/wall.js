// Keeps the wall display lit and sound for days.

const DAY_MS = 24 * 3_600_000;

/** A browser lets go of the lock whenever the page is hidden, and grants none over plain HTTP. */
function keepLit() {
  if (document.visibilityState === "visible") navigator.wakeLock?.request().catch(() => {});
}

export function startWall() {
  keepLit();
  document.addEventListener("visibilitychange", keepLit);
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.matches("[data-full-screen]"))
      void document.documentElement.requestFullscreen();
  });
  // A page that is drawn afresh each day takes a new release, and frees what its map has gathered.
  // It waits until the server has just answered, or it could end on the browser's own error page.
  const opened = Date.now();
  document.addEventListener("refreshed", () => {
    if (Date.now() - opened > DAY_MS) location.reload();
  });
}
