import { expect, report, screenshot, test } from "./harness/index.js";

const LEVELS = ["destroyed", "major", "minor", "affected", "none"];

function house(index) {
  const [far, round] = [Math.sqrt(index % 9973) / 100, index * 2.39996];
  const at = [-90 + 2 * far * Math.cos(round), 36 + 2 * far * Math.sin(round)];
  const answers = {
    damage: LEVELS[Math.floor(far * 5)],
    address: `${1 + (index % 9000)} Road ${index % 97}`,
    loss: index,
  };
  return report("quick", answers, { at, hoursAgo: index % 200 });
}

test("the overview with 1,000 and 100,000 reports", async ({ server, eoc }) => {
  test.setTimeout(900_000);
  const { page } = eoc;
  await eoc.signIn();
  const network = await page.context().newCDPSession(page);
  await network.send("Network.enable");
  let [sent, bytes] = [0, 0];
  page.context().on("requestfinished", async (request) => {
    const { responseBodySize, responseHeadersSize } = await request.sizes();
    bytes += Math.max(0, responseBodySize) + responseHeadersSize;
  });
  await page.addInitScript(() => {
    globalThis.longest = 0;
    const note = (list) =>
      list
        .getEntries()
        .forEach(({ duration }) => (globalThis.longest = Math.max(globalThis.longest, duration)));
    new PerformanceObserver(note).observe({ type: "longtask" });
  });
  const timed = async (work) => {
    const start = performance.now();
    await work();
    return Math.round(performance.now() - start);
  };
  for (const count of [1000, 100_000]) {
    await page.goto("about:blank");
    for (; sent < count; sent += 1000)
      await server.sync(Array.from({ length: 1000 }, (_, index) => house(sent + index)));
    await network.send("Network.clearBrowserCache");
    bytes = 0;
    const totals = await timed(() => page.goto(`${server.url}/eoc/`));
    const map = await timed(() =>
      expect(page.locator("#map")).toHaveAttribute("data-drawn", String(count)),
    );
    const pause = await page.evaluate(() => globalThis.longest);
    console.log(
      `${count}: ${bytes} bytes; totals in ${totals} ms, the map ${map} ms later; longest pause ${pause} ms`,
    );
    await screenshot(page, `overview-${count}`);
    for (const path of [
      "/eoc/?county=47157",
      "/eoc/?q=road+12",
      ...["review", "sites", "board", "declaration"].map((name) => `/eoc/incidents/flood/${name}`),
    ]) {
      console.log(`  ${path}: ${await timed(() => page.request.get(server.url + path))} ms`);
    }
  }
});
