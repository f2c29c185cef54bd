import { EventEmitter, once } from "node:events";

import WebSocket from "ws";

/** A WebDriver BiDi session. It emits the browser's events under their names in the protocol. */
export class Bidi extends EventEmitter {
  calls = 0;
  waiting = new Map();

  static async connect(url) {
    const bidi = new Bidi();
    bidi.socket = new WebSocket(`${url}/session`);
    bidi.socket.on("message", (json) => bidi.take(JSON.parse(json)));
    bidi.socket.on("close", () => {
      for (const answer of bidi.waiting.values()) answer({ error: "the browser has closed" });
    });
    await once(bidi.socket, "open");
    await bidi.send("session.new", { capabilities: {} });
    return bidi;
  }

  take(message) {
    if (message.type === "event") this.emit(message.method, message.params);
    else this.waiting.get(message.id)?.(message);
  }

  async send(method, params = {}) {
    if (this.socket.readyState !== WebSocket.OPEN) throw new Error("the browser has closed");
    const id = ++this.calls;
    this.socket.send(JSON.stringify({ id, method, params }));
    const { result, error, message } = await new Promise((answer) => this.waiting.set(id, answer));
    this.waiting.delete(id);
    if (error) throw new Error(`${method}: ${error}. ${message ?? ""}`);
    return result;
  }
}
