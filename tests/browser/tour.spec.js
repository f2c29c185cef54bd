import { randomUUID } from "node:crypto";

import { expect, screenshot, test } from "./harness/index.js";

const LEVELS = ["destroyed", "major", "major", "minor", "minor", "affected", "affected", "none"];

/** A made-up storm track across three counties, worst along its middle. */
function stormTrack(count) {
  return Array.from({ length: count }, (_, index) => {
    const along = index / count;
    const across = Math.sin(index * 12.9898) * Math.cos(index * 4.1414);
    const damage = LEVELS[Math.floor(Math.abs(across) * LEVELS.length)];
    return {
      id: randomUUID(),
      report: randomUUID(),
      form: "quick",
      observed_at: new Date(Date.now() - (count - index) * 90_000).toISOString(),
      geometry: {
        type: "Point",
        coordinates: [-90.35 + along * 0.85, 35.02 + along * 0.3 + across * 0.09],
      },
      answers: {
        damage,
        address: `${100 + index * 7} County Road ${(index % 9) + 1}`,
        loss: { destroyed: 180_000, major: 60_000, minor: 9_000 }[damage],
      },
    };
  });
}

test("a phone's reports join the others in the EOC's totals", async ({ server, phone, eoc }) => {
  await server.sync(stormTrack(90));
  await phone.join(server.joinLink("--team", "Team 1"));
  await phone.fileQuick({ damage: "Destroyed", address: "12 Elm St" });
  await expect(phone.reports.first()).toContainText("Sent");
  await server.stop();
  await phone.fileQuick({ damage: "Minor", address: "14 Elm St" });
  await expect(phone.reports.first()).toContainText("Waiting to send");
  await screenshot(phone.page, "phone", { scale: "css" });

  await server.start();
  await phone.restart();
  await expect(phone.reports.first()).toContainText("Sent");
  await eoc.signIn();
  await eoc.press("Use this zone");
  await expect(eoc.said).toContainText("America/Chicago");
  await eoc.press("Close");
  await expect(eoc.page.locator("#map")).toHaveAttribute("data-drawn", "92");
  await screenshot(eoc.page, "eoc");
});
