// The phone app's size and speed. It prints figures and judges none: scripts/bench-app runs it.

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { join } from "node:path";

import { expect, test } from "./harness/index.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

test("bytes before the first form", async ({ server, phone }) => {
  let bytes = 0;
  const counter = createServer((client) => {
    const upstream = connect(new URL(server.url).port, "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ])
      from
        .on("data", (data) => (bytes += data.length))
        .on("error", () => to.destroy())
        .pipe(to);
  });
  await once(counter.listen(0, "127.0.0.1").unref(), "listening");
  await phone.join(server.joinLink("--url", `http://127.0.0.1:${counter.address().port}`));
  await phone.tap("Quick damage report");
  await expect(phone.field("Address")).toBeVisible();
  console.log(`Before the first form, both ways and with headers: ${bytes} bytes`);
  await phone.mapIsKept();
  console.log(`With the map: ${bytes} bytes`);
});

test("offline start with 10 and 5,000 reports", async ({ server, phone }) => {
  server.token = server.manage("token", "create", "--role", "assessor");
  await phone.join();
  const times = [];
  for (const [from, to] of [
    [0, 10],
    [10, 5000],
  ]) {
    const revisions = Array.from({ length: to - from }, (_, index) => ({
      id: randomUUID(),
      report: randomUUID(),
      form: "quick",
      observed_at: new Date().toISOString(),
      geometry: { type: "Point", coordinates: [-90 + index / 1e4, 35] },
      answers: {
        damage: "minor",
        address: `${from + index + 1} Elm St`,
        notes: "Shingles off the north side",
      },
    }));
    await server.sync(revisions);
    await phone.restart();
    await expect(phone.reports.first()).toContainText(`${to} Elm St`, { timeout: 200_000 });
    await server.stop();
    const [starts, lists] = [[], []];
    const untilListed = async () => {
      while (!document.querySelector("#reports ~ ul li"))
        await new Promise((resolve) => setTimeout(resolve));
      return performance.now();
    };
    for (let turn = 0; turn < 9; turn++) {
      await phone.page.reload({ waitUntil: "commit" });
      starts.push(await phone.page.evaluate(untilListed));
      await phone.tab("More");
      await expect(phone.page.getByRole("region", { name: "Storage" })).toBeVisible();
      const left = await phone.page.evaluate(() => (history.back(), performance.now()));
      lists.push((await phone.page.evaluate(untilListed)) - left);
    }
    times.push([median(starts), median(lists)]);
    await server.start();
  }
  for (const [index, what] of ["Offline start", "The list"].entries()) {
    const [few, many] = times.map((pair) => pair[index]);
    console.log(
      `${what}: ${few.toFixed(0)} ms with 10, ${many.toFixed(0)} ms with 5,000: ${(many / few).toFixed(2)} times`,
    );
  }
});

test("the longest pause while a 12 MP photo is processed", async ({ phone }) => {
  await phone.join();
  await phone.startReport("Quick damage report");
  const { size, took, pause } = await phone.page.evaluate(async () => {
    const canvas = new OffscreenCanvas(4000, 3000);
    const grain = new ImageData(1000, 750);
    grain.data.forEach(
      (_, index) => (grain.data[index] = index % 4 === 3 ? 255 : Math.random() * 255),
    );
    canvas.getContext("2d").drawImage(await createImageBitmap(grain), 0, 0, 4000, 3000);
    const files = new DataTransfer();
    files.items.add(new File([await canvas.convertToBlob({ type: "image/jpeg" })], "image.jpg"));
    const { size } = files.files[0];

    const start = performance.now();
    let [last, pause] = [start, 0];
    const input = Object.assign(document.getElementById("question-photos-library"), {
      files: files.files,
    });
    input.dispatchEvent(new Event("change", { bubbles: true }));
    while (!document.querySelector("img.thumbnail")) {
      await new Promise((resolve) => setTimeout(resolve));
      [last, pause] = [performance.now(), Math.max(pause, performance.now() - last)];
    }
    return { size, took: last - start, pause };
  });
  console.log(
    `A photo of ${size} bytes took ${took.toFixed(0)} ms; the screen's longest pause was ${pause.toFixed(0)} ms`,
  );
});

/** A county's roll: streets of 100 houses, with ids that do not compress and every fact that a phone gets. */
function roll(count) {
  const pick = (...all) => all[Math.floor(Math.random() * all.length)];
  const side = Math.ceil(Math.sqrt(count / 400));
  const rows = Array.from({ length: count }, (_, index) => {
    const [street, house] = [Math.floor(index / 100), index % 100];
    const lon = -90.049 + ((street % side) - side / 2) * 0.01 + (house + Math.random()) * 1e-4;
    const lat =
      35.1495 +
      (Math.floor(street / side) - 2 * side) * 0.001 +
      ((house % 2) + Math.random()) * 3e-4;
    const name = `Elm${(street * 7919).toString(36)} ${["St", "Ave", "Rd"][street % 3]}`;
    return [
      randomUUID(),
      `${String(street).padStart(3, "0")}-${String(house * 7).padStart(5, "0")}`,
      `${100 + house * 3} ${name}`,
      "Memphis",
      pick("single", "single", "single", "multi", "manufactured", "business"),
      pick(1, 1, 1, 1, 2, 8),
      pick("yes", "yes", "no"),
      pick("X", "X", "AE"),
      1920 + Math.floor(Math.random() * 100),
      lon,
      lat,
    ].join();
  });
  const headings =
    "id,parcel,address,city,use,units,primary_residence,flood_zone,year_built,lon,lat";
  return [headings, ...rows].join("\n");
}

test("a pack of 500 and of 50,000 buildings", async ({ server, phone, folder }) => {
  server.token = server.manage("token", "create", "--role", "assessor");
  const times = [];
  for (const count of [500, 50_000]) {
    if (times.length) server.run("inventory", "undo");
    await writeFile(join(folder, "roll.csv"), roll(count));
    server.run("inventory", "import", join(folder, "roll.csv"));
    const size = async (route) => (await (await server.fetch(route)).arrayBuffer()).byteLength;
    const { chunks } = await (await server.fetch("pack")).json();
    let bytes = await size("pack");
    for (const chunk of chunks) bytes += await size(`pack/${chunk}`);
    console.log(
      `A pack of ${count} buildings: ${bytes} bytes of bodies, in ${chunks.length} chunks`,
    );

    const start = performance.now();
    await (times.length ? phone.restart() : phone.join());
    const section = phone.page.getByRole("region", { name: "Nearest buildings" });
    await expect(section).toContainText(new RegExp(`of ${count} doneReady`), { timeout: 200_000 });
    console.log(`Ready to go offline after ${(performance.now() - start).toFixed(0)} ms`);
    await server.stop();
    const lists = [];
    for (let turn = 0; turn < 21; turn++) {
      await phone.tab("More");
      await expect(phone.page.getByRole("region", { name: "Storage" })).toBeVisible();
      // A row has its distance once the list is for the walker's own place.
      const untilListed = async () => {
        const left = (history.back(), performance.now());
        while (!/\d\sm/.test(document.querySelector(".held li .muted")?.textContent ?? ""))
          await new Promise((resolve) => setTimeout(resolve));
        return performance.now() - left;
      };
      lists.push(await phone.page.evaluate(untilListed));
      await expect(phone.map).toHaveAttribute("data-buildings", /^[1-9]/);
    }
    times.push(median(lists));
    await server.start();
  }
  const [few, many] = times;
  console.log(
    `The nearest list: ${few.toFixed(0)} ms with 500, ${many.toFixed(0)} ms with 50,000: ${(many / few).toFixed(2)} times`,
  );
});
