import { expect } from "@playwright/test";

/** Runs in the core's worker, and gets hold of the browser's own handles as they are used. */
function intercept() {
  const handles = new Set();
  const storage = (globalThis.storage = { countdown: Infinity, isLocked: false });
  storage.close = () => {
    for (const handle of handles) handle.close();
    handles.clear();
  };
  const { prototype } = FileSystemSyncAccessHandle;
  for (const name of ["read", "write", "truncate", "flush", "getSize"]) {
    const operation = prototype[name];
    prototype[name] = function (...values) {
      handles.add(this);
      const step = name === "truncate" && values[0] === 4096 ? "commit" : name;
      if (storage.isCounting && step === storage.step && --storage.countdown === 0) storage.close();
      return operation.apply(this, values);
    };
  }
  const { parse } = JSON;
  JSON.parse = (text) => {
    if (storage.request && text.includes(`"${storage.request}"`)) storage.isCounting = true;
    return parse(text);
  };
  const { getFileHandle } = FileSystemDirectoryHandle.prototype;
  FileSystemDirectoryHandle.prototype.getFileHandle = function (...values) {
    if (storage.isLocked) throw new DOMException("the phone is locked", "InvalidStateError");
    return getFileHandle.apply(this, values);
  };
}

/** Does to the core's storage handles what iOS does. */
export class Storage {
  /** The core must use its storage once more before the handles can be closed. */
  static async of(page) {
    const storage = new Storage();
    storage.worker = page.workers().find((worker) => worker.url().endsWith("/worker.js"));
    await storage.worker.evaluate(intercept);
    return storage;
  }

  close() {
    return this.worker.evaluate(() => globalThis.storage.close());
  }

  /** Closes the handles just before the `countdown`th such step of the next such request. */
  closeDuring(request, step, countdown) {
    return this.set({ request, step, countdown, isCounting: false });
  }

  /** Waits until {@link closeDuring} has closed them. */
  async expectClosed() {
    await expect
      .poll(() => this.worker.evaluate(() => globalThis.storage.countdown <= 0))
      .toBe(true);
  }

  /** While it is locked, no file can be opened. */
  lock(isLocked) {
    return this.set({ isLocked });
  }

  set(values) {
    return this.worker.evaluate((values) => void Object.assign(globalThis.storage, values), values);
  }
}
