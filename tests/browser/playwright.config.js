import { defineConfig } from "@playwright/test";

const patience = Number(process.env.SIZEUP_PATIENCE_MS ?? 60_000);

export default defineConfig({
  outputDir: "../../target/browser",
  testMatch: process.env.SIZEUP_BENCH ? "*.bench.js" : "*.spec.js",
  reporter: "list",
  // A benchmark has the machine to itself.
  workers: process.env.SIZEUP_BENCH ? 1 : 2,
  forbidOnly: true,
  // Patience for a busy machine. Nothing here measures speed.
  timeout: 480_000,
  expect: { timeout: patience },
  use: { actionTimeout: patience },
});
