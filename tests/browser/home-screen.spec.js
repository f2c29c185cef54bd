// Safari's Add to Home Screen, as far as Chromium can act it: a new profile, with no fragment.

import { expect, look, test } from "./harness/index.js";

const TRUST = "&trust=77ab";

const actAsApple = (phone, standalone) =>
  phone.context.addInitScript(
    (value) => Object.assign(Navigator.prototype, { standalone: value }),
    standalone,
  );

/** Joins in Safari, and gives what an icon that was added there would be given. */
async function addFromSafari(phone, ...links) {
  await actAsApple(phone, false);
  for (const link of links) await phone.join(link);
  await phone.tap("Add to home screen");
  await expect(phone.page.getByText("In Safari, tap Share")).toBeVisible();
  return { address: phone.page.url().split("#")[0], cookies: await phone.context.cookies() };
}

async function openIcon(phone, folder, { address, cookies = [] }) {
  await phone.context.close();
  phone.profile = `${folder}/home-screen`;
  await phone.launch();
  await actAsApple(phone, true);
  await phone.context.addCookies(cookies);
  await phone.join(address);
}

async function expectTeam(phone, name) {
  await phone.tab("More");
  await expect(phone.page.getByText(`Your team: ${name}`)).toBeVisible();
}

test("the icon joins by its address alone, and the server logs no code", async ({
  server,
  phone,
  folder,
}) => {
  const link = server.joinLink("--team", "North") + TRUST;
  const { address } = await addFromSafari(phone, link);
  await look(phone.page, "install-apple");
  const manifest = await phone.page.evaluate(async () =>
    (await fetch(document.querySelector("link[rel=manifest]").href)).json(),
  );
  const usual = await (await fetch(`${server.url}/app/manifest.webmanifest`)).json();
  expect(manifest).toEqual({ ...usual, start_url: undefined });

  await server.stop();
  server.env.SIZEUP_LOG_LEVEL = "debug";
  await server.start();
  await openIcon(phone, folder, { address });
  await expectTeam(phone, "North");
  const [cookie] = await phone.context.cookies();
  expect(cookie.value).toBe(link.split("#join=")[1]);
  await server.stop();
  expect(server.log).toContain("/app/");
  expect(server.log).not.toContain(/#join=(\w+)/.exec(link)[1]);
  server.log = "";
});

test("the icon joins by its cookie alone, where Safari last joined", async ({
  server,
  phone,
  folder,
}) => {
  const links = ["North", "South"].map((team) => server.joinLink("--team", team));
  const { cookies } = await addFromSafari(phone, ...links);
  await openIcon(phone, folder, { address: `${server.url}/app/`, cookies });
  await expectTeam(phone, "South");
});

test("the icon starts offline, and does not go back to the incident that it was added for", async ({
  server,
  phone,
  folder,
}) => {
  const link = server.joinLink();
  const icon = await addFromSafari(phone, link);
  await openIcon(phone, folder, icon);
  server.run("incident", "create", "fire", "--name", "Hill fire");
  await phone.join(server.run("link", "create", "--incident", "fire"));
  await expect(phone.page.getByRole("heading", { name: "Hill fire" })).toBeVisible();

  await server.stop();
  for (const fragment of ["", new URL(link).hash]) {
    await openIcon(phone, folder, { address: icon.address + fragment });
    await expect(phone.page.getByRole("heading", { name: "Hill fire" })).toBeVisible();
  }
});

test("an icon that has the code in its fragment still joins", async ({ server, phone, folder }) => {
  const address = server.joinLink("--team", "North").replace("#join=", "#install&rejoin=");
  await openIcon(phone, folder, { address });
  await expectTeam(phone, "North");
});
