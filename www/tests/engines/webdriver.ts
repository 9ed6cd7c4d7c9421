import { Builder, By, Key, type WebDriver } from "selenium-webdriver";
import { Command, Name } from "selenium-webdriver/lib/command.js";
import type { DriverService } from "selenium-webdriver/remote/index.js";
import type { Device, Driver } from "./driver";

/** Starts a browser whose proxy for all but localhost is at the port. */
export async function startSession(service: DriverService, proxyPort: number, wishes: object): Promise<WebDriver> {
  const proxy = `localhost:${proxyPort}`;
  return new Builder()
    .disableEnvironmentOverrides()
    .usingServer(await service.start(120_000))
    .withCapabilities({
      proxy: { proxyType: "manual", httpProxy: proxy, sslProxy: proxy, noProxy: ["localhost"] },
      ...wishes,
    })
    .build();
}

/** From `ArrowUp` to WebDriver's `ARROW_UP`. A letter stands for itself. */
function keyOf(name: string): string {
  return name.length === 1 ? name : Key[name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase()];
}

export function driverOf(session: WebDriver, { hasTouch }: Device, cleanUp: () => unknown): Driver {
  const perform = (source: object) => session.execute(new Command(Name.ACTIONS).setParameter("actions", [source]));
  function press(chords: string[][]): Promise<void> {
    const actions = chords.flatMap((keys) => [
      ...keys.map((value) => ({ type: "keyDown", value })),
      ...keys.toReversed().map((value) => ({ type: "keyUp", value })),
    ]);
    return perform({ type: "key", id: "keyboard", actions });
  }
  return {
    visit: (url) => session.get(url),
    run: (script, argument) => session.executeScript(script, argument),
    stroke(points) {
      const [first, ...rest] = points.map(({ x, y }) => ({ type: "pointerMove", x: Math.round(x), y: Math.round(y) }));
      const actions = [first, { type: "pointerDown", button: 0 }, ...rest, { type: "pointerUp", button: 0 }];
      const pointerType = hasTouch ? "touch" : "mouse";
      return perform({ type: "pointer", id: pointerType, parameters: { pointerType }, actions });
    },
    type: (text) => press([...text].map((letter) => [letter === "\n" ? Key.RETURN : letter])),
    press: (keys) => press([keys.split("+").map(keyOf)]),
    upload: (xpath, file) => session.findElement(By.xpath(xpath)).sendKeys(file),
    screenshot: async () => Buffer.from(await session.takeScreenshot(), "base64"),
    close: () => session.quit().finally(cleanUp),
  };
}
