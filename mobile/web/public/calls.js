// Stands between the screens and the core, so that each call takes effect exactly once even if the
// browser closes the storage handles under it.

import { checkOpen, counts, seemsOpen, whenClosed } from "./handles.js";

/** @typedef {[json: string, file?: Uint8Array]} Message */

/** What the core listens to. */
export const inbox = new EventTarget();

/** From the screens, in order. @type {(Message | "close")[]} */
const queue = [];
/** With the core, by number. @type {Map<number, Message>} */
const unanswered = new Map();
/** From the core, while the handles are closed. @type {Message[]} */
const held = [];
/** @type {{ number: number, before: typeof counts, done(): void } | undefined} */
let current;
/** @type {() => Promise<void>} */
let reopen;
let working = Promise.resolve();
let failedReadsAtReopening = 0;

/** @param {() => Promise<void>} reopenStorage returns only once the handles are open */
export function startRelay(reopenStorage) {
  reopen = reopenStorage;
  whenClosed(catchUp);
}

/** @param {Message | "close"} message */
export function toCore(message) {
  queue.push(message);
  catchUp();
}

/**
 * @param {Message} message
 * @param {number} [number] of the call that it answers
 */
export function toScreens(message, number = -1) {
  const call = unanswered.get(number);
  unanswered.delete(number);
  if (seemsOpen()) postMessage(message);
  else if (call && needsRepeating(number)) queue.unshift(call);
  else held.push(message);
  if (number === current?.number) current.done();
}

/** Returns once the handles are open and every call so far has been given to the core. */
export function catchUp() {
  return (working = working.then(work));
}

/** @param {number} number of a call that was answered with the handles closed */
function needsRepeating(number) {
  // Only a join is answered later, and joining twice is the same as joining once.
  if (number !== current?.number) return true;
  const { before } = current;
  return (
    counts.failedReads > before.failedReads && counts.endedTransactions === before.endedTransactions
  );
}

async function work() {
  for (;;) {
    while (!checkOpen()) await recover();
    const message = queue.shift();
    if (!message) return;
    await deliver(message);
  }
}

async function recover() {
  await reopen();
  for (const message of held.splice(0)) postMessage(message);
  if (counts.failedReads > failedReadsAtReopening) inbox.dispatchEvent(new Event("reopened"));
  failedReadsAtReopening = counts.failedReads;
  // The core's own work must not be counted as part of the next call.
  await new Promise((resolve) => setTimeout(resolve));
}

/**
 * Returns once the core has answered, or has begun to wait for the network.
 * @param {Message | "close"} message
 */
async function deliver(message) {
  await new Promise((resolve) => {
    if (message !== "close") {
      const [number] = JSON.parse(message[0]);
      unanswered.set(number, message);
      current = { number, before: { ...counts }, done: () => resolve(null) };
    }
    inbox.dispatchEvent(new MessageEvent("message", { data: message }));
    setTimeout(resolve);
  });
  current = undefined;
}
