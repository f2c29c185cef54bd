import { chromium, expect } from "@playwright/test";

import { collectErrors, launchOptions } from "./browser.js";

export const MEMPHIS = { latitude: 35.1495, longitude: -90.049, accuracy: 5 };

/** A fix this many metres north of Memphis. */
export const north = (metres) => ({ ...MEMPHIS, latitude: MEMPHIS.latitude + metres / 111_195 });

/** A phone's browser, whose storage outlives a restart. */
export class Phone {
  errors = [];

  constructor(profile, server, isWhole = false) {
    this.isWhole = isWhole;
    this.profile = profile;
    this.server = server;
  }

  async launch(options = {}) {
    this.context = await chromium.launchPersistentContext(this.profile, {
      ...launchOptions(this.isWhole),
      viewport: { width: 360, height: 740 },
      deviceScaleFactor: process.env.SIZEUP_BENCH ? 2 : 1,
      isMobile: true,
      hasTouch: true,
      timezoneId: "America/Chicago",
      permissions: ["geolocation"],
      geolocation: MEMPHIS,
      ...options,
    });
    collectErrors(this.context, this.errors);
    this.page = this.context.pages()[0];
  }

  async join(link = this.server.joinLink()) {
    await this.page.goto(link);
    await this.expectHome();
  }

  async restart(options) {
    await this.context.close();
    await this.launch(options);
    await this.page.goto(`${this.server.url}/app/`);
    await this.expectHome();
  }

  mapIsKept() {
    const areKept = async () => {
      const kept = (file) => caches.match(`map/${file}`, { ignoreVary: true });
      return (await Promise.all(["counties-10m.json", "maplibre-gl.mjs"].map(kept))).every(Boolean);
    };
    return expect.poll(() => this.page.evaluate(areKept)).toBe(true);
  }

  expectHome() {
    return expect(this.page.getByRole("heading", { name: "New report" })).toBeVisible();
  }

  tap(name) {
    return this.page.getByRole("button", { name }).tap();
  }

  tab(name) {
    return this.page.getByRole("navigation").getByRole("button", { name }).tap();
  }

  get map() {
    return this.page.locator("#map");
  }

  question(name) {
    return this.page.getByRole("group", { name });
  }

  field(name) {
    return this.page.getByRole("textbox", { name });
  }

  choice(name) {
    return this.page.getByRole("radio", { name }).or(this.page.getByRole("checkbox", { name }));
  }

  get photos() {
    return this.page.getByRole("img", { name: /^Photo \d/ });
  }

  get status() {
    return this.page.getByRole("status");
  }

  get reports() {
    return this.page.getByRole("region", { name: "Reports" }).getByRole("listitem");
  }

  async startReport(form, place = MEMPHIS) {
    await this.context.setGeolocation(place);
    await this.tap(form);
    await expect(this.question("Location")).toContainText(`±${place.accuracy} m`);
  }

  /** Walks there, and waits until the open form has followed. */
  async walkTo(place) {
    await this.context.setGeolocation(place);
    await this.expectPlace(place);
  }

  expectPlace({ latitude, longitude }) {
    const written = `${latitude.toFixed(5)}, ${longitude.toFixed(5)}`;
    return expect(this.question("Location")).toContainText(written);
  }

  async addPhotos(files) {
    const before = await this.photos.count();
    await this.page.getByLabel("Choose photos").setInputFiles(files);
    await expect(this.photos).toHaveCount(before + files.length);
  }

  async save() {
    await this.tap("Save report");
    await this.expectHome();
  }

  async fileQuick({ damage, address, place, photos = [] }) {
    await this.startReport("Quick damage report", place);
    await this.choice(new RegExp(`^${damage}`)).check();
    await this.field("Address").fill(address);
    if (photos.length) await this.addPhotos(photos);
    await this.save();
  }
}
