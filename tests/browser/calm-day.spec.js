import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

import { expect, look, lookAtDesk, test } from "./harness/index.js";
import { freePort } from "./harness/server.js";

const PROVIDER = fileURLToPath(new URL("../clients/openid-provider.js", import.meta.url));

test("a standing team's phone gets the incident that is started from its own", async ({
  server,
  eoc,
  phone,
}) => {
  const { page } = eoc;
  await phone.join(server.joinLink("--team", "Red"));
  await eoc.signIn();
  await eoc.open("Teams");
  await page.getByRole("region", { name: "Standing teams" }).getByLabel("Red").check();
  await expect(eoc.said).toContainText("Red is now a standing team");
  await lookAtDesk(page, "teams");

  await eoc.open("Settings");
  await page.getByLabel("Time zone").fill("America/Denver");
  await eoc.press("Save settings");
  await expect(eoc.said).toContainText("saved");

  await page.goto(`${server.url}/eoc/server`);
  await page.getByLabel("Incident name").fill("May <b>storm");
  await page.getByLabel("Start from").selectOption("flood");
  await expect(page.getByLabel("Time zone")).toHaveValue("America/Denver");
  await eoc.press("Create incident");
  const check = (name) =>
    page.getByRole("listitem").filter({ has: page.getByRole("heading", { name, exact: true }) });
  await expect(check("Teams")).toContainText("No phone has joined Red");
  await lookAtDesk(page, "ready");

  await phone.restart();
  const banner = phone.page.getByRole("button", { name: "New incident: May <b>storm" });
  await expect(banner).toBeVisible();
  await expect(phone.page.getByRole("button", { name: "Quick damage report" })).toHaveCount(0);
  await look(phone.page, "new-incident");
  await banner.tap();
  await expect(banner).toHaveCount(0);
  await phone.fileQuick({ damage: "Major", address: "4 Elm St" });
  await expect(check("Phones")).toContainText("Done");
  await eoc.open("Overview");
  await expect(eoc.total("Major")).toHaveText("1");
  expect(await server.features("damage")).toEqual([]);
});

test("staff sign in at another site as at work, and mail that fails is shown", async ({
  server,
  eoc,
  colleague,
}) => {
  const port = await freePort();
  const [issuer, provider] = [
    `http://127.0.0.1:${port}`,
    spawn(process.execPath, [PROVIDER, port]),
  ];
  try {
    // To a browser, this is another site than the provider's.
    server.url = server.env.SIZEUP_URL = server.url.replace("127.0.0.1", "sizeup.test");
    await expect(() => fetch(`${issuer}/jwks`)).toPass();
    const registered = await fetch(`${issuer}/reg`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ redirect_uris: [`${server.url}/eoc/sign-in/work/back`] }),
    });
    const client = await registered.json();
    await server.stop();
    Object.assign(server.env, {
      SIZEUP_OIDC_ISSUER: issuer,
      SIZEUP_OIDC_CLIENT: client.client_id,
      SIZEUP_OIDC_SECRET: client.client_secret,
      SIZEUP_SMTP: `smtp://127.0.0.1:${await freePort()}`,
      SIZEUP_MAIL_FROM: "County EOC <eoc@county.example>",
    });
    await server.start();

    await eoc.signIn();
    await eoc.page.goto(`${server.url}/eoc/server`);
    await eoc.page.getByLabel("Account name").fill("Roads desk");
    await eoc.page.getByLabel("E-mail address, if they have one").fill("roads@county.example");
    await eoc.press("Create account");
    await expect(eoc.page.getByRole("region", { name: "Mail" })).toContainText("Not sent:");
    await eoc.page.getByRole("region", { name: "Mail" }).scrollIntoViewIfNeeded();
    await lookAtDesk(eoc.page, "server");

    const { page } = colleague;
    await page.goto(`${server.url}/eoc/sign-in/forgot`);
    await lookAtDesk(page, "forgot");
    await page.goto(`${server.url}/eoc/`);
    await lookAtDesk(page, "sign-in");
    await page.getByRole("link", { name: "Sign in with your work account" }).click();
    const claims = { sub: "17", email: "roads@county.example", email_verified: true };
    await page.getByLabel("Claims").fill(JSON.stringify(claims));
    await colleague.press("Continue");
    await expect(colleague.total("Major")).toHaveText("0");
    await expect(page.getByRole("banner")).toContainText("Roads desk");

    await colleague.open("Notices");
    await page.getByLabel("Mail them to roads@county.example").check();
    await colleague.press("Subscribe");
    await expect(page.getByRole("region", { name: "Subscriptions" })).toContainText("by mail");
    await lookAtDesk(page, "notices-by-mail");
    await colleague.open("SITREPs");
    await colleague.press("Draft from the data");
    await colleague.press("Issue");
    await page.getByLabel("Mail it to").fill("state@county.example");
    await colleague.press("Mail it");
    await expect(page.getByRole("region", { name: "Mail" })).toContainText("Not sent:");
    await lookAtDesk(page, "sitrep-by-mail");
    for (const path of ["review/levels", "areas/none"]) {
      await page.goto(`${server.url}/eoc/incidents/flood/${path}`);
      await expect(page.getByRole("navigation", { name: "Sections" })).toBeVisible();
      await lookAtDesk(page, path.replace("/", "-"));
    }
  } finally {
    provider.kill();
  }
});
