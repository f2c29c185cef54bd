import { defineConfig } from "@playwright/test";

export default defineConfig({
  outputDir: "../../target/browser",
  reporter: "list",
  workers: 1,
  forbidOnly: true,
  // Patience for a busy machine. Nothing here measures speed.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: { actionTimeout: 60_000 },
});
