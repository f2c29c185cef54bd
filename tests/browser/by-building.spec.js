import { writeFile } from "node:fs/promises";
import { join } from "node:path";

import { expect, look, publicData, report, test } from "./harness/index.js";
import { Phone } from "./harness/phone.js";

const fixAt = ([longitude, latitude]) => ({ longitude, latitude, accuracy: 5 });
const away = (a, b) => Math.hypot((a[0] - b[0]) * 0.79, a[1] - b[1]);

const nearest = (phone) => phone.page.getByRole("region", { name: "Nearest buildings" });
const listed = (phone) => phone.page.locator(".held li button");
const addressIn = (row) => row.locator("strong").first().textContent();

/** How many times a finger comes down on the screen during `work`. */
async function taps({ page }, work) {
  await page.evaluate(() => {
    window.taps = 0;
    window.onpointerdown = () => window.taps++;
  });
  await work();
  return page.evaluate(() => window.taps);
}

/** Taps a place on the map, which must have it in view. */
async function tapMap({ map }, [lon, lat]) {
  await expect(map).not.toHaveAttribute("data-buildings", "0");
  await map.scrollIntoViewIfNeeded();
  const [west, south, east, north] = (await map.getAttribute("data-view")).split(" ").map(Number);
  const { width, height } = await map.boundingBox();
  const position = {
    x: ((lon - west) / (east - west)) * width,
    y: ((north - lat) / (north - south)) * height,
  };
  await map.tap({ position });
}

/** Waits until the list starts with the building that the walker stands at, and the map has followed. */
async function walkTo(phone, { at, address }) {
  await phone.context.setGeolocation(fixAt(at));
  await expect(listed(phone).first()).toContainText(address);
  await expect
    .poll(async () => {
      const view = (await phone.map.getAttribute("data-view")) ?? "";
      const [west, south, east, north] = view.split(" ").map(Number);
      return west < at[0] && at[0] < east && south < at[1] && at[1] < north && east - west < 0.01;
    })
    .toBe(true);
}

async function saveAs(phone, level, button = "Save report") {
  await phone.choice(new RegExp(`^${level}`)).tap();
  await phone.tap(button);
}

async function buildingsOf(server) {
  const all = (await server.placedFeatures("buildings")).map(({ properties, geometry }) => ({
    ...properties,
    at: geometry.coordinates,
  }));
  // A test can point only at a building that shares neither its address nor its spot.
  const isDistinct = (own) =>
    all.every(
      (other) => other === own || (other.address !== own.address && away(own.at, other.at) > 7e-5),
    );
  return { all, distinct: all.filter(isDistinct) };
}

