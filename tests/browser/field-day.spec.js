import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";

import { basemapAround } from "./harness/basemap.js";
import { expect, look, screenshot, test } from "./harness/index.js";
import { MEMPHIS, north } from "./harness/phone.js";

const typed = ({ latitude, longitude }) => `${latitude}, ${longitude}`;

test("an assessor's day: join, assignment, offline map, revisit, correct, sync", async ({
  server,
  phone,
  folder,
}) => {
  await writeFile(`${folder}/town.pmtiles`, basemapAround(MEMPHIS));
  server.manage("basemap", "load", `${folder}/town.pmtiles`);
  server.manage("assignment", "add", "Water tower", "--at", typed(north(180)));
  server.manage(
    "assignment",
    "add",
    "12 Elm St",
    "--at",
    typed(north(60)),
    "--note",
    "Dog in the yard",
  );
  await phone.join(server.joinLink("--team", "North"));
  await look(phone.page, "home");
  await phone.tab("Map");
  await phone.tap("Download street map (0.5 MB)");
  await expect(phone.map).toHaveAttribute("data-layers", /building/);
  await phone.mapIsKept();

  await server.stop();
  await phone.restart();
  const { page } = phone;
  await phone.tab("Tasks (2)");
  await expect(page.getByRole("listitem")).toHaveText([/^12 Elm St60.m/, /^Water tower180.m/]);
  await page.getByRole("button", { name: "Assess" }).first().tap();
  await look(page, "tasks");
  await phone.tap("Quick damage report");
  await expect(phone.field("Address")).toHaveValue("12 Elm St");
  await phone.choice(/^Minor/).check();
  await phone.field("Kind of building").fill("House");
  await look(page, "form");

  await phone.context.setGeolocation(north(100));
  await phone.tap("Save + next");
  await expect(page.getByText("On Elm St, the number is enough.")).toBeVisible();
  await expect(phone.field("Kind of building")).toHaveValue("");
  await expect(phone.question("Location")).toContainText("±5");
  await phone.choice(/^No damage/).check();
  await phone.field("Address").fill("14");
  await phone.tap("Save report");
  await expect(page.getByRole("listitem")).toHaveText([/^Water tower/]);

  await phone.context.setGeolocation(north(62));
  await phone.tab("Map");
  await expect(phone.map).toHaveAttribute("data-drawn", "3");
  await expect(phone.map).toHaveAttribute("data-layers", /road/);
  await expect(page.getByText("Made up", { exact: true })).toBeVisible();
  await phone.tap("Show where I am");
  await phone.map.tap();
  await expect(page.getByRole("button", { name: /^12 Elm St Minor/ })).toBeVisible();
  await look(page, "map");
  await page.goBack();

  await phone.startReport("Quick damage report", north(62));
  await expect(page.getByRole("note")).toContainText(/Already assessed · 2.mMinor · 12 Elm St/);
  await look(page, "nearby");
  await phone.tap("Revisit");
  await expect(phone.choice(/^Minor/)).toBeChecked();
  await phone.choice(/^Destroyed/).check();
  await phone.save();
  await phone.tap("14 Elm St");
  await look(page, "report");
  await phone.tap("Correct this report");
  await phone.choice(/^Affected/).check();
  await phone.tap("Save correction");
  await expect(page.getByRole("region", { name: "History" })).toContainText(
    "Corrected on this phone",
  );
  await page.goBack();
  await expect(page.getByText("Unsent work is at risk")).toBeVisible();
  await phone.tap("Outbox");
  await expect(page.getByRole("listitem")).toHaveCount(3);
  await expect(phone.status).toContainText("The server cannot be reached");
  await look(page, "outbox");

  await server.start();
  await expect(phone.status).toContainText("Nothing to send");
  expect(await server.features("damage")).toMatchObject([
    { address: "12 Elm St", damage: "destroyed" },
    { address: "14 Elm St", damage: "affected" },
  ]);
  expect(server.manage("assignment", "list")).toMatch(/open.*Water tower\n.*done.*12 Elm St/);
});

