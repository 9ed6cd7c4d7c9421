import { ServiceBuilder } from "selenium-webdriver/firefox.js";
import type { Device, Driver } from "./driver";
import { driverOf, startSession } from "./webdriver";

/** Beside those with which geckodriver turns updates and reports off. */
const QUIET = {
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disablePrefetch": true,
  "network.trr.mode": 5,
  "dom.push.connection.enabled": false,
};

/** Makes `(pointer: coarse)` hold. */
const FINGER = { "ui.primaryPointerCapabilities": 1, "ui.allPointerCapabilities": 1, "ui.useOverlayScrollbars": 1 };

export async function startFirefox(device: Device, proxyPort: number): Promise<Driver> {
  const service = new ServiceBuilder(process.env.GECKODRIVER).build();
  const session = await startSession(service, proxyPort, {
    browserName: "firefox",
    webSocketUrl: true,
    "moz:firefoxOptions": {
      binary: process.env.FIREFOX,
      args: ["--headless"],
      prefs: { ...QUIET, ...(device.hasTouch && FINGER) },
    },
  });
  // A window cannot be as narrow as a phone, but its viewport can.
  const params = { context: await session.getWindowHandle(), viewport: { width: device.width, height: device.height } };
  await (await session.getBidi()).send({ method: "browsingContext.setViewport", params });
  return driverOf(session, device, () => service.kill());
}
