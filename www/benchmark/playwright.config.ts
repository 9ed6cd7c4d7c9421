import { defineConfig } from "@playwright/test";
import tests from "../playwright.config";

export default defineConfig({
  ...tests,
  testDir: ".",
  projects: undefined,
  timeout: 600_000,
  expect: { timeout: 300_000 },
  webServer: { command: "", ...tests.webServer, cwd: ".." },
});
