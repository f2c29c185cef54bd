import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";

import { PMTiles } from "pmtiles";

import { expect, look, lookAtDesk, publicData, report, screenshot, test } from "./harness/index.js";

const PERTH = [115.8135, -31.9215];

const house = (address, at) => report("quick", { damage: "major", address }, { at });

/** Answers as OpenFreeMap does: TileJSON at /planet, which leads to tiles. They are Perth's. */
async function tileHost() {
  const bytes = new Uint8Array(await readFile(publicData("inventory/perth.pmtiles")));
  const getBytes = async (at, length) => ({ data: bytes.slice(at, at + length).buffer });
  const file = new PMTiles({ getKey: () => "perth", getBytes });
  const asked = [];
  const host = createServer(async ({ url }, response) => {
    asked.push(url);
    response.setHeader("access-control-allow-origin", "*");
    const { vector_layers } = await file.getMetadata();
    const tiles = [`${address}/20260101/{z}/{x}/{y}.pbf`];
    if (url === "/planet")
      return response.end(JSON.stringify({ tiles, maxzoom: 14, vector_layers }));
    const tile = await file.getZxy(...url.match(/\d+/g).slice(1).map(Number));
    response.end(Buffer.from(tile?.data ?? []));
  });
  await once(host.listen(0, "127.0.0.1").unref(), "listening");
  const address = `http://127.0.0.1:${host.address().port}/planet`;
  return { address, asked };
}

test("the EOC and a phone draw a Protomaps file's streets, water and towns", async ({
  server,
  eoc,
  phone,
}) => {
  const { page } = eoc;
  const map = page.locator("#map");
  await server.sync([house("12 Lake Rd", PERTH)]);
  await eoc.signIn();
  await expect(map).toHaveAttribute("data-zoom", "9");
  await eoc.open("Maps");
  await page
    .getByLabel("Street file or PMTiles")
    .setInputFiles(publicData("inventory/perth.pmtiles"));
  await eoc.press("Load basemap");
  await expect(map).toHaveAttribute("data-layers", /place:file/);
  await expect(map).toHaveAttribute("data-layers", /water:file/);
  await expect(map).toContainText("© OpenStreetMap");
  await lookAtDesk(page, "maps");

  await eoc.open("Overview");
  await expect(map).toHaveAttribute("data-streets", /Street|Road|Drive/);
  await page.getByRole("link", { name: "12 Lake Rd" }).click();
  await expect(map).toHaveAttribute("data-zoom", "17");
  await expect(map).toHaveAttribute("data-streets", /Street|Road|Drive/);
  await screenshot(page, "report");

  await phone.context.setGeolocation({ longitude: PERTH[0], latitude: PERTH[1], accuracy: 5 });
  await phone.join();
  await phone.tab("Map");
  await phone.tap(/^Download/);
  await expect(phone.map).toHaveAttribute("data-layers", /street:file/);
  await look(phone.page, "phone");

  await eoc.open("Maps");
  await expect(map).toHaveAttribute("data-layers", /road:file/);
  await eoc.press("Remove basemap");
  await expect(map).not.toHaveAttribute("data-layers", /:file/);
  await expect(map).not.toContainText("OpenStreetMap");
});

test("online tiles are asked for only while their switch is on", async ({ server, eoc, phone }) => {
  const { page } = eoc;
  const map = page.locator("#map");
  const { address, asked } = await tileHost();
  await server.stop();
  await server.start("--online-tiles", address);
  await server.sync([house("12 Lake Rd", PERTH)]);
  await eoc.signIn();
  await expect(map).toHaveAttribute("data-drawn", "1");
  await eoc.open("Maps");
  await expect(page.getByRole("form", { name: "Online tiles" })).toContainText(
    "sees where people look",
  );
  expect(asked).toEqual([]);

  await eoc.press("Turn on online tiles");
  await expect(eoc.said).toContainText("Online tiles are on.");
  await eoc.open("Overview");
  await expect(map).toHaveAttribute("data-layers", /street:tiles/);
  await expect(map).toContainText("OpenStreetMap");
  await screenshot(page, "online");

  await phone.context.setGeolocation({ longitude: PERTH[0], latitude: PERTH[1], accuracy: 5 });
  await phone.join();
  await phone.tab("Map");
  await expect(phone.map).toHaveAttribute("data-layers", /street:tiles/);

  await eoc.open("Maps");
  await eoc.press("Turn off online tiles");
  await expect(eoc.said).toContainText("Online tiles are off.");
  asked.length = 0;
  await eoc.open("Overview");
  await expect(map).toHaveAttribute("data-zoom", "9");
  expect(asked).toEqual([]);
});

