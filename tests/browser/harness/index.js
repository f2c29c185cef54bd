import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { test as base, chromium, expect } from "@playwright/test";

import { collectErrors, launchOptions } from "./browser.js";
import { Desktop } from "./desktop.js";
import { Phone } from "./phone.js";
import { Server } from "./server.js";

export { look, lookAtDesk } from "./look.js";
export { expect };

const DATA = fileURLToPath(new URL("../../../../shared/data/", import.meta.url));

/** A file of the public test data. Without that folder the test is skipped, or in CI fails. */
export function publicData(name) {
  if (process.env.CI === "true") expect(existsSync(DATA), "../shared/data exists").toBe(true);
  test.skip(!existsSync(DATA), "../shared/data is missing");
  return DATA + name;
}

/** The first revision of a new report, in Memphis unless it is given a place. */
export const report = (form, answers, { at = [-90.049, 35.1495], hoursAgo = 1 } = {}) => ({
  id: randomUUID(),
  report: randomUUID(),
  form,
  observed_at: new Date(Date.now() - hoursAgo * 3_600_000).toISOString(),
  geometry: { type: "Point", coordinates: at },
  answers,
});

/** Leaves a picture in target/browser for a person to look at. */
export function screenshot(page, name, options) {
  return page.screenshot({ path: test.info().outputPath(`${name}.png`), ...options });
}

/** Opens a one-time link, and waits for the page that it leads to. */
export async function signInBy(page, link) {
  await page.goto(link);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.waitForURL((address) => !address.pathname.includes("sign-in"));
}

const desk =
  (name) =>
  async ({ server }, use) => {
    const browser = await chromium.launch(launchOptions());
    const page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      timezoneId: "America/Chicago",
    });
    const errors = [];
    collectErrors(page.context(), errors);
    const signIn = () => signInBy(page, server.run("account", "create", name, "--role", "admin"));
    page.on("dialog", (dialog) =>
      dialog.type() === "confirm" ? dialog.accept() : errors.push(dialog.message()),
    );
    await use({
      page,
      signIn,
      async open(name) {
        const sections = page.getByRole("navigation", { name: "Sections" });
        const named = new RegExp(`^${name.replace("?", "\\?")}`);
        const link = sections.getByRole("link", { name: named }).last();
        await sections.waitFor();
        if (!(await link.count())) {
          await sections.getByTitle(name).click();
          await page.waitForLoadState();
        }
        await link.click();
        // Nobody sees the page until its script has run, but a test could already act on it.
        await page.waitForLoadState();
      },
      press: (name) => page.getByRole("button", { name, exact: true }).click(),
      said: page.locator("#said"),
      total: (level) => page.locator(".totals .card", { hasText: level }).locator("dd"),
    });
    await browser.close();
    expect(errors).toEqual([]);
  };

/** A test fails if the server logs anything, or a page throws or logs an error. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern for dependencies.
  async folder({}, use) {
    const folder = await mkdtemp(join(tmpdir(), "sizeup-"));
    await use(folder);
    await rm(folder, { recursive: true, maxRetries: 5 });
  },

  /** Whether the server starts with no incident. */
  empty: [false, { option: true }],

  async server({ folder, empty }, use) {
    const server = await Server.create(join(folder, "data"), empty);
    await use(server);
    await server.stop();
    expect(server.log).toBe("");
  },

  /** Whether the phone needs all of Chromium, and not only its headless shell. */
  wholeBrowser: [false, { option: true }],

  async phone({ folder, server, wholeBrowser }, use) {
    const phone = new Phone(join(folder, "phone"), server, wholeBrowser);
    await phone.launch();
    await use(phone);
    await phone.context.close();
    expect(phone.errors).toEqual([]);
  },

  async desktop({ folder }, use) {
    test.skip(process.platform !== "linux", "the window is driven through X11");
    const desktop = await Desktop.create(join(folder, "desktop"));
    await use(desktop);
    await desktop.close();
    expect(desktop.log).not.toContain("panicked");
  },

  /** A laptop's browser. `signIn()` opens the overview. */
  eoc: desk("duty-officer"),

  /** A second member of staff, at another laptop. */
  colleague: desk("planning-chief"),
});
