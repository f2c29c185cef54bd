import { readFileSync } from "node:fs";

import { expect, publicData, screenshot, test } from "./harness/index.js";
import { MEMPHIS } from "./harness/phone.js";

test("a draft returns whole after the page is killed with the camera open (P1)", async ({
  phone,
}) => {
  const photo = publicData("photos/iphone_hdr_NO.jpg");
  const typed = {
    "Shelter name": "Église Saint-Jean",
    Address: "9 Hill Rd",
    "can it hold": "80",
    "there now": "12",
    "Contact name": "Front desk 555-0100",
    Notes: "Roof leaks\nover the kitchen",
  };
  const chosen = ["Open", "Takes pets", "Food", "Medical care"];
  await phone.join();
  await phone.startReport("Shelter status");
  for (const name of chosen) await phone.choice(name).check();
  await phone.addPhotos([photo]);
  for (const [name, text] of Object.entries(typed))
    await phone.field(name).pressSequentially(text, { delay: 30 });
  const camera = phone.page.waitForEvent("filechooser");
  await phone.page.getByLabel("Take photo").tap();
  await camera;

  const address = phone.page.url();
  const devTools = await phone.context.newCDPSession(phone.page);
  const crashed = phone.page.waitForEvent("crash");
  devTools.send("Page.crash").catch(() => {});
  await crashed;
  await phone.restart();
  await expect(phone.page.getByRole("region", { name: "Unfinished drafts" })).toContainText(
    "Église Saint-Jean",
  );
  await phone.page.goto(address);

  for (const [name, text] of Object.entries(typed))
    await expect(phone.field(name)).toHaveValue(text);
  for (const name of chosen) await expect(phone.choice(name)).toBeChecked();
  await expect(phone.photos).toHaveCount(1);
  await expect(phone.question("Location")).toContainText("15S YU 68833 93610");
});

test("photos with one name are all kept, and a file that is no image is named (P2)", async ({
  server,
  phone,
}) => {
  const files = ["HMD_Nokia_8.3_5G.jpg", "progressive_cat.jpg", "test.webp"].map((name) =>
    publicData(`photos/${name}`),
  );
  const camera = phone.page.getByLabel("Take photo");
  await phone.join();
  await phone.startReport("Quick damage report");
  await phone.choice(/^Major/).check();
  await screenshot(phone.page, "form");
  for (const [index, file] of files.entries()) {
    await camera.setInputFiles({
      name: "image.jpg",
      mimeType: "image/jpeg",
      buffer: readFileSync(file),
    });
    await expect(phone.photos).toHaveCount(index + 1);
  }
  await camera.setInputFiles({
    name: "notes.jpg",
    mimeType: "image/jpeg",
    buffer: Buffer.from("hello"),
  });
  await expect(phone.page.getByRole("alert")).toContainText("notes.jpg: This file is not an image");
  await phone.page.getByRole("alert").scrollIntoViewIfNeeded();
  await screenshot(phone.page, "form-photos");
  await phone.save();

  await expect(phone.reports).toContainText("3 of 3 photos sent");
  const [{ photos }] = await server.features("form-quick");
  expect(new Set(photos.split(" ")).size).toBe(3);
});

test("a rough fix is not taken unless the user chooses it", async ({ server, phone }) => {
  await phone.join();
  await phone.context.setGeolocation({ ...MEMPHIS, accuracy: 3000 });
  await phone.tap("Quick damage report");
  await expect(phone.question("Location")).toContainText(
    /No location yet.*only sure within 3\.0\skm/,
  );
  await phone.choice(/^Minor/).check();
  await phone.tap("Save report");
  await expect(phone.page.getByRole("alertdialog")).toContainText("no location");
  await screenshot(phone.page, "no-location");
  await phone.tap("Go back");
  await phone.tap("Use it anyway");
  await phone.save();
  await expect.poll(() => server.features("damage")).toMatchObject([{ accuracy_m: 3000 }]);
});

test("a second tab takes over, with the first tab's draft", async ({ phone }) => {
  await phone.join();
  await phone.startReport("Quick damage report");
  await phone.field("Address").fill("3 Oak Ave");
  const first = phone.page;
  phone.page = await phone.context.newPage();
  await phone.page.goto(first.url());
  await expect(phone.field("Address")).toHaveValue("3 Oak Ave");
  await expect(first.getByRole("alert")).toHaveText("Sizeup is open in another tab.");
  await expect(first.getByRole("textbox")).toHaveCount(0);
});

test.describe(() => {
  test.use({ wholeBrowser: true });

  test("the app can be installed, and joins by a pasted link", async ({ server, phone }) => {
    await phone.page.goto(`${server.url}/app/`);
    await phone.field("Join link").fill(`${server.url}/app/#join=0123`);
    await phone.tap("Join");
    await expect(phone.page.getByRole("alert")).toContainText("does not know that join link");
    await screenshot(phone.page, "join");
    await phone.field("Join link").fill(server.joinLink("--team", "North"));
    await phone.tap("Join");
    await phone.tab("More");
    await expect(phone.page.getByText("Your team: North")).toBeVisible();

    const devTools = await phone.context.newCDPSession(phone.page);
    expect(await devTools.send("Page.getInstallabilityErrors")).toEqual({
      installabilityErrors: [],
    });
  });
});
