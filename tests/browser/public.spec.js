import { execFileSync } from "node:child_process";
import { mkdir, writeFile } from "node:fs/promises";

import { expect, look, test } from "./harness/index.js";

test.use({ wholeBrowser: true });

test("the public reports in Spanish, offline, to a laptop's own HTTPS", async ({
  server,
  phone,
  folder,
}) => {
  test.skip(process.platform !== "linux", "only Linux keeps trusted certificates in a folder");
  const plain = server.url;
  server.url = server.env.SIZEUP_URL = plain.replace("http:", "https:");
  await server.stop();
  await server.start("--lan");
  const link = server.joinLink("--role", "public");
  await expect(phone.page.goto(link)).rejects.toThrow("ERR_CERT_AUTHORITY_INVALID");
  await phone.page.close();
  const welcome = await phone.context.newPage();
  await welcome.goto(plain);
  await look(welcome, "trust");

  const store = `${folder}/.pki/nssdb`;
  await mkdir(store, { recursive: true });
  await writeFile(`${folder}/sizeup.crt`, await (await fetch(`${plain}/sizeup.crt`)).bytes());
  execFileSync("certutil", ["-d", `sql:${store}`, "-N", "--empty-password"]);
  execFileSync("certutil", [
    "-d",
    `sql:${store}`,
    "-A",
    "-n",
    "Sizeup",
    "-t",
    "C,,",
    "-i",
    `${folder}/sizeup.crt`,
  ]);
  await phone.context.close();
  await phone.launch({ env: { ...process.env, HOME: folder }, locale: "es-MX" });
  const { page } = phone;
  await page.goto(link);
  await expect(page.getByRole("heading", { name: "Nuevo reporte" })).toBeVisible();
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await expect(page.getByRole("region", { name: "Nuevo reporte" }).getByRole("button")).toHaveCount(
    1,
  );
  await look(page, "inicio");

  await server.stop();
  await page.reload();
  await phone.tap("Reportar daños");
  await expect(page.getByText("llame ya al 911")).toBeVisible();
  await look(page, "formulario");
  await phone.question("¿Está usted ahora en el edificio dañado?").getByLabel("Sí").check();
  await phone.tap("Guardar reporte");
  await expect(page.getByText("Falta la respuesta.")).toHaveCount(4);
  await phone.field("¿Cuál es la dirección?").fill("3 Oak St");
  for (const name of ["Una casa móvil", "Se derrumbó", "No, o no lo sé"])
    await phone.choice(name).check();
  await phone.tap("Guardar reporte");
  const receipt = await page.getByText(/^[0-9A-F]{4}-[0-9A-F]{4}$/).textContent();
  await expect(phone.status).toHaveText("Por enviar");
  await look(page, "recibo");

  await server.start("--lan");
  await expect(phone.status).toHaveText("EnviadoAún sin revisar");
  server.manage("review", receipt, "verified");
  await page.goBack();
  await phone.tap("English");
  await expect(phone.reports).toContainText([`${receipt}`]);
  await expect(phone.reports).toContainText(["SentVerified"]);
  await page.reload();
  await expect(page.getByRole("button", { name: "Report damage" })).toBeVisible();
});

test("opened insecurely, the app says what is wrong", async ({ server, phone }) => {
  await phone.page.goto(server.joinLink().replace("127.0.0.1", "sizeup.test"));
  await expect(phone.page.getByRole("alert")).toContainText("This address is not secure");
  await look(phone.page, "insecure");
});
