import { once } from "node:events";
import { readFile } from "node:fs/promises";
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
