import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";

import { expect, test } from "@playwright/test";

import { Bidi } from "./bidi.js";
import { MEMPHIS } from "./phone.js";

const installed = spawnSync("sh", ["-c", "command -v firefox-esr"], {
  encoding: "utf8",
}).stdout.trim();

/** The path of the system's Firefox, or an empty string if it has none. */
export const FIREFOX = process.env.FIREFOX || installed;

const OFTEN = { intervals: [50, 100] };

/** Turns off Firefox's own requests, and sends any others that leave loopback to this proxy. */
const loopbackOnly = (proxyPort) => ({
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "geo.provider.network.url": "",
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": proxyPort,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": proxyPort,
  "network.proxy.type": 1,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.server": "",
});

/** Runs in the page: the button or label whose text starts with this name. */
function control(name) {
  const all = [...document.querySelectorAll("button:enabled, label")];
  return all.find((each) => each.innerText.trim().startsWith(name));
}

/** Runs in the page: the middle of a control, once a tap there would reach it. */
function middle(name) {
  const target = control(name);
  if (!target) return null;
  target.scrollIntoView({ block: "center", behavior: "instant" });
  const box = target.getBoundingClientRect();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
  return target.contains(document.elementFromPoint(x, y)) ? { x, y } : null;
}

/**
 * A phone whose browser is the system's Firefox, and whose storage outlives a restart. Playwright
 * cannot drive Firefox ESR, so this speaks WebDriver BiDi itself.
 */
export class FirefoxPhone {
  errors = [];
  place = MEMPHIS;

  constructor(profile, server) {
    this.profile = profile;
    this.server = server;
  }

  async launch() {
    this.bidi = await Bidi.connect(await this.startBrowser());
    this.bidi.on("log.entryAdded", ({ level, text }) => {
      if (level === "error") this.errors.push(text);
    });
    await this.bidi.send("session.subscribe", { events: ["log.entryAdded"] });
    ({ context: this.context } = await this.bidi.send("browsingContext.create", { type: "tab" }));
    await this.command("browsingContext.setViewport", {
      viewport: { width: 360, height: 740 },
      devicePixelRatio: 2,
    });
    await this.bidi.send("permissions.setPermission", {
      descriptor: { name: "geolocation" },
      state: "granted",
      origin: this.server.url,
    });
    await this.moveTo(this.place);
  }

  /** Gives the address at which it listens for BiDi. */
  async startBrowser() {
    const deadProxy = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
    await once(deadProxy.unref(), "listening");
    const preferences = Object.entries(loopbackOnly(deadProxy.address().port)).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    );
    await mkdir(this.profile, { recursive: true });
    await writeFile(join(this.profile, "user.js"), preferences);

    const args = ["--headless", "--no-remote", "--remote-debugging-port=0"];
    this.process = spawn(FIREFOX, [...args, "--profile", this.profile], {
      stdio: ["ignore", "ignore", "pipe"],
      env: {
        PATH: process.env.PATH,
        HOME: this.profile,
        LANG: "C.UTF-8",
        TZ: "America/Chicago",
        MOZ_CRASHREPORTER_DISABLE: "1",
        // With this, Firefox aborts rather than connect beyond loopback.
        MOZ_DISABLE_NONLOCAL_CONNECTIONS: "1",
      },
    });
    this.process.on("exit", () => deadProxy.close());
    let log = "";
    return new Promise((resolve, reject) => {
      this.process.on("error", reject);
      this.process.on("exit", () => reject(new Error(`Firefox did not start: ${log}`)));
      createInterface(this.process.stderr).on("line", (line) => {
        log += `${line}\n`;
        if (line.startsWith("WebDriver BiDi listening")) resolve(line.split(" ").at(-1));
      });
    });
  }

  /** Quits as a user would. If the browser does not answer, it is killed. */
  async close() {
    const { process: browser } = this;
    if (!browser?.pid || browser.exitCode !== null || browser.signalCode) return;
    const exited = once(browser, "exit");
    try {
      await this.bidi.send("browser.close");
    } catch {
      browser.kill("SIGKILL");
    }
    await exited;
  }

  /** Sends a command about the app's tab. */
  command(method, params) {
    return this.bidi.send(method, { context: this.context, ...params });
  }

  /** Gives the value as the protocol describes it, so that an element can be handed back. */
  async evaluate(expression) {
    const { result, exceptionDetails } = await this.bidi.send("script.evaluate", {
      expression: `{ const control = ${control}; ${expression} }`,
      target: { context: this.context },
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return result;
  }

  async read(reader, ...args) {
    const call = `(${reader})(...${JSON.stringify(args)})`;
    const json = `Promise.resolve(${call}).then((value) => JSON.stringify(value ?? null))`;
    return JSON.parse((await this.evaluate(json)).value);
  }

  /** Starts an assertion that reads the page until it holds. */
  expect(reader, ...args) {
    return expect.poll(() => this.read(reader, ...args), OFTEN);
  }

  shows(words) {
    return this.expect(() => document.body?.innerText ?? "").toContain(words);
  }

  async open(url) {
    await this.command("browsingContext.navigate", { url, wait: "interactive" });
    await this.expectHome();
  }

  join() {
    return this.open(this.server.joinLink());
  }

  async restart() {
    await this.close();
    await this.launch();
    await this.open(`${this.server.url}/app/`);
  }

  expectHome() {
    return this.expect(() =>
      [...document.querySelectorAll("h1, h2")].map((heading) => heading.textContent),
    ).toContain("New report");
  }

  expectStatus() {
    return this.expect(() => document.querySelector("[role=status]")?.innerText ?? "");
  }

  expectPhotos(count) {
    const countDrawn = () =>
      [...document.querySelectorAll("img[alt^=Photo]")].filter((img) => img.naturalWidth).length;
    return this.expect(countDrawn).toBe(count);
  }

  moveTo(place) {
    this.place = place;
    return this.bidi.send("emulation.setGeolocationOverride", {
      contexts: [this.context],
      coordinates: place,
    });
  }

  async tap(name) {
    let point;
    // A control that is still moving would be missed.
    const isSettled = async () => {
      const before = point;
      point = await this.read(middle, name);
      return Boolean(point) && point.x === before?.x && point.y === before?.y;
    };
    await expect.poll(isSettled, { ...OFTEN, message: `a control named ${name}` }).toBe(true);
    await this.perform("pointer", [
      { type: "pointerMove", ...point },
      { type: "pointerDown", button: 0 },
      { type: "pointerUp", button: 0 },
    ]);
  }

  /** Types over whatever the field holds. */
  async fill(name, text) {
    await this.tap(name);
    await this.read(() => document.activeElement.select());
    const press = (value) => ["keyDown", "keyUp"].map((type) => ({ type, value }));
    await this.perform("key", [...text].flatMap(press));
    await this.expect(() => document.activeElement.value).toBe(text);
  }

  perform(type, actions) {
    return this.command("input.performActions", { actions: [{ type, id: type, actions }] });
  }

  async addPhoto(file) {
    const { sharedId } = await this.evaluate(`control("Choose photos").control`);
    await this.command("input.setFiles", { element: { sharedId }, files: [file] });
  }

  /** Leaves a picture in target/browser for a person to look at. */
  async screenshot(name) {
    const { data } = await this.command("browsingContext.captureScreenshot");
    await writeFile(test.info().outputPath(`${name}.png`), data, "base64");
  }
}
