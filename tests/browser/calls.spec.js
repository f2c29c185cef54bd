import { writeFile } from "node:fs/promises";

import { expect, look, lookAtDesk, signInBy, test } from "./harness/index.js";

const ROLL = `id,address,city,use,units,owner,lat,lon
A,12 Elm St,Memphis,single,,Owner Alpha,35.150,-90.050
B,12 Elm St,Bartlett,single,,Owner Bravo,35.204,-89.874
C,12 Elmwood Ave,Memphis,single,,Owner Charlie,35.151,-90.050
D,20 Oak Ave,Memphis,multi,10,Owner Delta,35.152,-90.050
`;

const RECEIPT = /[0-9A-F]{4}-[0-9A-F]{4}/;

test.beforeEach(async ({ server, folder }) => {
  await writeFile(`${folder}/roll.csv`, ROLL);
  server.run("inventory", "import", `${folder}/roll.csv`);
});

const sites = async (server, ...names) =>
  (await server.placedFeatures("damage", "?review=all")).map(({ properties }) =>
    names.map((name) => properties[name]),
  );

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("a call-taker takes calls by keyboard alone", async ({ server, eoc: { page } }) => {
  await signInBy(page, server.manage("account", "create", "line-1", "--role", "call-taker"));
  const address = page.getByRole("combobox", { name: "Address" });
  const matches = page.getByRole("listbox", { name: "Matching addresses" }).getByRole("option");
  const reported = page.getByRole("region", { name: "Already reported?" });
  const receipt = page.getByRole("region", { name: "Last report" });
  await expect(address).toBeFocused();
  await expect(page.getByRole("navigation")).toHaveCount(0);

  await page.keyboard.type("12 elm");
  await expect(matches).toContainText(["Bartlett", "Memphis", "Elmwood"]);
  await press(page, "ArrowDown", "ArrowDown");
  await lookAtDesk(page, "finding");
  await press(page, "Enter");
  await expect(address).toHaveValue("12 Elm St, Memphis");
  await press(page, "Enter", "1", "Control+Enter");
  await expect(page.getByRole("alert")).toHaveText("Not saved: 2 answers need attention.");
  await expect(page.getByLabel("What do you see?")).toBeFocused();
  await lookAtDesk(page, "unfinished");
  await press(page, "5", "3", "Enter", "3");
  await expect(page.getByRole("group", { name: "Is any of these true?" })).toBeVisible();
  await press(page, "Enter", "Space", "Enter", "Enter", "Enter");
  await page.keyboard.type("Dog in the yard");
  await press(page, "Tab");
  await page.keyboard.type("555-0142");
  await press(page, "Enter", "Enter", "Enter");
  await expect(receipt).toContainText("Saved: 12 Elm St, Memphis");
  const [code] = RECEIPT.exec(await receipt.textContent());
  await expect(address).toBeFocused();
  await press(page, "Enter");
  await lookAtDesk(page, "receipt");

  await page.keyboard.type("12 Elm St, Mem");
  await expect(matches).toContainText(["Reported"]);
  await expect(reported).toContainText(code);
  await expect(receipt).toHaveCount(0);
  await expect(page.getByRole("main")).not.toContainText(/Dog in|555-0142|Owner/);
  await lookAtDesk(page, "reported");

  // The reply to this call is lost, and it is sent again.
  await press(page, "Control+a");
  await page.keyboard.type("20 oak");
  await expect(matches).toContainText(["20 Oak Ave"]);
  await press(page, "ArrowDown", "Enter");
  await expect(page.getByText("This building has several homes.")).toBeVisible();
  await page.keyboard.type(", Apt 4");
  await press(page, "Enter", "Enter", "2", "Enter", "5", "Enter", "1");
  const isSave = (request) => request.postData()?.includes("save=yes");
  await page.route("**/calls", async (route) => {
    if (!isSave(route.request())) return route.continue();
    await route.fetch();
    await route.abort();
  });
  await press(page, "Control+Enter");
  await expect(page.getByText("may not have been saved")).toBeVisible();
  await page.unroute("**/calls");
  await press(page, "Control+Enter");
  await expect(receipt).toContainText("Saved: 20 Oak Ave, Apt 4");

  expect(await sites(server, "building", "damage", "review")).toEqual([
    ["A", "major", "unverified"],
    ["D", "destroyed", "unverified"],
  ]);
});

