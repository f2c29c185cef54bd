import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, publicData, report } from "./index.js";

const STREETS = ["Levee Road", "Mill Street", "Orchard Avenue"];
const WATERS = ["ceiling", "outlets", "outlets", "below_outlets", "crawlspace", "none"];
const place = (house, street) => [-90.052 + house * 0.0003, 35.149 + street * 0.0007];
const collection = (features) => JSON.stringify({ type: "FeatureCollection", features });

/** A made-up flood on three streets of 16 houses. The last two on each are not assessed. */
export async function flood(server, folder) {
  const file = (name, features) => {
    writeFileSync(join(folder, name), collection(features));
    return join(folder, name);
  };
  const feature = (type, coordinates, properties) => ({
    type: "Feature",
    geometry: { type, coordinates },
    properties,
  });
  const houses = STREETS.flatMap((name, street) =>
    Array.from({ length: 16 }, (_, house) => ({
      house,
      address: `${2 + 2 * house} ${name}`,
      at: place(house, street),
    })),
  );
  const footprints = houses.map(({ house, address, at: [x, y] }, id) => {
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ];
    const ring = corners.map(([east, north]) => [x + east * 9e-5, y + north * 7e-5]);
    const facts = { id: `B${id}`, parcel: `041-${id}`, address, city: "Riverton" };
    const value = 90_000 + 7_000 * (id % 11);
    return feature("Polygon", [ring], { ...facts, value, flood_zone: house < 9 ? "AE" : "X" });
  });
  server.run("inventory", "import", file("roll.geojson", footprints));
  const lines = STREETS.map((name, street) =>
    feature("LineString", [place(-3, street - 0.3), place(19, street - 0.3)], { name }),
  );
  server.manage("basemap", "load", file("streets.geojson", lines));

  const photo = readFileSync(publicData("photos/Landscape_1.jpg"));
  const photos = [createHash("sha256").update(photo).digest("hex")];
  const homes = houses
    .filter(({ house }) => house < 14)
    .map(({ house, address, at }, index) => {
      const answers = {
        address,
        dwelling: house === 4 ? "multi" : "single",
        units: 6,
        cause: "flood",
        accessible: house === 13 ? "no" : "yes",
        water: WATERS[Math.floor(house / 2.2)],
        water_inches: 96 - 9 * house,
        agree: "yes",
        tenure: index % 4 ? "owner" : "renter",
        primary_residence: "yes",
        flood_insurance: ["no", "no", "yes", "unknown"][index % 4],
        loss: index % 5 ? undefined : 52_000 - 4_000 * house,
        photos: house < 2 ? photos : [],
      };
      return report("residential", answers, { at });
    });
  const work = (applicant, site, category, amount) => {
    const answers = { applicant, site, category, photos, service: "red", insured: "no" };
    const item = [{ work: "Rebuild and resurface", amount }];
    const description = "The approach is washed out for 40 feet.";
    return report("pa-site", { ...answers, item, description }, { at: place(7.5, 0.7) });
  };
  const conditions = ["collapse", "leaning", "racking", "falling", "ground", "scour", "wiring"];
  const placard = (placard, { address, at }) => {
    const seen = Object.fromEntries(conditions.map((name) => [name, "moderate"]));
    const restrictions = "Keep out of the basement and the rear porch.";
    return report(
      "safety",
      { ...seen, address, event: "wind_flood", placard, restrictions },
      { at },
    );
  };
  const others = [
    work("City of Riverton", "Mill Street bridge", "C", 412_000),
    work("Riverton Water District", "Intake road", "F", 38_500),
    ...["red", "yellow", "green"].map((colour, index) => placard(colour, houses[index * 4])),
  ];
  expect(new Set(await server.sync([...homes, ...others]))).toEqual(new Set(["accepted"]));
  await server.fetch(`photos/${photos[0]}`, { method: "PUT", body: photo });
}
