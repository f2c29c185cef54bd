import { randomUUID } from "node:crypto";

import { expect, screenshot, test } from "./harness/index.js";

test("the EOC is behind sign-in, updates by itself and shows answers as text", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  await page.goto(`${server.url}/eoc/`);
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  await eoc.signIn();
  await expect(page.getByText("No reports yet")).toBeVisible();

  const address = "<img src=x onerror=alert(1)> & ]]>";
  await server.sync([
    {
      id: randomUUID(),
      report: randomUUID(),
      form: "quick",
      observed_at: "2026-03-08T14:05:00-05:00",
      geometry: { type: "Point", coordinates: [-90.049, 35.1495] },
      answers: { damage: "major", address, loss: 12500 },
    },
  ]);
  await expect(page.getByRole("region", { name: "Totals" })).toContainText("$12,500");
  await expect(page.getByRole("row", { name: address })).toContainText("Mar 8, 2026, 14:05 CDT");
  await expect(page.locator("#map")).toHaveAttribute("data-drawn", "1");
  await page.locator("#map").click();
  await page.locator("#map").getByRole("link", { name: address }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(address);
  await expect(page.locator("#map")).toHaveAttribute("data-drawn", "1");

  await eoc.open("Overview");
  await expect(page.locator("#map")).toHaveAttribute("data-drawn", "1");
  await server.stop();
  await expect(page.getByText("These figures may be out of date")).toBeVisible();
  await server.start();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.goto(`${server.url}/eoc/`);
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
});

test("staff choose a password and sign in with it", async ({ eoc }) => {
  const { page } = eoc;
  await eoc.signIn();
  await page.getByRole("link", { name: "Choose a password" }).click();
  await page.getByLabel("New password").fill("levee sandbag pump");
  await screenshot(page, "account");
  await page.getByRole("button", { name: "Save password" }).click();
  await page.getByRole("button", { name: "Sign out" }).click();

  await page.getByLabel("Name").fill("duty-officer");
  await page.getByLabel("Password").fill("levee sandbag pump");
  await screenshot(page, "sign-in");
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("No reports yet")).toBeVisible();
});
