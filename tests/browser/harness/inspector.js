import { once } from "node:events";

import { expect } from "@playwright/test";
import WebSocket from "ws";

/** Evaluates script in a WebKitGTK page, through the remote inspector. */
export class Inspector {
  calls = 0;
  waiting = new Map();

  static async connect(address) {
    const inspector = new Inspector();
    let path;
    await expect(async () => {
      [path] = /\/socket\/\d+\/\d+\/WebPage/.exec(await (await fetch(`http://${address}/`)).text());
    }).toPass();
    inspector.socket = new WebSocket(`ws://${address}${path}`);
    inspector.socket.on("message", (json) => inspector.take(JSON.parse(json)));
    await once(inspector.socket, "open");
    await expect.poll(() => inspector.target).toBeTruthy();
    return inspector;
  }

  take({ method, params }) {
    if (method === "Target.targetCreated" && params.targetInfo.type === "page")
      this.target = params.targetInfo.targetId;
    if (method === "Target.dispatchMessageFromTarget") {
      const { id, result } = JSON.parse(params.message);
      this.waiting.get(id)?.(result?.result.value);
    }
  }

  evaluate(expression) {
    const id = ++this.calls;
    const message = JSON.stringify({
      id,
      method: "Runtime.evaluate",
      params: { expression, returnByValue: true },
    });
    this.socket.send(
      JSON.stringify({
        id,
        method: "Target.sendMessageToTarget",
        params: { targetId: this.target, message },
      }),
    );
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  close() {
    this.socket.terminate();
  }
}
