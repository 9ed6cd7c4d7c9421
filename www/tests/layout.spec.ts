import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { boxOf, expect, test } from "./support/fixture";
import { GAMBLE } from "./support/models";

const ESSENTIALS = ["Reset", "Back", "Step", "Run", "Share", "Export", "Open"];

for (const [width, height] of [
  [390, 844],
  [820, 1180],
  [1366, 768],
  [1920, 1080],
]) {
  test(`the layout holds at ${width} pixels`, async ({ app, page }) => {
    await page.setViewportSize({ width, height });
    await app.goto();
    await expect(app.result).toBeInViewport({ ratio: 1 });
    const overflow = await page.evaluate(() => {
      const boxes = [...document.querySelectorAll("html, .panel, .app-header")];
      const spilt = boxes.filter((box) => box.scrollWidth > box.clientWidth + 1);
      return { wide: spilt.map((box) => box.className), height: document.documentElement.scrollHeight };
    });
    expect(overflow.wide).toEqual([]);
    if (width < 1366) return;
    expect(overflow.height).toBeLessThanOrEqual(height);
    for (const name of ESSENTIALS) await expect(app.button(name)).toBeInViewport({ ratio: 1 });
  });
}

test("a tablet's header is one line, and so are a laptop's tabs of states with their field", async ({ app, page }) => {
  await app.goto("#example/lake");
  await app.setQuery("Rmaxmin=? [C<=4]");
  await page.getByRole("tab", { name: "Schedule" }).click();
  const topOf = async (part) => (await boxOf(part)).y;
  expect(await topOf(page.getByRole("tab", { name: "Schedule" }))).toBe(
    await topOf(page.getByRole("tab", { name: "All states" })),
  );
  await page.setViewportSize({ width: 820, height: 1180 });
  expect(await topOf(app.button("Help"))).toBe(await topOf(app.button("New")));
});

test("on a low screen, the worked update shows the action that wins", async ({ app, page }) => {
  await page.setViewportSize({ width: 1366, height: 650 });
  await app.goto("#example/lake");
  await expect(page.locator(".sums .winner .total")).toBeInViewport({ ratio: 0.95 });
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("the header suits a finger, and Step is in sight with the worked update", async ({ app, page }) => {
    await app.goto("#example/lake");
    for (const target of await page.locator(".app-header :is(a, button):visible").all()) {
      const { width, height } = await boxOf(target);
      expect(Math.min(width, height)).toBeGreaterThanOrEqual(44);
    }
    for (const shown of [page.locator(".stage"), page.locator(".sums .winner")]) {
      await shown.evaluate((element) => element.scrollIntoView({ block: "center" }));
      await expect(app.button("Step")).toBeInViewport({ ratio: 1 });
    }
  });

  test("what a file needs from its reader is on the first screen", async ({ app, page }) => {
    await app.goto();
    await app.openFiles({ "log.csv": "a,b,c\nx,go,y\n" });
    await expect(app.field("Column a")).toBeInViewport();
    await app.openFiles({ "wide.csv": "state,next,p,a,b,c,d,e,f,g,h,i,j\nx,y,1,,,,,,,,,,\n" });
    await expect(app.field("Column j")).toBeVisible();
    await expect
      .poll(() => page.locator(".model-reading").evaluate((box) => box.scrollHeight - box.clientHeight))
      .toBe(0);
    await app.openFiles({ "slip.rmdp": "state a\n  go -> b 0.5\n" });
    await expect(page.locator(".placeholder:visible")).toHaveCount(0);
  });
});

test("axe-core finds nothing serious, solved or with mistakes", async ({ app, page }) => {
  await app.goto();
  await app.expectAccessible();
  await page.getByRole("tab", { name: "All states" }).click();
  await page.getByRole("tab", { name: "Gap" }).click();
  await app.field("Algorithm").selectOption("best-effort");
  await app.button("Export").click();
  await app.expectAccessible();
  await page.keyboard.press("Escape");
  await app.setModel(`const p\n${GAMBLE.replace("play 0.5", "paly p")}`);
  await app.expectAccessible();
});

