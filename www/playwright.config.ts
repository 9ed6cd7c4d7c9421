import { defineConfig } from "@playwright/test";
import type { Device } from "./tests/engines/driver";

const port = Number(process.env.RMDP_PORT ?? 4174);
// The tests see the built site under a sub-path, as a course page or GitHub Pages would serve it.
const base = "/courses/rmdp/";
const baseURL = `http://localhost:${port}${base}`;

const [width = 1366, height = 768] = process.env.RMDP_WINDOW?.split("x").map(Number) ?? [];

/** Where the main paths run. `scripts/test` names the programs of the engines that it finds. */
const DEVICES: Record<string, Device | undefined> = {
  laptop: { engine: "chromium", width, height },
  tablet: { engine: "chromium", width: 820, height: 1180, hasTouch: true },
  phone: { engine: "chromium", width: 360, height: 740, hasTouch: true },
  firefox: process.env.GECKODRIVER ? { engine: "firefox", width, height, hasTouch: width < 1000 } : undefined,
  webkit: process.env.WEBKIT_DRIVER ? { engine: "webkit", width, height } : undefined,
};

export default defineConfig<object, { device: Device }>({
  testDir: "tests",
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  // Generous, since a shared machine can stall: speed is for the benchmark to judge.
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: {
    baseURL,
    viewport: { width: 1366, height: 768 },
    launchOptions: { executablePath: process.env.CHROMIUM },
  },
  projects: [
    { name: "chromium", testIgnore: "**/tests/engines/*" },
    ...Object.entries(DEVICES).flatMap(([name, device]) => {
      // WebKitGTK's driver has been seen to lose its session around a reload.
      const retries = name === "webkit" ? 1 : 0;
      return device ? { name, testDir: "tests/engines", timeout: 240_000, retries, use: { device } } : [];
    }),
  ],
  webServer: { command: `node tests/support/serve.js dist ${port} ${base}`, url: baseURL },
});