test("a place is given by pin, USNG, drawing or address when location is denied (P6)", async ({
  server,
  phone,
}) => {
  await phone.join();
  await phone.restart({ permissions: [] });
  const { page } = phone;
  const file = async (address, setPlace) => {
    await phone.tap("Quick damage report");
    await expect(phone.question("Location")).toContainText("Location is blocked");
    await phone.choice(/^Major/).check();
    await phone.field("Address").fill(address);
    await phone.tap("Set on map");
    await expect(phone.map).toHaveAttribute("data-layers", /land/);
    await setPlace();
    await phone.tap("Done");
    await phone.save();
  };
  const enter = async (text) => {
    await phone.field("Coordinates or USNG").fill(text);
    await phone.tap(/^Go$/);
  };
  await file("typed", async () => {
    await enter("by the church");
    await expect(page.getByRole("alert")).toContainText("Type latitude and longitude");
    await phone.field("Coordinates or USNG").fill("15s yu 68833 93610");
  });
  await file("dragged", async () => {
    await enter(typed(MEMPHIS));
    await page.locator(".handle").dragTo(phone.map, { targetPosition: { x: 150, y: 90 } });
    await look(page, "pin");
  });
  await file("drawn", async () => {
    await phone.tap("Area");
    for (const [count, [x, y]] of [
      [60, 100],
      [240, 100],
      [240, 260],
      [60, 260],
    ].entries()) {
      await phone.map.click({ position: { x, y } });
      await expect(page.locator(".handle")).toHaveCount(count + 1);
    }
    await phone.tap("Undo");
    await look(page, "area");
  });

  await phone.tap("Quick damage report");
  await phone.tap("Set on map");
  await page.goBack();
  await phone.choice(/^Major/).check();
  await phone.field("Address").fill("unplaced");
  await phone.tap("Save report");
  await look(page, "no-place");
  await phone.tap("Save without a location");
  await expect(phone.status).toContainText("Everything is sent");

  const { changes } = await (await server.fetch("changes")).json();
  const saved = changes.map(({ revisions }) => revisions[0].revision);
  expect(saved.map(({ fix }) => fix?.method)).toEqual(["usng", "pin", "drawn", undefined]);
  expect(saved[1].geometry.coordinates[1]).toBeGreaterThan(MEMPHIS.latitude);
  expect(saved[2].geometry.coordinates[0]).toHaveLength(4);
  expect((await server.features("damage"))[0].usng).toBe("15S YU 68833 93610");
});

test("reports are searched, photos are held, and an exercise shares the phone", async ({
  server,
  phone,
}) => {
  server.token = server.manage("token", "create", "--role", "assessor");
  await server.sync(
    ["minor", "major", "none", "major", "destroyed"].map((damage, index) => ({
      id: randomUUID(),
      report: randomUUID(),
      form: "quick",
      observed_at: new Date().toISOString(),
      answers: { damage, address: `${index + 1} ${index % 2 ? "Oak" : "Elm"} St` },
    })),
  );
  await phone.join();
  const { page } = phone;
  await page.getByRole("searchbox").fill("elm");
  await expect(phone.reports).toHaveCount(3);
  await phone.tap(/^Red/);
  await expect(phone.reports).toHaveText([/^5 Elm St/]);
  await look(page, "search");

  await phone.tab("More");
  await phone.choice("Hold photos back").check();
  await expect(page.getByRole("region", { name: "Storage" })).toContainText(/take \d.\d.MB/);
  await look(page, "settings");
  await phone.tap("Add to home screen");
  await look(page, "install");
  await page.goBack();
  await phone.tab("Home");
  const photo = { name: "a.png", mimeType: "image/png", buffer: await page.screenshot() };
  await phone.fileQuick({ damage: "Major", address: "9 Ash", photos: [photo] });
  await expect(phone.status).toContainText("1 photo waiting to sendYou are holding photos back");

  server.run("incident", "create", "drill", "--exercise");
  await phone.tab("More");
  await phone.tap("Join by another link");
  await look(page, "join");
  await phone.field("Join link").fill(server.run("link", "create", "--incident", "drill"));
  await phone.tap(/^Join$/);
  await expect(page.getByText("Reports that you save are listed here")).toBeVisible();
  for (const tab of ["Map", "Tasks", "More"]) {
    await phone.tab(tab);
    await expect(page.getByRole("banner")).toContainText("Exercise");
  }
  await screenshot(page, "exercise");
  await phone.tap("Switch to River flood 1 photo waiting to send");
  await expect(page.getByRole("banner")).toHaveText("River flood");
  await phone.tap("Outbox");
  await phone.choice("Hold photos back").uncheck();
  await expect(phone.status).toContainText("Nothing to send");
});
