// Makes a double tap one tap. The second would otherwise land on whatever the first has brought
// under the finger, such as the next form's Save.

/** The longest gap within a double tap, by most systems' default. */
const DOUBLE_TAP_MS = 500;
/** A save on a slow phone may take this long to change the screen. */
const SLOW_MS = 5000;
/** These are meant to be tapped many times over. */
const REPEATING = ".tools button, .rank button, .chip";

/**
 * Covers a fingertip's worth of the screen for a moment.
 * @param {number} x
 * @param {number} y
 */
function shield(x, y) {
  const cover = Object.assign(document.createElement("div"), { className: "tap-shield" });
  Object.assign(cover.style, { left: `${x}px`, top: `${y}px` });
  // Otherwise it would take the focus from a dialog that has just opened.
  cover.onmousedown = (event) => event.preventDefault();
  document.body.append(cover);
  setTimeout(() => cover.remove(), DOUBLE_TAP_MS);
}

/** @param {MouseEvent} event */
function onClick({ target, detail, clientX, clientY }) {
  const button = target instanceof Element && target.closest("button");
  // A click with no count comes from a keyboard or a screen reader.
  if (!button || !detail || button.matches(REPEATING)) return;
  shield(clientX, clientY);
  const watcher = new MutationObserver(() => {
    if (button.isConnected) return;
    watcher.disconnect();
    shield(clientX, clientY);
  });
  watcher.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => watcher.disconnect(), SLOW_MS);
}

addEventListener("click", onClick, { capture: true });
