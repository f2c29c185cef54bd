import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";

import { expect, lookAtDesk, screenshot, signInBy, test } from "./harness/index.js";

const feature = (type, coordinates, properties) =>
  `${JSON.stringify({ type: "Feature", geometry: { type, coordinates }, properties })}\n`;

test("an administrator gets a county, sees which source failed, and resumes", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const road = [
    [-90.01, 35.1],
    [-89.99, 35.1],
  ];
  const files = {
    "/structures/47157": feature("Point", [-90, 35.1], { BUILD_ID: 1, PROP_ADDR: "1 ELM ST" }),
    "/streets/47157": feature("LineString", road, { FULLNAME: "Elm St" }),
  };
  let finish = () => {};
  const source = createServer(({ url }, response) => {
    if (!files[url]) return void response.writeHead(404).end();
    response.write(files[url]);
    if (url.startsWith("/structures")) finish = () => response.end();
    else response.end();
  });
  await once(source.listen(0, "127.0.0.1").unref(), "listening");
  const lines = ["structures", "values", "streets"].map(
    (name) => `${name}: "http://127.0.0.1:${source.address().port}/${name}/{fips}"\n`,
  );
  writeFileSync(join(server.env.SIZEUP_DATA, "sources.yaml"), lines.join(""));

  await eoc.signIn();
  await eoc.open("Buildings");
  await page.getByRole("link", { name: "Get my county" }).click();
  await page.waitForLoadState();
  await page.getByLabel("County").fill("Shelby, Tennessee");
  await page.keyboard.press("Enter");
  const sources = page.getByRole("region", { name: "Shelby, Tennessee" }).getByRole("listitem");
  await expect(sources).toContainText([/1 building.*Fetching/s, "Waiting", "Waiting"]);
  await lookAtDesk(page, "fetching");
  finish();
  await expect(sources).toContainText(["Done", /404 Not Found.*Failed/s, "Done"]);
  await lookAtDesk(page, "failed");

  files["/values/47157"] = feature("Point", [-90, 35.1], { fd_id: 9, val_struct: 150_000 });
  await eoc.press("Resume");
  await expect(sources.nth(1)).toContainText(/\$150,000.*Done/s);
  await expect(page.getByRole("button", { name: "Resume" })).toHaveCount(0);
});

test.describe("the demo", () => {
  test.use({ empty: true });

  test("opens on a town with streets, buildings and a tornado's path", async ({ server, eoc }) => {
    const { page } = eoc;
    await server.stop();
    await signInBy(page, (await server.demo()).eoc);
    const map = page.locator("#map");
    await expect(map).toHaveAttribute("data-streets", /Main Street/);
    await expect(map).toHaveAttribute("data-buildings", /\d\d\d/);
    await expect(map).toHaveAttribute("data-assessed", /Avenue.*: destroyed/);
    await expect(map).toHaveAttribute("data-layers", /water/);
    await expect(page.getByText("Tornado path").first()).toBeVisible();
    await expect(map).not.toHaveAttribute("data-layers", /counts/);
    await screenshot(page, "eoc");
  });
});