test("two teams assess downtown offline by list, map and windshield, and each building counts once", async ({
  server,
  eoc,
  phone: red,
  folder,
}) => {
  test.slow();
  server.run("inventory", "import", publicData("inventory/sf-addresses.csv"));
  server.manage("basemap", "load", publicData("inventory/sf-streets.zip"));
  const links = { Red: server.joinLink("--team", "Red"), Blue: server.joinLink("--team", "Blue") };
  await eoc.signIn();
  await eoc.open("Areas");
  await eoc.page.getByLabel("Area's name").fill("Downtown");
  await eoc.press("Add area");
  await eoc.page.getByText("Split or remove Downtown").click();
  for (const name of ["Red", "Blue"]) await eoc.page.getByRole("checkbox", { name }).check();
  await eoc.press("Split");
  await expect(eoc.page.locator("#map")).toHaveAttribute("data-areas-drawn", "2");

  const { all, distinct } = await buildingsOf(server);
  const of = (team, among = distinct) => among.filter((own) => own.team === team);
  const closest = (among, to) => among.toSorted((a, b) => away(a.at, to.at) - away(b.at, to.at))[0];
  const blue = new Phone(join(folder, "blue"), server);
  await blue.launch();
  const phones = { Red: red, Blue: blue };
  for (const [team, phone] of Object.entries(phones)) {
    await phone.context.setGeolocation(fixAt(of(team)[0].at));
    await phone.join(links[team]);
    await phone.tap("Skip");
    await expect(nearest(phone)).toContainText("Ready to go offline", { timeout: 60_000 });
    await expect(nearest(phone)).toContainText(`0 of ${of(team, all).length} done`);
  }
  await server.stop();

  /** The level of each building that a team has seen, by its id. */
  const seen = new Map();
  const counted = {};
  const across = {};
  for (const [team, phone] of Object.entries(phones)) {
    const other = team === "Red" ? "Blue" : "Red";
    const [byList, byMap, ...driven] = [0, 0.2, 0.4, 0.6, 0.8].map(
      (share) => of(team)[Math.floor(share * of(team).length)],
    );
    await phone.page.reload();
    await walkTo(phone, byList);
    await expect(phone.map).toHaveAttribute("data-layers", /road/);
    if (team === "Red") await look(phone.page, "nearest");
    counted.list = await taps(phone, async () => {
      await listed(phone).first().tap();
      await expect(phone.field("Address")).toHaveValue(byList.address);
      await saveAs(phone, "Major");
    });
    seen.set(byList.building, "major");
    await expect(nearest(phone)).toContainText("1 of");

    await walkTo(phone, byMap);
    counted.map = await taps(phone, async () => {
      await tapMap(phone, byMap.at);
      await expect(phone.field("Address")).toHaveValue(byMap.address);
      await saveAs(phone, "Minor");
    });
    seen.set(byMap.building, "minor");

    await phone.tap("Windshield mode");
    const said = phone.page.locator(".said");
    await walkTo(phone, driven[0]);
    counted.windshield = await taps(phone, async () => {
      await listed(phone).first().tap();
      await phone.tap("Destroyed");
    });
    await expect(said).toHaveText(`Destroyed: ${driven[0].address}`);
    seen.set(driven[0].building, "destroyed");
    await walkTo(phone, driven[1]);
    await listed(phone).first().tap();
    await phone.tap("Major");
    await phone.tap("Undo");
    await expect(listed(phone).first()).toContainText(driven[1].address);
    await phone.tap("Back");

    // Each team also rates one building across the line, the nearest to its own.
    const border = of(other).map((own) => [away(own.at, closest(of(team), own).at), own]);
    across[team] = border.sort((a, b) => a[0] - b[0])[0][1];
    await phone.tap("Assessed and others' too");
    await walkTo(phone, across[team]);
    await expect(listed(phone).first()).toContainText("Outside your area");
    await listed(phone).first().tap();
    await saveAs(phone, "Affected");
    seen.set(across[team].building, "affected");
    await expect(nearest(phone)).toContainText("3 of");
  }
  // Blue cannot know that Red has been here, and rates it from the road.
  await blue.tap("Windshield mode");
  await walkTo(blue, across.Red);
  await listed(blue).first().tap();
  await blue.tap("Destroyed");
  await expect(blue.page.locator(".said")).toContainText("Destroyed");
  await blue.tap("Back");
  console.log(`Taps for one building: ${JSON.stringify(counted)}`);
  expect(counted).toEqual({ list: 3, map: 3, windshield: 2 });

  await server.start();
  for (const phone of [red, blue, red]) {
    await phone.page.reload();
    await expect(phone.page.locator(".delivery.waiting")).toHaveCount(0);
    await expect(phone.reports.first()).toContainText("Sent");
  }
  const expected = ["Blue", "Red"].map((team) => ({
    team,
    buildings: of(team, all).length,
    assessed: of(team, all).filter((own) => seen.has(own.building)).length,
  }));
  const { areas } = await (await server.fetch("progress")).json();
  expect(areas.toSorted((a, b) => a.team.localeCompare(b.team))).toMatchObject(expected);
  const sites = (await server.features("damage")).map((own) => [own.building, own.damage]);
  expect(sites.sort()).toEqual([...seen].sort());
  expect(seen.size).toBe(8);
  for (const { team, buildings, assessed } of expected)
    await expect(nearest(phones[team])).toContainText(`${assessed} of ${buildings} done`);

  await blue.tap("Assessed and others' too");
  await walkTo(blue, across.Red);
  await listed(blue).first().tap();
  await expect(blue.question("Building").first()).toContainText(
    /Affected · Red.*Windshield · Blue/,
  );
  await look(blue.page, "been-there");
  await blue.context.close();
  expect(blue.errors).toEqual([]);
});

