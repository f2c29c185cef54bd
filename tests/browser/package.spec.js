import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { expect, publicData, signInBy, test } from "./harness/index.js";

const PACKAGES = process.env.SIZEUP_PACKAGES;
const run = (program, ...args) => execFileSync(program, args, { encoding: "utf8", stdio: "pipe" });
const packed = (ending) =>
  join(
    PACKAGES,
    readdirSync(PACKAGES).find((name) => name.endsWith(ending)),
  );

test.use({ empty: true });
test.skip(!PACKAGES, "SIZEUP_PACKAGES names the folder that scripts/package fills");

/** A newcomer's report goes from the phone to the EOC, with nothing of the checkout at hand. */
async function doMainJob({ server, phone, eoc, folder }, binary) {
  await server.stop();
  const env = { SIZEUP_LISTEN: server.env.SIZEUP_LISTEN };
  Object.assign(server, { binary, env, cwd: join(folder, "elsewhere") });
  mkdirSync(server.cwd);
  const links = await server.demo();
  await phone.join(links.app);
  const photos = [publicData("photos/Landscape_1.jpg")];
  await phone.fileQuick({ damage: "Destroyed", address: "7 Newcomer Way", photos });
  await expect(phone.status).toContainText("Everything is sent");
  await signInBy(eoc.page, links.eoc);
  await eoc.page.getByRole("link", { name: "7 Newcomer Way" }).click();
  await expect(eoc.page.getByRole("img", { name: /^Photo 1/ })).toBeVisible();
}

test("the tarball does the main job, and carries its licences", async ({
  server,
  phone,
  eoc,
  folder,
}) => {
  run("tar", "-xzf", packed(".tar.gz"), "-C", folder, "--strip-components", "1");
  await doMainJob({ server, phone, eoc, folder }, join(folder, "sizeup"));
  const notices = readFileSync(join(folder, "THIRD-PARTY-NOTICES"), "utf8");
  for (const words of [
    "rusqlite v",
    "dioxus-web v",
    "maplibre-gl ",
    "Permission is hereby granted",
  ])
    expect(notices).toContain(words);
});

test("the .deb does the main job, and systemd finds its unit sound", async ({
  server,
  phone,
  eoc,
  folder,
}) => {
  test.skip(process.platform !== "linux", "only Linux builds one");
  const root = join(folder, "root");
  run("dpkg-deb", "--extract", packed(".deb"), root);
  await doMainJob({ server, phone, eoc, folder }, join(root, "usr/bin/sizeup"));
  const settings = [
    "--config",
    join(root, "etc/sizeup/sizeup.yaml"),
    "--data",
    join(server.cwd, "sizeup-data"),
  ];
  expect(server.run("incident", "list", ...settings)).toContain("demo");
  const unit = join(root, "lib/systemd/system/sizeup.service");
  expect(run("systemd-analyze", "security", "--offline=true", unit)).toMatch(
    /exposure level.*: [01]\.\d/,
  );
});
