// Ways round what Dioxus 0.7 gets wrong in a native window.

/**
 * Dioxus cancels a click on a file input, and on phones puts nothing in its place. The web view's
 * own picker is the system's, so the click is kept from Dioxus.
 * @param {((input: string) => void) | undefined} ownCamera takes a photo, where the web view cannot
 */
export function freeFileInputs(ownCamera) {
  const onClick = (/** @type {Event} */ event) => {
    const { target } = event;
    if (!(target instanceof HTMLInputElement) || target.type !== "file") return;
    event.stopPropagation();
    if (ownCamera && target.hasAttribute("capture") && target.accept.startsWith("image")) {
      event.preventDefault();
      ownCamera(target.id);
    }
  };
  addEventListener("click", onClick, { capture: true });
}

/** Dioxus cancels every context menu, which on a phone is the way to paste. */
export function keepPasteMenu() {
  const onMenu = (/** @type {Event} */ event) => {
    const { target } = event;
    if (target instanceof Element && target.matches("input, textarea")) event.stopPropagation();
  };
  addEventListener("contextmenu", onMenu, { capture: true });
}

/**
 * Dioxus draws a moment after each key, and would write the text of that moment over the keys
 * typed since. So a value that only echoes what was typed is not written.
 */
export function keepTyping() {
  /** What each field has held that has not been echoed. @type {WeakMap<object, string[]>} */
  const typed = new WeakMap();
  const onInput = (/** @type {Event} */ { target }) => {
    if (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement)
      typed.set(target, [...(typed.get(target) ?? []), target.value]);
  };
  addEventListener("input", onInput, { capture: true });

  /** @type {{ setAttributeInner(node: Element, name: string, value: string, space: string): void }} */
  const interpreter = Reflect.get(window, "interpreter");
  const write = interpreter.setAttributeInner.bind(interpreter);
  interpreter.setAttributeInner = (node, name, value, space) => {
    if (name === "value") {
      const echo = typed.get(node)?.indexOf(value) ?? -1;
      if (echo >= 0) return void typed.get(node)?.splice(0, echo + 1);
      typed.delete(node);
    }
    write(node, name, value, space);
  };
}
