import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { flood } from "./harness/flood.js";
import { expect, lookAtDesk, test } from "./harness/index.js";

const PAPERS = {
  "Damage summary": "42 sites assessed",
  "Street sheet": "Levee Road, Riverton",
  "Public Assistance": "$450,500",
  "Public Assistance site sheets": "Mill Street",
  "Small Business Administration test": "of the 25 needed",
  "Substantial damage candidates": "041-0",
  "Residents' copies": "2 Levee Road, Riverton",
  Placards: "Keep out of the basement",
};

test("each paper prints, and the package opens with no server", async ({ server, eoc, folder }) => {
  test.slow();
  const { page } = eoc;
  await flood(server, folder);
  await eoc.signIn();
  await eoc.open("Papers");
  await expect(page.getByRole("main")).toContainText("6 of the incident's 48 buildings");
  await lookAtDesk(page, "papers");
  for (const [name, words] of Object.entries(PAPERS)) {
    await page.getByRole("link", { name, exact: true }).click();
    await expect(page.getByRole("main")).toContainText(words);
    await page.waitForLoadState();
    await lookAtDesk(page, name.toLowerCase().replace(/\W+/g, "-"));
    await page.getByRole("link", { name: "All papers" }).click();
  }

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download the package" }).click();
  const unpacked = join(folder, "package");
  execFileSync("python3", ["-m", "zipfile", "-e", await (await download).path(), unpacked]);
  await page.goto(pathToFileURL(join(unpacked, "0-contents.html")).href);
  await server.stop();
  await lookAtDesk(page, "contents");
  await page.getByRole("link", { name: "4-site-sheets.html" }).click();
  await expect(page.getByRole("img", { name: /^Map around/ }).first()).toContainText("Levee Road");
  await expect(page.getByAltText(/^Photo 1/).first()).not.toHaveJSProperty("naturalWidth", 0);
  await lookAtDesk(page, "packed-site-sheets");
  await server.start();
});

test("an administrator archives an incident, opens the archive and purges the copy", async ({
  server,
  eoc,
  folder,
}) => {
  const { page } = eoc;
  await flood(server, folder);
  await eoc.signIn();
  await eoc.open("Settings");
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download the archive" }).click();
  const archive = await (await download).path();
  await page.getByRole("link", { name: "Incidents and accounts" }).click();
  await page.getByLabel("Archive file").setInputFiles(archive);
  await page.getByLabel("Short name").fill("last-year");
  await eoc.press("Open archive");
  await expect(eoc.said).toContainText("47 reports and 1 photo");
  await expect(eoc.total("Assessed")).toHaveText("42 of 48");

  await eoc.open("Settings");
  await page.getByLabel("Type last-year to confirm").fill("last-year");
  await eoc.press("Purge for good");
  await expect(eoc.said).toContainText("cannot reach phones");
  await page.getByText("It was purged on").scrollIntoViewIfNeeded();
  await lookAtDesk(page, "purged");
});
