import { expect, report, screenshot, test } from "./harness/index.js";

test("the EOC's maps draw a closed road as a line and a flooded block as an area", async ({
  server,
  eoc,
}) => {
  const { page } = eoc;
  const shaped = (form, answers, type, coordinates) => ({
    ...report(form, answers),
    geometry: { type, coordinates },
  });
  // The map is centred on these, so its middle is on the closed road, far from any symbol.
  const closed = [
    [-90.08, 35.13],
    [-90.07, 35.15],
    [-90.03, 35.15],
    [-90.02, 35.17],
  ];
  const slow = [
    [-90.075, 35.165],
    [-90.06, 35.168],
    [-90.045, 35.162],
  ];
  const block = [
    [-90.045, 35.132],
    [-90.025, 35.132],
    [-90.028, 35.143],
    [-90.042, 35.145],
    [-90.045, 35.132],
  ];
  await server.sync([
    shaped("road", { road: "Poplar Ave", condition: "red" }, "LineString", closed),
    shaped("road", { road: "Chelsea Ave", condition: "yellow" }, "LineString", slow),
    shaped("quick", { damage: "major", address: "Mill block" }, "Polygon", [block]),
  ]);
  await eoc.signIn();
  const map = page.locator("#map");
  await expect(map).toHaveAttribute("data-shapes-drawn", "3");
  await expect(map).toHaveAttribute("data-drawn", "3");
  await map.click();
  const link = map.getByRole("link", { name: "Poplar Ave" });
  await expect(link).toBeVisible();
  await screenshot(page, "overview");

  await link.click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Poplar Ave");
  await expect(map).toHaveAttribute("data-shapes-drawn", "1");
  await expect(map).toHaveAttribute("data-drawn", "1");
  await screenshot(page, "report");
});
