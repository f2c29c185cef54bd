import { spawnSync } from "node:child_process";

const installed = (name) =>
  spawnSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim();
const whole = process.env.CHROMIUM || installed("chromium");
const shell = process.env.CHROMIUM || installed("chromium-headless-shell") || whole;

/**
 * The system's Chromium, or else Playwright's. Only a name for loopback resolves, so it stays there.
 * Its headless shell has the same engine and starts in half the time, but it installs no app, reads
 * no certificate store and has other processes.
 */
export function launchOptions(isWhole = false) {
  const executablePath = isWhole || process.env.SIZEUP_BENCH ? whole : shell;
  return {
    ...(executablePath ? { executablePath } : { channel: "chromium" }),
    args: [
      "--host-resolver-rules=MAP sizeup.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      "--enable-unsafe-swiftshader",
    ],
  };
}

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