test("the list holds under a finger, and a street is worked with next, photos and corrections to the list", async ({
  server,
  phone,
  folder,
}) => {
  test.slow();
  const { page } = phone;
  const house = (number) => ({
    address: `${number} <b>Elm</b> St`,
    at: [-90.049 + number * 1e-4, 35.1495 + (number % 2) * 3e-4],
  });
  const rows = Array.from({ length: 30 }, (_, index) => house(index + 1)).map(
    ({ address, at }, index) => `${index},${address},single,${at}`,
  );
  await writeFile(join(folder, "roll.csv"), ["id,address,use,lon,lat", ...rows].join("\n"));
  server.run("inventory", "import", join(folder, "roll.csv"));
  await phone.join();
  await phone.tap("Skip");
  await walkTo(phone, house(20));
  await listed(phone).first().dispatchEvent("pointerdown", { bubbles: true });
  await phone.context.setGeolocation(fixAt(house(2).at));
  // Another team's report arrives after the fix, and the count that is outside the list shows it.
  await server.sync([{ ...report("quick", { damage: "minor" }), building: "19" }]);
  await page.evaluate(() => dispatchEvent(new Event("online")));
  await expect(nearest(phone)).toContainText("1 of 30");
  expect(await addressIn(listed(phone).first())).toBe(house(20).address);
  await listed(phone).first().dispatchEvent("pointerup", { bubbles: true });
  await walkTo(phone, house(2));

  await listed(phone).first().tap();
  await expect(phone.field("Kind of building")).toHaveValue("Single-family house");
  await look(page, "form");
  expect(await taps(phone, () => saveAs(phone, "Minor", "Save + next"))).toBe(2);
  await expect(phone.field("Address")).toHaveValue(house(4).address);
  await phone.tap("Nothing here");
  await phone.tap("There was no building");
  await expect(phone.reports.first()).toContainText("Nothing here");

  await phone.tap("Not on the list");
  await phone.walkTo(fixAt([-90.0495, 35.1495]));
  await phone.field("Address").fill("100 Elm St");
  await saveAs(phone, "Major");
  await expect(async () => {
    await page.evaluate(() => dispatchEvent(new Event("online")));
    await expect(nearest(phone)).toContainText("4 of 31", { timeout: 2000 });
  }).toPass();

  await phone.tap("Windshield mode");
  await walkTo(phone, house(11));
  await listed(phone).first().tap();
  await tapMap(phone, house(13).at);
  await expect(page.locator(".said")).toHaveText("Level for 2 buildings?");
  await look(page, "windshield");
  await phone.tap("Destroyed");
  await expect(page.getByLabel("Add photo")).toBeEnabled();
  const buffer = await page.screenshot({ type: "jpeg" });
  await page
    .getByLabel("Add photo")
    .setInputFiles({ name: "a.jpg", mimeType: "image/jpeg", buffer });
  await expect(page.locator(".said")).toHaveText("Destroyed, 1 photo: 2 buildings");
  const destroyed = async () =>
    (await server.features("damage"))
      .filter((own) => own.damage === "destroyed")
      .map((own) => [own.address, own.photo_count])
      .sort();
  await expect.poll(destroyed).toEqual([11, 13].map((number) => [house(number).address, 1]));
  await phone.tap("Back");

  await phone.tab("Map");
  await expect(phone.map).toHaveAttribute("data-buildings", /^[1-9]/);
  await tapMap(phone, house(7).at);
  await expect(page.locator(".panel")).toContainText(house(7).address);
  await look(page, "map");
  await phone.tab("More");
  await phone.tap("Español");
  await phone.tab("Inicio");
  await expect(listed(phone)).toHaveCount(5);
  await expect(phone.map).toHaveAttribute("data-buildings", /^[1-9]/);
  await look(page, "cercanos");
  await phone.tap("Modo parabrisas");
  await listed(phone).first().tap();
  await expect(phone.map).toHaveAttribute("data-buildings", /^[1-9]/);
  await look(page, "parabrisas");
});
