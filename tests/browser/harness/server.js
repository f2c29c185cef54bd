import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const BINARY =
  process.env.SIZEUP ?? fileURLToPath(new URL("../../../target/debug/sizeup", import.meta.url));

/** From below the range that the system hands out, so that it is still free after a restart. */
export async function freePort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 10_000);
    const probe = createServer().listen(port, "127.0.0.1");
    if (await once(probe, "listening").catch(() => false)) {
      await once(probe.close(), "close");
      return port;
    }
  }
}

/** The real binary, serving the incident `flood`. */
export class Server {
  log = "";
  binary = BINARY;

  static async create(folder, isEmpty) {
    const server = new Server();
    const address = `127.0.0.1:${await freePort()}`;
    server.url = `http://${address}`;
    server.env = {
      ...process.env,
      SIZEUP_DATA: folder,
      SIZEUP_URL: server.url,
      SIZEUP_LISTEN: address,
    };
    if (!isEmpty) {
      server.run("incident", "create", "flood", "--name", "River flood");
      server.token = server.run("token", "create", "--incident", "flood", "--role", "eoc");
    }
    await server.start();
    return server;
  }

  run(...args) {
    return execFileSync(this.binary, args, {
      env: this.env,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  }

  /** Runs a command about the incident. */
  manage(...args) {
    return this.run(...args, "--incident", "flood");
  }

  publish(file) {
    return this.manage("form", "publish", file);
  }

  joinLink(...options) {
    return this.run("link", "create", "--incident", "flood", ...options);
  }

  start(...options) {
    return this.serve("serve", ...options);
  }

  /** Gives the links that it prints. */
  async demo() {
    const printed = await this.serve("demo");
    return { app: printed["Phone app"], eoc: printed.EOC };
  }

  /** Gives what it printed after each label. */
  async serve(...args) {
    this.process = spawn(this.binary, args, { env: this.env, cwd: this.cwd });
    this.process.stderr.on("data", (text) => (this.log += text));
    const printed = {};
    for await (const line of createInterface(this.process.stdout)) {
      printed[line.split(":")[0]] = line.split(" ").at(-1);
      this.setUpLink = printed["Set up"];
      if (line.startsWith("Listening")) return printed;
    }
    throw new Error(`the server did not start: ${this.log}`);
  }

  async stop() {
    if (this.process.kill("SIGKILL")) await once(this.process, "exit");
  }

  fetch(route, options = {}, token = this.token) {
    const headers = { authorization: `Bearer ${token}`, connection: "close" };
    return fetch(`${this.url}/api/v1/incidents/flood/${route}`, { ...options, headers });
  }

  /** Sends revisions as the EOC, or with another token. */
  async sync(revisions, token) {
    const response = await this.fetch(
      "sync",
      {
        method: "POST",
        body: JSON.stringify({ revisions }),
      },
      token,
    );
    return (await response.json()).results.map((receipt) => receipt.status);
  }

  /** The properties of each feature. */
  async features(collection) {
    return (await this.placedFeatures(collection)).map((feature) => feature.properties);
  }

  async placedFeatures(collection, query = "") {
    return (await (await this.fetch(`export/${collection}.geojson${query}`)).json()).features;
  }
}
