import { defineConfig } from "@playwright/test";
import { browserFlags, findChromium } from "./support/chromium.js";

export default defineConfig({
  testDir: "tests",
  globalSetup: "./support/demo-server.js",
  forbidOnly: Boolean(process.env.CI),
  // Generous, because the server under test is a debug build.
  timeout: 120_000,
  expect: { timeout: 15_000 },
  workers: 2,
  reporter: "list",
  use: {
    baseURL: process.env.FACETRY_DEMO_URL,
    viewport: { width: 1280, height: 900 },
    launchOptions: { executablePath: findChromium(), args: browserFlags },
  },
});
