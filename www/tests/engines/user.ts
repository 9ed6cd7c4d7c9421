import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import type { Device, Driver, Point } from "./driver";

/** The first visible element that matches. */
export interface Target {
  css: string;
  /** How its label or its text begins. */
  name?: string;
  /** The frame that holds it. */
  frame?: string;
}

export const button = (name: string): Target => ({ css: "button, a, summary", name });
export const field = (name: string): Target => ({ css: "input, textarea, select, [role=textbox]", name });

interface Sighting {
  text: string;
  data: Record<string, string>;
  hasFocus: boolean;
  /** Its middle, if it is enabled and nothing covers it. */
  point?: Point;
}

/** Runs in the page. */
function sight({ css, name = "", frame, mayScroll }: Target & { mayScroll?: boolean }): Sighting | null {
  const holder = frame ? document.querySelector<HTMLIFrameElement>(frame) : null;
  const root = frame ? holder?.contentDocument : document;
  const nameOf = (one) => (one.getAttribute("aria-label") ?? (one.labels?.[0] ?? one).textContent).trim();
  const visible = [...(root?.querySelectorAll(css) ?? [])].filter((one) => one.getClientRects().length > 0);
  const element =
    visible.find((one) => name && nameOf(one) === name) ?? visible.find((one) => nameOf(one).startsWith(name));
  if (!element) return null;
  const { left, top, width, height } = element.getBoundingClientRect();
  const corner = holder?.getBoundingClientRect() ?? { left: 0, top: 0 };
  const [x, y] = [left + width / 2, top + height / 2];
  const point = { x: x + corner.left, y: y + corner.top };
  const isReached =
    element.contains(root.elementFromPoint(x, y)) &&
    (!holder || document.elementFromPoint(point.x, point.y) === holder);
  if (!isReached && mayScroll) element.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
  return {
    text: element.value || element.textContent,
    data: { ...element.dataset },
    hasFocus: element === root.activeElement,
    ...(isReached && !element.disabled && { point }),
  };
}

const OFTEN = { intervals: [30, 60, 100, 250] };

/** Someone at a device. Each action waits until it can be done, and each check until it holds. */
export class User {
  constructor(
    readonly driver: Driver,
    readonly device: Device,
  ) {}

  /** Tries a check until it passes. A page that is just loading may throw. */
  until(check: () => Promise<unknown>): Promise<void> {
    return expect(check).toPass({ ...OFTEN, timeout: test.info().timeout / 4 });
  }

  async find(target: Target, mayScroll = false): Promise<Sighting> {
    const found = await this.driver.run(sight, { ...target, mayScroll });
    if (!found) throw new Error(`Nothing visible matches ${JSON.stringify(target)}`);
    return found;
  }

  /** Where a target is, once it is on the screen and has stopped moving. */
  async reach(target: Target): Promise<Point> {
    let last: Point | undefined;
    await this.until(async () => {
      const before = last;
      last = undefined;
      // The answer to the last key can still move what is around it, between the aim and the click.
      await expect(
        this.find({ css: "[data-busy=true]", frame: target.frame }),
        "the page is at rest",
      ).rejects.toThrow();
      last = (await this.find(target, true)).point;
      expect(last, `${JSON.stringify(target)} is enabled and uncovered`).toBeTruthy();
      expect(last).toEqual(before);
    });
    return last;
  }

  async click(target: Target): Promise<void> {
    await this.driver.stroke([await this.reach(target)]);
  }

  async drag(source: Target, target: Target): Promise<void> {
    await this.reach(source);
    const [to, from] = [await this.reach(target), await this.reach(source)];
    const between = (share: number) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
    await this.driver.stroke([0, 0.25, 0.5, 0.75, 1].map(between));
  }

  /** Types over what a field holds, key by key. */
  async fill(target: Target, text: string): Promise<void> {
    await this.click(target);
    // After a tap, the focus comes some time later.
    await this.hasFocusIn(target);
    await this.driver.press("Control+a");
    await this.driver.type(text);
  }

  /** Chooses a file for a button that asks for one. No driver can work the system's dialog. */
  async upload(name: string, fileName: string, content: string | Buffer): Promise<void> {
    const file = test.info().outputPath(fileName);
    writeFileSync(file, content);
    await this.reach(button(name));
    await this.driver.upload(`//button[normalize-space()="${name}"]/following-sibling::input[1]`, file);
  }

  /** Types into the field that has taken the focus, and presses Enter. */
  async answer(target: Target, text: string): Promise<void> {
    await this.hasFocusIn(target);
    await this.driver.type(`${text}\n`);
  }

  private hasFocusIn(target: Target): Promise<void> {
    return this.until(async () => expect((await this.find(target)).hasFocus).toBe(true));
  }

  sees(target: Target, text: string | RegExp = ""): Promise<void> {
    return this.until(async () => expect((await this.find(target)).text).toMatch(text));
  }

  /** Waits for finished bounds that enclose a value, which is known to six places. */
  seesValue(value: number, frame?: string): Promise<void> {
    return this.until(async () => {
      await this.find({ css: "[data-busy=false]", frame });
      const { status, lower, upper } = (await this.find({ css: "[data-lower][data-status]", frame })).data;
      expect(status).toBe("converged");
      expect(Number(lower)).toBeLessThanOrEqual(value + 1e-6);
      expect(Number(upper)).toBeGreaterThanOrEqual(value - 1e-6);
    });
  }

  /** Expects a screen that is drawn, fits the window and has thrown nothing. */
  async looksAt(screen: string): Promise<void> {
    await this.until(async () => {
      const faults = await this.driver.run(() => {
        const boxes = document.querySelectorAll("html, .panel, .app-header, .tab-list, .marks, dialog[open]");
        const spilt = [...boxes].filter((box) => box.scrollWidth > box.clientWidth + 1);
        const waiting = document.querySelectorAll("[aria-busy=true], [data-busy=true]");
        return [...spilt, ...waiting].map((box) => box.cloneNode().outerHTML).concat(window.uncaught);
      });
      expect(faults, screen).toEqual([]);
    });
    await this.keepPicture(screen);
  }

  async keepPicture(screen: string): Promise<void> {
    const folder = process.env.RMDP_PICTURES;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    const { engine, width } = this.device;
    writeFileSync(join(folder, `${screen}-${engine}-${width}.png`), await this.driver.screenshot());
  }
}
