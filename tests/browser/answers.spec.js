import { fileURLToPath } from "node:url";

import { expect, look, test } from "./harness/index.js";

test("on a phone set to es-ES, an amount is read as meant, and all is in Spanish", async ({
  server,
  phone,
}) => {
  await phone.context.close();
  await phone.launch({ locale: "es-ES" });
  const { page } = phone;
  await page.goto(`${server.url}/app/#join=${"0".repeat(32)}`);
  await expect(page.getByRole("alert")).toContainText("Este servidor no conoce ese enlace");
  await page.goto(server.joinLink());
  await page.getByRole("region", { name: "Nuevo reporte" }).getByRole("button").first().tap();
  const amount = phone.field("dólares");
  for (const [typed, choice, read] of [
    ["12.500", null, "$12.500,00"],
    ["1.234.567,89", null, "$1.234.567,89"],
    ["12,500", "$12.500,00", "$12.500,00"],
  ]) {
    await phone.choice(/^Daño mayor/).check();
    await amount.pressSequentially(typed);
    await expect(amount).toHaveValue(typed);
    if (choice) {
      await phone.tap("Guardar y otro");
      await expect(amount).toHaveAccessibleDescription(/Elija lo que quiso decir/);
      await look(page, "importe");
      await phone.tap(choice);
    }
    await expect(page.getByText(`Se leyó como ${read}`)).toBeVisible();
    await phone.tap("Guardar y otro");
    await expect(amount).toHaveValue("");
  }
  await expect
    .poll(() => server.features("form-quick"))
    .toMatchObject([{ loss: 12500 }, { loss: 1234567.89 }, { loss: 12500 }]);

  await phone.tap("Atrás");
  server.manage("device", "revoke", server.manage("device", "list").split("\t")[0]);
  await page.reload();
  await expect(phone.status).toContainText("El centro de emergencias revocó este acceso");
  await page.getByRole("region", { name: "Reportes" }).getByRole("button").first().tap();
  await expect(page.getByText("$12.500,00")).toBeVisible();
  await expect(page.locator("#app")).not.toContainText(/\b(damage|report|the|major)\b/i);
  await look(page, "reporte");
});

test("an override of the level is asked for again when the water changes", async ({
  server,
  phone,
}) => {
  await phone.join();
  await phone.startReport("Home (FEMA levels)");
  await phone.field("Address").fill("7 Levee Rd");
  for (const name of ["Single-family", /^Flood/]) await phone.choice(name).check();
  await phone.question("Can you see the home").getByLabel("Yes").check();
  await phone.choice("below the outlets").first().check();
  await phone.question("This suggests: Minor").getByLabel("No").check();
  await phone
    .question("Which level is it?")
    .getByLabel(/^Affected/)
    .check();
  await phone.field("Why?").fill("Already dry");
  await phone.question("How high did the water get?").getByLabel("the ceiling").check();
  await expect(phone.question("Which level is it?")).toBeHidden();
  await phone.question("This suggests: Destroyed").getByLabel("Yes").check();
  await phone.save();
  await expect.poll(() => server.features("damage")).toMatchObject([{ damage: "destroyed" }]);
});

test("a signature is kept with no further tap, through a reload too", async ({ server, phone }) => {
  server.publish(fileURLToPath(new URL("widgets.yaml", import.meta.url)));
  await phone.join();
  const { page } = phone;
  await phone.tap("Every widget");
  await phone.question("Site").getByRole("textbox").fill("35.1495, -90.049");
  const pad = page.getByRole("img", { name: "Draw here" });
  for (const y of [40, 90])
    await pad.dragTo(pad, { sourcePosition: { x: 20, y }, targetPosition: { x: 200, y } });
  await expect(page.getByRole("button", { name: "Save report" })).toBeEnabled();
  await page.reload();
  await expect(phone.question("Signature").getByRole("img", { name: "Photo 1" })).toBeVisible();
  await phone.save();
  await expect(phone.status).toHaveText("Everything is sent");
  expect(await server.features("form-widgets")).toMatchObject([{ photo_count: 1 }]);
});
