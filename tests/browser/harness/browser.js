import { spawnSync } from "node:child_process";

const installed = spawnSync("sh", ["-c", "command -v chromium"], {
  encoding: "utf8",
}).stdout.trim();
const executablePath = process.env.CHROMIUM || installed;

/** The system's Chromium, or else Playwright's. Only a name for loopback resolves, so it stays there. */
export const launchOptions = {
  ...(executablePath ? { executablePath } : { channel: "chromium" }),
  args: [
    "--host-resolver-rules=MAP sizeup.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--enable-unsafe-swiftshader",
  ],
};

/** Collects what pages throw or log as errors. A request that fails is no fault of a page. */
export function collectErrors(context, errors) {
  context.on("weberror", (failure) => errors.push(String(failure.error())));
  context.on("console", (message) => {
    if (
      message.type() === "error" &&
      !/Failed to load resource|fetching the script/.test(message.text())
    ) {
      errors.push(message.text());
    }
  });
}
