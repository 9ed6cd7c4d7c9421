import { chromium, type Page } from "@playwright/test";
import type { Device, Driver, Point } from "./driver";

async function strokeByMouse({ mouse }: Page, [first, ...rest]: Point[]): Promise<void> {
  await mouse.move(first.x, first.y);
  await mouse.down();
  for (const { x, y } of rest) await mouse.move(x, y);
  await mouse.up();
}

/** Playwright itself can tap, but not drag a finger. */
async function strokeByFinger(page: Page, points: Point[]): Promise<void> {
  if (points.length === 1) return page.touchscreen.tap(points[0].x, points[0].y);
  const session = await page.context().newCDPSession(page);
  for (const [at, point] of points.entries())
    await session.send("Input.dispatchTouchEvent", { type: at ? "touchMove" : "touchStart", touchPoints: [point] });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await session.detach();
}

export async function startChromium({ width, height, hasTouch }: Device, proxyPort: number): Promise<Driver> {
  const args = [`--proxy-server=localhost:${proxyPort}`];
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
  const page = await browser.newPage({ viewport: { width, height }, hasTouch, isMobile: hasTouch });
  return {
    visit: async (url) => void (await page.goto(url)),
    run: (script, argument) => page.evaluate(script, argument),
    stroke: (points) => (hasTouch ? strokeByFinger : strokeByMouse)(page, points),
    type: (text) => page.keyboard.type(text),
    press: (keys) => page.keyboard.press(keys),
    upload: (xpath, file) => page.locator(xpath).setInputFiles(file),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
