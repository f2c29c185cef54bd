// Lets SQLite outlive its file handles, which iOS closes while the app sleeps.
//
// SQLite is given stand-ins, and the browser's handles can be replaced behind them. Opening a file
// takes time and SQLite cannot wait, so in between its writes are kept, to be made in order once the
// files are open, and its reads fail, which it recovers from as from any I/O error. Nothing that it
// says in between may reach the screens before `reopen` has returned.

/** The pool keeps a file's name in its first bytes. To SQLite, a file of this size is empty. */
const POOL_HEADER_BYTES = 4096;

/** @type {StandIn[]} */
const files = [];
/** @type {(() => void)[]} */
const keptWrites = [];
let isClosed = false;
let onClosed = () => {};

/** Running counts, from which a caller can tell what happened during a call. */
export const counts = { failedReads: 0, endedTransactions: 0 };

const { createSyncAccessHandle } = FileSystemFileHandle.prototype;

class StandIn {
  /**
   * @param {string[]} path
   * @param {FileSystemSyncAccessHandle} handle
   */
  constructor(path, handle) {
    this.path = path;
    this.handle = handle;
  }

  /** @param {Uint8Array} bytes @param {FileSystemReadWriteOptions} options */
  read(bytes, options) {
    return readOrFail(() => this.handle.read(bytes, options));
  }

  getSize() {
    return readOrFail(() => this.handle.getSize());
  }

  /** @param {Uint8Array} bytes @param {FileSystemReadWriteOptions} options */
  write(bytes, options) {
    const written = attempt(() => this.handle.write(bytes, options));
    if (written) return written.value;
    const copy = bytes.slice();
    keptWrites.push(() => {
      if (this.handle.write(copy, options) !== copy.length) throw new Error("a write fell short");
    });
    return copy.length;
  }

  /** @param {number} size */
  truncate(size) {
    doOrKeep(() => this.handle.truncate(size));
    // Emptying the journal is what ends a transaction that wrote something.
    if (size === POOL_HEADER_BYTES) counts.endedTransactions++;
  }

  flush() {
    doOrKeep(() => this.handle.flush());
  }

  close() {
    files.splice(files.indexOf(this), 1);
    this.handle.close();
  }
}

/**
 * Gives nothing if the handles are closed. Any other failure, such as a full disk, is thrown.
 * @template T
 * @param {() => T} operation
 */
function attempt(operation) {
  try {
    return isClosed ? undefined : { value: operation() };
  } catch (error) {
    if (checkOpen()) throw error;
  }
}

/** @param {() => number} read */
function readOrFail(read) {
  const result = attempt(read);
  if (result) return result.value;
  counts.failedReads++;
  throw new Error("the browser has closed the file");
}

/** @param {() => void} write */
function doOrKeep(write) {
  if (!attempt(write)) keptWrites.push(write);
}

/** Puts a stand-in before every file that this worker opens from now on. */
export function useStandIns() {
  /** @this {FileSystemFileHandle} */
  async function open() {
    const path = await (await navigator.storage.getDirectory()).resolve(this);
    const file = new StandIn(path ?? [], await createSyncAccessHandle.call(this));
    files.push(file);
    return file;
  }
  Object.assign(FileSystemFileHandle.prototype, { createSyncAccessHandle: open });
}

/** @param {() => void} listener is called from within SQLite, so it must not call the core */
export function whenClosed(listener) {
  onClosed = listener;
}

/** Whether no handle has been found closed since the files were opened. */
export const seemsOpen = () => !isClosed;

/** Asks the handles themselves, since a browser does not say when it closes them. */
export function checkOpen() {
  try {
    if (!isClosed) for (const file of files) file.handle.getSize();
  } catch {
    isClosed = true;
    onClosed();
  }
  return !isClosed;
}

/** Creates no file, so storage that has been deleted gives a `NotFoundError`. */
export async function reopen() {
  for (const file of files) {
    try {
      file.handle.close();
    } catch {
      // It is closed already.
    }
  }
  for (const file of files) {
    let folder = await navigator.storage.getDirectory();
    for (const name of file.path.slice(0, -1)) folder = await folder.getDirectoryHandle(name);
    const entry = await folder.getFileHandle(file.path[file.path.length - 1]);
    file.handle = await createSyncAccessHandle.call(entry);
  }
  for (; keptWrites.length; keptWrites.shift()) keptWrites[0]();
  isClosed = false;
}
