import { expect, look, report, test } from "./harness/index.js";
import { MEMPHIS } from "./harness/phone.js";

/** Waits until the map shows Memphis, and no more than this many degrees around it. */
function expectView(phone, degrees) {
  const isRight = async () => {
    const [west, south, east, north] = ((await phone.map.getAttribute("data-view")) ?? "")
      .split(" ")
      .map(Number);
    const { longitude, latitude } = MEMPHIS;
    return (
      west < longitude &&
      longitude < east &&
      south < latitude &&
      latitude < north &&
      east - west < degrees
    );
  };
  return expect.poll(isRight).toBe(true);
}

test("with location denied, the map opens on the incident and a slip in a typed place is questioned", async ({
  server,
  phone,
}) => {
  await server.sync([report("quick", { damage: "none" })]);
  await phone.join();
  await phone.restart({ permissions: [] });
  const { page } = phone;
  await phone.tap("Quick damage report");
  await phone.choice(/^Major/).check();
  await phone.tap("Set on map");
  await expectView(phone, 1.5);
  await phone.field("Coordinates or USNG").fill("35.1495, 90.049");
  await phone.tap("Done");
  await expect(page.getByRole("alert")).toContainText(/km from this incident/);
  await look(page, "far");
  await phone.tap("I meant 35.14950, -90.04900");
  await phone.tap("Done");
  await phone.expectPlace(MEMPHIS);
  await phone.tap("Save + next");

  for (const typed of ["(35.1495, –90.049)", "35 08.97, -90 02.94"]) {
    await phone.tap("Set on map");
    await expectView(phone, 0.01);
    await phone.field("Coordinates or USNG").fill(typed);
    await phone.tap("Done");
    await phone.expectPlace(MEMPHIS);
  }
});

test("a resident at a shelter reports their mobile home", async ({ server, phone }) => {
  await server.sync([report("quick", { damage: "none" })]);
  const shelter = { latitude: 35.8423, longitude: -90.7043, accuracy: 9 };
  await phone.context.setGeolocation(shelter);
  await phone.join(server.joinLink("--role", "public"));
  const { page } = phone;
  const describe = async (address) => {
    await phone.startReport("Report damage", shelter);
    await phone.question("Are you at the damaged building now?").getByLabel("No").check();
    await expect(phone.question("Location")).toBeHidden();
    await phone.field("What is its address?").fill(address);
    for (const name of ["A mobile home", "look fine", "below the electrical outlets"])
      await phone.choice(name).check();
  };
  await describe("7 Levee Rd");
  await phone.question("Where is the building?").scrollIntoViewIfNeeded();
  await look(page, "elsewhere");
  await phone.tap("Save report");
  await expect(phone.status).toContainText("Sent");
  await page.goBack();

  await describe("9 Levee Rd");
  await phone.tap("Set on map");
  await expectView(phone, 1.5);
  await phone.field("Coordinates or USNG").fill("35,2; -90,2");
  await phone.tap("Done");
  await expect(phone.map).toBeHidden();
  await phone.field("Coordinates or USNG").fill("35,14 90,04");
  await phone.tap("Save report");
  await expect(page.getByText("This is not clear")).toBeVisible();
  await phone.field("Coordinates or USNG").fill("35 12, 90 06.0");
  await phone.tap("Save report");
  await expect(page.getByText("This is not clear")).toBeVisible();
  await phone.tap("I meant 35.20000, -90.10000");
  await phone.tap("Save report");
  await expect(phone.status).toContainText("Sent");
  expect(await server.placedFeatures("form-public", "?review=all")).toMatchObject([
    { geometry: null, properties: { damage: "major", sent_from: "35.8423 -90.7043 0 9" } },
    { geometry: { coordinates: [-90.1, 35.2] }, properties: { damage: "major" } },
  ]);
});

test("the phone's map draws a line and an area as such", async ({ server, phone }) => {
  const [a, b, c] = [
    [-90.05, 35.149],
    [-90.048, 35.15],
    [-90.05, 35.151],
  ];
  const shaped = (geometry) => ({ ...report("quick", { damage: "major" }), geometry });
  await server.sync(
    [
      shaped({
        type: "LineString",
        coordinates: [
          [-90.05, 35.148],
          [-90.047, 35.149],
        ],
      }),
      shaped({ type: "Polygon", coordinates: [[a, b, c, a]] }),
    ],
    server.manage("token", "create", "--role", "assessor"),
  );
  await phone.join();
  await expect(phone.reports).toHaveCount(2);
  await phone.tab("Map");
  await expect(phone.map).toHaveAttribute("data-layers", /shape-line/);
  await expect(phone.map).toHaveAttribute("data-layers", /shape-area/);
  await look(phone.page, "shapes");
});
