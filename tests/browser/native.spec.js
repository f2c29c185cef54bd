import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, publicData, test } from "./harness/index.js";

test("the native app keeps a report and its photo through a kill, and sends them once", async ({
  desktop,
  server,
}) => {
  await desktop.launch();
  await desktop.fill("Join link", server.joinLink());
  desktop.screenshot("join");
  desktop.xdotool("key", "Return");
  await desktop.shows("River flood");
  await server.stop();

  await desktop.click("Quick damage report");
  await desktop.shows("This computer has no GPS");
  await desktop.click("Major");
  await desktop.fill("Address", "12 Levee Road");
  await desktop.pick("Choose photos", publicData("photos/HMD_Nokia_8.3_5G.jpg"));
  const thumbnail = () => desktop.read(() => document.querySelector(".photos img")?.naturalWidth);
  await expect.poll(thumbnail).toBeGreaterThan(0);
  desktop.screenshot("form");

  await desktop.kill();
  await desktop.launch();
  await expect.poll(thumbnail).toBeGreaterThan(0);
  await desktop.click("Set on map");
  await desktop.fill("Coordinates or USNG", "35.1495, -90.049");
  desktop.xdotool("key", "Return");
  const isOnPin = () =>
    document.getElementById("map").dataset.layers &&
    /ft/.test(document.getElementById("map").innerText);
  await expect.poll(() => desktop.read(isOnPin)).toBe(true);
  desktop.screenshot("map");
  await desktop.click("Done");
  await desktop.click("Save report");
  await desktop.shows("12 Levee Road");
  await desktop.shows("1 report and 1 photo waiting");
  desktop.screenshot("waiting");

  await desktop.kill();
  await server.start();
  await desktop.launch();
  await desktop.shows("Everything is sent");
  desktop.screenshot("sent");
  expect(await server.features("damage")).toMatchObject([
    { damage: "major", address: "12 Levee Road", county_fips: "47157", photo_count: 1 },
  ]);
  const { changes } = await (await server.fetch("changes")).json();
  expect(changes.map((change) => change.revisions.length)).toEqual([1]);
  expect(changes[0].revisions[0].revision.observed_at).toMatch(/-0[56]:00$/);
  expect(server.run("verify")).toContain("1 photo");
});

test("a deep link waits for a tap, and its fingerprint alone makes a --lan server trusted", async ({
  desktop,
  server,
}) => {
  await server.stop();
  server.env.SIZEUP_URL = server.url.replace("http:", "https:");
  await server.start("--lan");
  const link = server.joinLink("--native");
  const devices = () => server.manage("device", "list");

  await desktop.launch(link.replace(/trust=\w+/, `trust=${"0".repeat(32)}`));
  await desktop.click("Join$");
  await desktop.shows("The server cannot be reached");

  desktop.launchAgain(link);
  await expect
    .poll(() => desktop.read(() => `sizeup:${document.getElementById("link").value}`))
    .toBe(link);
  await desktop.shows("Join only if you know");
  desktop.screenshot("deep-link");
  expect(devices()).toBe("");
  await desktop.click("Join$");
  await desktop.shows("River flood");
  expect(devices()).toContain("Field team");
});

test("the native app joins by a picture of the poster", async ({ desktop, eoc, folder }) => {
  await eoc.signIn();
  await eoc.open("Teams");
  await eoc.press("Make a team's link");
  await eoc.page.getByText("For phones with the native app").click();
  await eoc.page.locator(".poster").screenshot({ path: test.info().outputPath("poster.png") });
  await eoc.page.locator(".poster details .code").screenshot({ path: join(folder, "code.png") });
  await desktop.launch();
  await desktop.pick("Read a photo", join(folder, "code.png"));
  await desktop.shows("River flood");
});

test("a damaged database is named, and left as it is", async ({ desktop }) => {
  const folder = join(desktop.env.HOME, ".local/share/sizeup-app");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "reports.db"), "no database ".repeat(100));
  await desktop.launch();
  await desktop.shows(join(folder, "reports.db"));
  desktop.screenshot("damaged");
  expect(readFileSync(join(folder, "reports.db"), "utf8")).toBe("no database ".repeat(100));
});
