// Examines one picked photo, and is then ended: wasm gives memory back in no other way.

import init, { examinePhoto } from "./sizeup.js";

/** @param {MessageEvent<{ module: WebAssembly.Module, file: File }>} event */
async function examine({ data: { module, file } }) {
  await init({ module_or_path: module });
  const reader = new FileReaderSync();
  let bytesRead = 0;
  const finding = examinePhoto(file.size, (bytes, offset) => {
    const piece = reader.readAsArrayBuffer(file.slice(offset, offset + bytes.length));
    const count = piece.byteLength;
    bytes.set(new Uint8Array(piece));
    // Frees it now, where the garbage collector would let a whole file's pieces gather.
    Reflect.get(piece, "transfer")?.call(piece, 0);
    bytesRead = Math.max(bytesRead, offset + count);
    return count;
  });
  postMessage({ finding, bytesRead });
}

addEventListener("unhandledrejection", (event) => reportError(event.reason));
addEventListener("message", examine, { once: true });