test("staff enter a paper form with its date, and rows of costs", async ({ server, eoc }) => {
  const { page } = eoc;
  await eoc.signIn();
  await eoc.open("Calls");
  const open = async (form) => {
    await page.getByRole("combobox", { name: "Form" }).selectOption(form);
    await eoc.press("Open form");
    await page.waitForURL(`**/calls?form=${form}`);
  };
  await page.getByLabel("Language").selectOption("Español (es)");
  await expect(page.getByLabel("¿Qué se dañó?")).toBeVisible();

  await lookAtDesk(page, "spanish");

  await open("quick");
  await page.getByRole("combobox", { name: "Address" }).fill("12 Elmw");
  await page.getByRole("option", { name: "12 Elmwood Ave" }).click();
  await page.locator('[name="q:damage"]').selectOption("minor");
  await page.getByLabel("Date observed").fill("2026-03-08");
  await lookAtDesk(page, "paper");
  await eoc.press("Save report");
  await expect(page.getByRole("region", { name: "Last report" })).toContainText("12 Elmwood Ave");
  expect(await sites(server, "building", "review", "observed_at")).toEqual([
    ["C", "verified", "2026-03-08T12:00:00Z"],
  ]);
  await page.goBack();
  await expect(page.getByRole("combobox", { name: "Address" })).toHaveValue("");

  await open("pa-site");
  const work = page.getByLabel("For what work or material?");
  for (const count of [2, 3]) {
    await page.getByLabel("How many?").fill(String(count));
    await press(page, "Tab");
    await expect(work).toHaveCount(count);
    if (count === 2) await work.last().fill("Wiring");
  }
  await expect(work.nth(1)).toHaveValue("Wiring");
  await lookAtDesk(page, "rows");
});

test("a resident picks their address, or offline types it whole", async ({ server, phone }) => {
  const { page } = phone;
  const matches = page.getByRole("group", { name: "Matching addresses" }).getByRole("button");
  const address = phone.field("What is its address?");
  async function finish() {
    await phone.question("Are you at the damaged building now?").getByLabel("No").check();
    for (const name of ["A house", "It has fallen", "No, or I do not know"])
      await phone.choice(name).check();
    await phone.tap("Save report");
    await expect(page.getByText(RECEIPT)).toBeVisible();
  }
  await phone.join(server.joinLink("--role", "public"));
  await phone.startReport("Report damage");
  await address.pressSequentially("12 elm");
  await expect(matches).toHaveText(["12 Elm St, Bartlett", "12 Elm St, Memphis", "12 Elmwood Ave"]);
  await matches.last().scrollIntoViewIfNeeded();
  await look(page, "addresses");
  await matches.first().tap();
  await expect(address).toHaveValue("12 Elm St, Bartlett");
  await expect(matches).toHaveCount(0);
  await finish();
  await expect.poll(() => sites(server, "building")).toEqual([["B"]]);

  await page.goBack();
  await server.stop();
  await phone.startReport("Report damage");
  const failed = phone.context.waitForEvent("requestfailed", (request) =>
    request.url().includes("/addresses?"),
  );
  await address.fill("12 Elmwood Avenue");
  await failed;
  await expect(matches).toHaveCount(0);
  await expect(page.getByRole("alert")).toHaveCount(0);
  await finish();
  await server.start();
  await expect.poll(() => sites(server, "building")).toEqual([["B"], ["C"]]);
});
