import { createRequire } from "node:module";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

const axePath = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

/** The box of a part, once it is shown and has stopped moving. */
export async function boxOf(part: Locator) {
  let box: Awaited<ReturnType<Locator["boundingBox"]>> = null;
  await expect(async () => {
    const before = await part.boundingBox();
    await part.page().evaluate(() => new Promise(requestAnimationFrame));
    box = await part.boundingBox();
    expect(box, `${part} is shown`).not.toBeNull();
    expect(box).toEqual(before);
  }).toPass({ intervals: [20, 50, 100, 250], timeout: 30_000 });
  return box;
}

/** The playground as a user meets it. */
export class App {
  constructor(readonly page: Page) {}

  get editor() {
    return this.page.getByRole("textbox", { name: "Model", exact: true });
  }

  get query() {
    return this.page.getByRole("textbox", { name: "Query", exact: true });
  }

  get result() {
    return this.page.getByRole("status", { name: "Result" });
  }

  get problems() {
    return this.page.getByRole("list", { name: "Problems" }).getByRole("listitem");
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(name: string) {
    return this.page.getByLabel(name, { exact: true });
  }

  /** Opens the page as a newcomer finds it, at a fragment such as `#example/lake` if one is given. */
  async arrive(fragment = "") {
    await this.page.goto(`./${fragment}`);
    await this.settled();
  }

  /** Like `arrive`, but asks for the panels that the first screen leaves out. */
  async goto(fragment = "") {
    await this.arrive(fragment);
    if (!(await this.button("All controls").isVisible())) return;
    await this.button("All controls").dispatchEvent("click");
    await expect(this.field("Objective")).toBeFocused();
    await this.field("Objective").blur();
    await this.page.evaluate(() => scrollTo(0, 0));
  }

  /** Waits until nothing is being built or solved. */
  async settled() {
    await expect(this.page.locator("[data-busy=false]")).toBeAttached();
  }

  async setModel(text: string) {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
    await this.settled();
  }

  async setQuery(text: string) {
    await this.query.fill(text);
    await this.settled();
  }

  /** Opens files, given by name and content, as the Open button does. */
  async openFiles(files: Record<string, string | Buffer>) {
    const chosen = Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "application/octet-stream",
      buffer: Buffer.from(content),
    }));
    const chooser = this.page.waitForEvent("filechooser");
    await this.button("Open").click();
    await (await chooser).setFiles(chosen);
    await this.settled();
  }

  /** Presses Reset, Back, Step or Run, and waits for the outcome. */
  async press(name: string) {
    await this.button(name).click();
    await this.settled();
  }

  async bounds() {
    const read = async (name) => Number(await this.result.getAttribute(name));
    return { lower: await read("data-lower"), upper: await read("data-upper") };
  }

  async step() {
    return Number(await this.page.locator("[data-step]").getAttribute("data-step"));
  }

  /** One of `states`, `build-seconds`, `solve-seconds` and `memory-bytes`. */
  async figure(name: string) {
    return Number(await this.page.locator(".figures").getAttribute(`data-${name}`));
  }

  /** Expects a finished run whose bounds enclose `value`, give or take the `slack` with which it is known. */
  async expectValue(value: number, slack = 1e-12) {
    await this.settled();
    await expect(this.result).toHaveAttribute("data-status", "converged");
    const { lower, upper } = await this.bounds();
    expect(lower).toBeLessThanOrEqual(value + slack);
    expect(upper).toBeGreaterThanOrEqual(value - slack);
  }

  /** Picks an item of a menu, and returns the name and text of the file that it saves. */
  async download(menu: string, item: string) {
    const saving = this.page.waitForEvent("download");
    await this.button(menu).click();
    await this.page.getByRole("menuitem", { name: item }).click();
    const download = await saving;
    const chunks = await (await download.createReadStream()).toArray();
    return { name: download.suggestedFilename(), text: Buffer.concat(chunks).toString() };
  }

  /** Expects axe-core to find nothing of these impacts, in either theme. */
  async expectAccessible(impacts = ["serious", "critical"]) {
    await this.page.addScriptTag({ path: axePath });
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
      const { violations } = await this.page.evaluate(() => {
        // Half-way through fading in, any text has too little contrast.
        const fades = document.getAnimations().filter((it) => it instanceof CSSAnimation);
        for (const fade of fades) if (Number.isFinite(fade.effect.getComputedTiming().endTime)) fade.finish();
        return window.axe.run({ resultTypes: ["violations"] });
      });
      const faults = violations.filter(({ impact }) => impacts.includes(impact));
      const found = faults.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
      expect(found, `${colorScheme} theme`).toEqual([]);
    }
  }
}

/** Gives each test an `app`, and fails it on an uncaught error or a request to another origin. */
export const test = base.extend<{ app: App }>({
  app: async ({ page, baseURL, browser }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(baseURL).origin) faults.push(`request to ${request.url()}`);
    });
    await use(new App(page));
    // The pages of a test's other users would go on taking memory and time from the tests after it.
    for (const context of browser.contexts()) if (context !== page.context()) await context.close();
    expect(faults).toEqual([]);
  },
});

export { expect };
