import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { test as base } from "@playwright/test";
import { publish, startHost } from "../support/host";
import { startChromium } from "./chromium";
import type { Device, Driver } from "./driver";
import { startFirefox } from "./firefox";
import { User } from "./user";
import { startWebKit } from "./webkit";

/** Not every driver tells of uncaught errors, so the page keeps them, and those of its frames. */
const LISTENER = `<script>
  top.uncaught ??= [];
  addEventListener("error", ({ message }) => /^ResizeObserver/.test(message) || top.uncaught.push(message));
  addEventListener("unhandledrejection", ({ reason }) => top.uncaught.push(String(reason)));
</script>`;

/** A host such as IIS answers 404 for a kind of file that is not in its list. */
const KNOWN_TO_EVERY_HOST = /(\/|\.(html|js|css|svg|woff2|bin))(\?.*)?$/;

/** A copy of the site, at an origin where the browser has nothing stored. */
export interface Site {
  url: string;
  publish(release: string): void;
  goDown(): void;
}

interface Fixtures {
  user: User;
  newSite: () => Promise<Site>;
  site: Site;
}

export const test = base.extend<Fixtures, { device: Device; driver: Driver }>({
  device: [
    { engine: "chromium", width: 1366, height: 768 },
    { scope: "worker", option: true },
  ],

  driver: [
    async ({ device }, use) => {
      // The browser's proxy for all but localhost. It passes nothing on, so nothing leaves the machine.
      const deadEnd = createServer((_, response) => response.writeHead(403).end());
      await new Promise<void>((listening) => deadEnd.listen(0, "localhost", listening));
      const start = { chromium: startChromium, firefox: startFirefox, webkit: startWebKit }[device.engine];
      const driver = await start(device, (deadEnd.address() as AddressInfo).port);
      await use(driver);
      await driver.close();
      deadEnd.close().closeAllConnections();
    },
    { scope: "worker", timeout: 180_000 },
  ],

  user: async ({ driver, device }, use, info) => {
    const user = new User(driver, device);
    await use(user);
    if (info.status !== info.expectedStatus) await user.keepPicture(`failure-${info.testId}`);
    await driver.visit("about:blank");
  },

  newSite: async ({ device: _ }, use, info) => {
    const sites: Site[] = [];
    await use(async () => {
      const host = await startHost(info.outputPath(`host-${sites.length}`));
      host.intercept((path, response) => !KNOWN_TO_EVERY_HOST.test(path) && response.writeHead(404).end());
      const { folder, url } = host.site("course");
      function publishWithListener(release: string): void {
        publish(folder, release);
        const page = join(folder, "index.html");
        writeFileSync(page, readFileSync(page, "utf8").replace("</title>", `</title>${LISTENER}`));
      }
      publishWithListener("one");
      sites.push({ url, publish: publishWithListener, goDown: host.stop });
      return sites.at(-1);
    });
    for (const site of sites) site.goDown();
  },

  site: async ({ newSite }, use) => use(await newSite()),
});
