import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "@playwright/test";
import type { WebDriver } from "selenium-webdriver";
import { DriverService } from "selenium-webdriver/remote/index.js";
import type { Device, Driver } from "./driver";
import { driverOf, startSession } from "./webdriver";

/** WebDriver sizes the window, of which the toolbar takes a part. */
async function fitViewport(session: WebDriver, { width, height }: Device): Promise<void> {
  // A window that is resized before it has been painted may never say that it is done.
  await session.get("data:text/html,");
  await session.executeAsyncScript((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  const toolbar = await session.executeScript<number>(() => outerHeight - innerHeight);
  await session
    .manage()
    .window()
    .setRect({ width, height: height + toolbar });
  await expect.poll(() => session.executeScript(() => [innerWidth, innerHeight])).toEqual([width, height]);
}

/** WebKitGTK, which has no headless mode, on a screen of its own. */
export async function startWebKit(device: Device, proxyPort: number): Promise<Driver> {
  const screen = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1920x1400x24", "-nolisten", "tcp", "-noreset"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.once("exit", () => screen.kill());
  const display = `:${String(await once(screen.stdout, "data")).trim()}`;
  const home = mkdtempSync(join(tmpdir(), "rmdp-webkit-"));
  // The toolbar would keep the window wider than a phone.
  mkdirSync(join(home, ".config/gtk-3.0"), { recursive: true });
  writeFileSync(join(home, ".config/gtk-3.0/gtk.css"), "* { min-width: 0; padding: 0; margin: 0 }");
  const service = new DriverService.Builder(process.env.WEBKIT_DRIVER)
    .setLoopback(true)
    .setEnvironment({
      PATH: process.env.PATH,
      HOME: home,
      DISPLAY: display,
      // The page gets the language `C`, which `Intl` refuses.
      LC_ALL: "C.UTF-8",
      NO_AT_BRIDGE: "1",
      DBUS_SESSION_BUS_ADDRESS: "disabled:",
      WEBKIT_SKIA_ENABLE_CPU_RENDERING: "1",
      // Compositing is slow without a graphics card, but a screenshot never comes without it.
      ...(!process.env.RMDP_PICTURES && { WEBKIT_DISABLE_COMPOSITING_MODE: "1" }),
    })
    .build();
  const session = await startSession(service, proxyPort, { browserName: "MiniBrowser" });
  await fitViewport(session, device);
  return driverOf(session, device, async () => {
    await service.kill();
    screen.kill();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });
}
