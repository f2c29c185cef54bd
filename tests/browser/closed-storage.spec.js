// The browser closes the storage handles under the app, as iOS does after a sleep.

import { expect, publicData, test } from "./harness/index.js";
import { Storage } from "./harness/storage.js";

/** Opens a form, and from then on notes any alert or word of failure, however briefly it shows. */
async function startWatched(phone) {
  await phone.join();
  const storage = await Storage.of(phone.page);
  await phone.page.evaluate(() => {
    globalThis.troubles = new Set();
    new MutationObserver(() => {
      const alerts = [...document.querySelectorAll("#app [role=alert]")].map((a) => a.textContent);
      const failed = /storage failed[^.]*/.exec(document.body.textContent) ?? [];
      for (const text of [...alerts, ...failed].filter(Boolean)) globalThis.troubles.add(text);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
  await phone.startReport("Quick damage report");
  await phone.choice(/^Major/).check();
  return storage;
}

/** It fails after a reload too, which forgets the notes. */
const expectNoTrouble = async (phone) =>
  expect(await phone.page.evaluate(() => [...globalThis.troubles])).toEqual([]);

test("typing, a photo and the save all go on with no word and no reload", async ({
  server,
  phone,
}) => {
  const storage = await startWatched(phone);
  await storage.close();
  await phone.field("Address").pressSequentially("3 Oak Ave");
  await storage.close();
  await phone.addPhotos([publicData("photos/Landscape_1.jpg")]);
  await storage.close();
  await phone.save();
  await expect(phone.reports).toContainText(["1 of 1 photo sent"]);
  await expectNoTrouble(phone);
  expect(await server.features("damage")).toMatchObject([{ address: "3 Oak Ave", photo_count: 1 }]);
});

test("a save takes effect once, at whichever of its steps the handles close", async ({
  server,
  phone,
}) => {
  const storage = await startWatched(phone);
  await phone.field("Address").fill("1 Oak Ave");
  await phone.save();
  // The journal is flushed twice and then the database. Emptying the journal commits, and the last
  // flush makes that durable.
  const chosen = [
    ["read", 1],
    ["read", 3],
    ["write", 1],
    ["write", 9],
    ["flush", 1],
    ["flush", 2],
    ["flush", 3],
    ["commit", 1],
    ["flush", 4],
  ];
  for (const [index, step] of chosen.entries()) {
    await expect(phone.status).toContainText("Everything is sent");
    await storage.closeDuring("Submit", ...step);
    await phone.fileQuick({ damage: "Minor", address: `${index + 1} Elm St` });
    await storage.expectClosed();
  }
  await expect(phone.status).toContainText("Everything is sent");
  await expectNoTrouble(phone);
  await phone.restart();
  await expect(phone.reports).toHaveCount(chosen.length + 1);
  expect(await server.features("form-quick")).toHaveLength(chosen.length + 1);
});

test("a photo is added once when the handles close under it", async ({ server, phone }) => {
  const storage = await startWatched(phone);
  for (const [index, step] of [
    ["read", 1],
    ["write", 20],
    ["flush", 1],
    ["flush", 4],
  ].entries()) {
    await storage.closeDuring("AddFile", ...step);
    await phone.addPhotos([publicData(`photos/Landscape_${index + 1}.jpg`)]);
    await storage.expectClosed();
  }
  await phone.save();
  await expect(phone.reports).toContainText(["4 of 4 photos sent"]);
  await expectNoTrouble(phone);
  expect(await server.features("damage")).toMatchObject([{ photo_count: 4 }]);
});

test("a sync goes on when the handles close while it waits for the server", async ({
  server,
  phone,
}) => {
  const storage = await startWatched(phone);
  server.process.kill("SIGSTOP");
  await phone.save();
  await expect(phone.reports).toContainText(["Waiting to send"]);
  await storage.close();
  server.process.kill("SIGCONT");
  await expect(phone.status).toContainText("Everything is sent");
  await expectNoTrouble(phone);
  expect(await server.features("damage")).toHaveLength(1);
});

test("a sync goes on when the handles close while it stores a receipt", async ({
  server,
  phone,
}) => {
  const storage = await startWatched(phone);
  server.process.kill("SIGSTOP");
  await phone.save();
  await expect(phone.reports).toContainText(["Waiting to send"]);
  await storage.set({ step: "write", countdown: 2, isCounting: true });
  server.process.kill("SIGCONT");
  await storage.expectClosed();
  await expect(phone.status).toContainText("Everything is sent");
  await expect(phone.status).not.toContainText("storage failed");
  expect(await server.features("damage")).toHaveLength(1);
});

test("storage that will not open covers the form, which returns whole when it does", async ({
  phone,
}) => {
  const storage = await startWatched(phone);
  await storage.lock(true);
  await storage.close();
  await phone.field("Address").fill("3 Oak Ave");
  await expect(phone.page.getByRole("alert")).toContainText("trying to open it again");
  await expect(phone.page.getByRole("button", { name: "Save report" })).toBeHidden();
  await storage.lock(false);
  await expect(phone.field("Address")).toBeVisible();
  await phone.tap("Back");
  const drafts = phone.page.getByRole("region", { name: "Unfinished drafts" });
  await expect(drafts).toContainText("3 Oak Ave");
});

test("storage that was closed and deleted is not made anew", async ({ server, phone }) => {
  const storage = await startWatched(phone);
  await storage.close();
  const devTools = await phone.context.newCDPSession(phone.page);
  await devTools.send("Storage.clearDataForOrigin", {
    origin: server.url,
    storageTypes: "file_systems",
  });
  await phone.page.evaluate(() => dispatchEvent(new Event("online")));
  await expect(phone.page.getByRole("alert")).toContainText("has deleted Sizeup's storage");
  const entries = async () => Array.fromAsync((await navigator.storage.getDirectory()).keys());
  expect(await phone.page.evaluate(entries)).toEqual([]);
});

for (const isLocked of [false, true]) {
  test(`a second tab takes over from one whose handles ${isLocked ? "will not open" : "closed"}`, async ({
    phone,
  }) => {
    const storage = await startWatched(phone);
    await phone.field("Address").fill("3 Oak Ave");
    await phone.addPhotos([publicData("photos/Landscape_1.jpg")]);
    await storage.lock(isLocked);
    await storage.close();
    const first = phone.page;
    phone.page = await phone.context.newPage();
    await phone.page.goto(first.url());
    await expect(phone.field("Address")).toHaveValue("3 Oak Ave");
    await expect(first.getByRole("alert")).toHaveText("Sizeup is open in another tab.");
  });
}