/** Streets of ten houses each in Joplin, of which those in the last row have no footprint. */
function town() {
  const features = Array.from({ length: 400 }, (_, at) => {
    const [lon, lat] = [-94.525 + (at % 20) * 0.0004, 37.058 + Math.floor(at / 20) * 0.0005];
    const corners = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
      [0, 0],
    ];
    const outline = corners.map(([x, y]) => [lon + x * 0.00028, lat + y * 0.0003]);
    const address = `${(at % 20) + 1} W ${Math.floor(at / 20) + 4}th St`;
    return {
      type: "Feature",
      properties: { id: `lot ${at}/a`, address, value: 100_000 },
      geometry:
        at < 380
          ? { type: "Polygon", coordinates: [outline] }
          : { type: "Point", coordinates: outline[0] },
    };
  });
  return JSON.stringify({ type: "FeatureCollection", features });
}

test("the map opens on the buildings, colours them as reports come, and has a tornado's path", async ({
  folder,
  server,
  eoc,
}) => {
  const { page } = eoc;
  const map = page.locator("#map");
  await writeFile(`${folder}/town.geojson`, town());
  server.run("inventory", "import", `${folder}/town.geojson`);
  await eoc.signIn();
  await expect(map).toHaveAttribute("data-buildings", "400");
  await expect(map).toHaveAttribute("data-assessed", "");
  await expect(map.getByRole("list", { name: "Legend" })).toContainText("Not assessed");

  await eoc.open("Maps");
  await page.getByLabel("Overlay file").setInputFiles(publicData("inventory/joplin-path.zip"));
  await page.getByLabel("Overlay name").fill("Tornado path");
  await page.keyboard.press("Enter");
  const inside = "400 buildings inside, worth $40,000,000.";
  await expect(page.getByRole("region", { name: "Overlays" })).toContainText(inside);
  await expect(map).toHaveAttribute("data-layers", /overlay.*built-up|built-up.*overlay/);
  await lookAtDesk(page, "overlay");

  await eoc.open("Overview");
  await expect(page.getByRole("region", { name: "What the figures hold" })).toContainText(
    `Tornado path: ${inside}`,
  );
  await expect(map).toHaveAttribute("data-buildings", "400");
  const on = (lot, damage) => ({
    ...report("quick", { damage }),
    geometry: undefined,
    building: `lot ${lot}/a`,
  });
  await server.sync([
    on(126, "destroyed"),
    on(127, "major"),
    on(253, "minor"),
    on(254, "affected"),
  ]);
  await expect(map).toHaveAttribute(
    "data-assessed",
    "14 W 16th St: minor|15 W 16th St: affected|7 W 10th St: destroyed|8 W 10th St: major",
  );
  await expect(map).toHaveAttribute("data-drawn", "0");
  await lookAtDesk(page, "buildings");
  await map.getByLabel("Counts").check();
  await expect(map).toHaveAttribute("data-drawn", "4");

  // The map is centred between the four, where there is a house that nobody has assessed.
  await map.click();
  await map.locator(".glance").getByRole("link").first().click();
  await expect(page).toHaveURL(/\/buildings\/lot%20190%2Fa$/);
  await expect(map).toHaveAttribute("data-layers", /building-chosen/);
  await screenshot(page, "building");

  await eoc.open("Maps");
  await expect(map).toHaveAttribute("data-layers", /overlay/);
  await eoc.press("Remove Tornado path");
  await expect(map).not.toHaveAttribute("data-layers", /overlay/);
});
