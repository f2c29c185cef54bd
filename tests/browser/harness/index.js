import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { test as base, chromium, expect } from "@playwright/test";

import { collectErrors, launchOptions } from "./browser.js";
import { Phone } from "./phone.js";
import { Server } from "./server.js";

export { look } from "./look.js";
export { expect };

const DATA = fileURLToPath(new URL("../../../../shared/data/", import.meta.url));

/** A file of the public test data. Without that folder the test is skipped, or in CI fails. */
export function publicData(name) {
  if (process.env.CI === "true") expect(existsSync(DATA), "../shared/data exists").toBe(true);
  test.skip(!existsSync(DATA), "../shared/data is missing");
  return DATA + name;
}

/** Leaves a picture in target/browser for a person to look at. */
export function screenshot(page, name, options) {
  return page.screenshot({ path: test.info().outputPath(`${name}.png`), ...options });
}

/** A test fails if the server logs anything, or a page throws or logs an error. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern for dependencies.
  async folder({}, use) {
    const folder = await mkdtemp(join(tmpdir(), "sizeup-"));
    await use(folder);
    await rm(folder, { recursive: true, maxRetries: 5 });
  },

  async server({ folder }, use) {
    const server = await Server.create(join(folder, "data"));
    await use(server);
    await server.stop();
    expect(server.log).toBe("");
  },

  async phone({ folder, server }, use) {
    const phone = new Phone(join(folder, "phone"), server);
    await phone.launch();
    await use(phone);
    await phone.context.close();
    expect(phone.errors).toEqual([]);
  },

  /** A laptop's browser. `signIn()` opens the overview. */
  async eoc({ server }, use) {
    const browser = await chromium.launch(launchOptions);
    const page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      timezoneId: "America/Chicago",
    });
    const errors = [];
    collectErrors(page.context(), errors);
    const signIn = () =>
      page.goto(server.run("account", "create", "duty-officer", "--role", "admin"));
    await use({ page, signIn });
    await browser.close();
    expect(errors).toEqual([]);
  },
});