test("Tab reaches every control, and the editor does not trap it", async ({ app, page }) => {
  await app.goto();
  // The picture comes after the result, from a worker of its own.
  await expect(app.button("Zoom in")).toBeVisible();
  await expect(page.locator("[data-exact]")).toBeVisible();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  await page.evaluate(() => {
    addEventListener("focusin", ({ target }) => target.setAttribute("data-reached", ""));
  });
  for (let presses = 0; presses < 80; presses++) await page.keyboard.press("Tab");
  const missed = page.locator(
    ":is(button, input, select, .cm-content):visible:not(:disabled, [tabindex='-1'], [data-reached])",
  );
  expect(await missed.evaluateAll((all) => all.map((control) => control.outerHTML))).toEqual([]);
});

test("menus and tabs work by keyboard", async ({ app, page }) => {
  await app.goto();
  await app.button("Export").press("Enter");
  await expect(page.getByRole("menuitem").first()).toBeFocused();
  await page.keyboard.press("ArrowUp");
  await expect(page.getByRole("menuitem").last()).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(app.button("Export")).toBeFocused();

  const step = await app.step();
  await page.getByRole("tab", { name: "Selected state" }).press("ArrowLeft");
  await expect(page.getByRole("tab", { name: "All states", selected: true })).toBeFocused();
  await app.settled();
  expect(await app.step()).toBe(step);
});

test("the first screen takes at most 1.6 MB compressed", async ({ app, page, baseURL }) => {
  const paths = new Set();
  page.context().on("request", (request) => {
    // What the service worker stores for offline use comes after the first screen.
    if (!request.serviceWorker()) paths.add(request.url().slice(baseURL.length).replace(/#.*/, "") || "index.html");
  });
  await app.goto();
  // The fraction is the last to come.
  await expect(page.locator("[data-exact]")).toBeVisible();
  await expect(page.locator(".state").first()).toBeVisible();
  expect([...paths].some((path) => path.includes(".wasm"))).toBe(true);
  const bytes = [...paths].reduce((sum, path) => sum + gzipSync(readFileSync(`dist/${path}`)).length, 0);
  test.info().annotations.push({ type: "compressed bytes", description: String(bytes) });
  expect(bytes).toBeLessThanOrEqual(1_600_000);
});

test.describe("while the solver loads", () => {
  // The service worker would answer before the test can hold the solver back.
  test.use({ serviceWorkers: "block" });

  test("a graph that is slow to lay out is first shown in outline", async ({ page }) => {
    await page.addInitScript(() => {
      window.Worker = class extends Worker {
        constructor(url, options) {
          super(url, options);
          if (options.name === "layout")
            this.addEventListener("message", (event) => event.data.isRough || event.stopImmediatePropagation());
        }
      };
    });
    await page.goto("./");
    await expect(page.getByText("Arranging the graph")).toBeVisible();
    expect(await page.locator(".graph-outline rect").count()).toBeGreaterThanOrEqual(6);
  });

  for (const [width, height] of [
    [390, 844],
    [1366, 768],
  ]) {
    test(`the layout and the example are shown at ${width} pixels`, async ({ app, page }) => {
      const held = [];
      await page.context().route(/\.wasm/, (route) => held.push(route), { times: 1 });
      await page.setViewportSize({ width, height });
      await page.goto("./");
      await expect(app.result).toContainText("Loading the solver");
      await expect(page.getByRole("region", { name: "Story" })).toContainText("Try");
      await expect(app.editor).toContainText("initial depot");
      await expect(app.query).toHaveValue(/=\?/);
      await expect(app.field("Radius")).toHaveValue("0.1");
      await expect(app.button("Run")).toBeDisabled();
      await expect.poll(() => held.length).toBe(1);
      await held[0].continue();
      await expect(app.result).toHaveAttribute("data-status", "converged");
    });
  }
});
