import { boxOf, expect, test } from "./support/fixture";
import {
  drawn,
  expectEncloses,
  GAMBLE,
  load,
  openTab,
  pictures,
  square,
  stateBox,
  TO_CORNER,
  WIN,
} from "./support/views";

const places = (app) =>
  pictures(app)
    .locator(".state")
    .evaluateAll((all) => all.map((state) => state.getAttribute("transform")));
const view = (app) =>
  pictures(app)
    .locator(".stage svg > g")
    .evaluate((group) => {
      const { a: scale, e: x, f: y } = group.getCTM();
      return { scale, x, y };
    });

test("the graph shows bounds, marks, the policy, the environment's pick and the end component", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  await expectEncloses(stateBox(app, "start"), 0.7);
  await expect(stateBox(app, "start")).toHaveAccessibleName(/initial.*policy: risk, in an end component/);
  await expect(stateBox(app, "win")).toHaveAccessibleName(/^win, target, value from 1 to 1/);
  await expect(pictures(app).locator(".stage .action.chosen text")).toHaveText(["risk", "back"]);
  await expect(pictures(app).locator(".odds text")).toHaveText(["0.7", "0.7–0.9", "0.3", "0.1–0.3", "0.6", "0.4"]);
  await expect(pictures(app).locator(".stage .components path")).toHaveCount(2);
  await app.expectAccessible();

  await app.setQuery('Pmaxmax=? [F "win"]');
  await expect(pictures(app).locator(".odds .pick")).toHaveText(["0.9", "0.1"]);
});

test("the graph follows each step, marks its states, and stays still", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  const before = await places(app);
  await expect(stateBox(app, "lobby").locator(".value")).toHaveText(["0.7"]);
  await app.press("Reset");
  await expect(stateBox(app, "lobby").locator(".value")).toHaveText(["▼ 1", "▲ 0"]);
  await expect(stateBox(app, "lobby")).toHaveAccessibleName(/value from 0 to 1.*collapsed/);
  await expect(stateBox(app, "lose").locator(".mark")).toHaveText("is 0");
  expect(await places(app)).toEqual(before);
  await app.press("Step");
  await expectEncloses(stateBox(app, "start"), 0.7);
  expect(await places(app)).toEqual(before);
});

test("an estimate is marked as one, beside the true bounds", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  await app.field("Algorithm").selectOption("best-effort");
  await expect(stateBox(app, "start").locator(".estimate")).toHaveText("≈ 0.7");
  await expect(pictures(app).getByText("estimate, no guarantee")).toBeVisible();
});

test("states are selected by mouse and keyboard, and the editor selects them too", async ({ app, page }) => {
  await load(app, GAMBLE, WIN);
  const heading = page.locator(".selected-state h2");
  await stateBox(app, "lobby").click();
  await expect(heading).toHaveText("lobby");
  await page.keyboard.press("ArrowDown");
  await expect(heading).toHaveText("win");
  await app.editor.getByText("safe").click();
  await expect(stateBox(app, "start")).toHaveAttribute("aria-selected", "true");
});

test("the graph pans and zooms by wheel, drag and keys", async ({ app, page }) => {
  await load(app, GAMBLE, WIN);
  const fitted = await view(app);
  await stateBox(app, "lobby").hover();
  for (let turn = 0; turn < 3; turn++) await page.mouse.wheel(0, -150);
  await expect.poll(async () => (await view(app)).scale).toBeGreaterThan(2 * fitted.scale);

  const stage = pictures(app).getByRole("listbox");
  await stage.focus();
  await page.keyboard.press("0");
  await expect.poll(() => view(app)).toEqual(fitted);
  for (let press = 0; press < 3; press++) await page.keyboard.press("+");
  const zoomed = await view(app);
  expect(zoomed.scale).toBeCloseTo(fitted.scale * 1.35 ** 3);
  await page.keyboard.press("Shift+ArrowRight");
  await expect.poll(async () => (await view(app)).x).toBeCloseTo(zoomed.x - 60);

  const { x, y, width, height } = await boxOf(stage);
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2 + 40, { steps: 4 });
  await page.mouse.up();
  await expect.poll(async () => (await view(app)).y).toBeCloseTo(zoomed.y + 40);
  await expect(stateBox(app, "start")).toHaveAttribute("aria-selected", "true");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 800 }, hasTouch: true });

  test("a tap selects, a pinch zooms, and no picture widens the page", async ({ app, page }) => {
    await load(app, GAMBLE, WIN);
    await stateBox(app, "lobby").tap();
    await expect(stateBox(app, "lobby")).toHaveAttribute("aria-selected", "true");

    const fitted = await view(app);
    const { x, y, width, height } = await boxOf(pictures(app).getByRole("listbox"));
    const touch = await page.context().newCDPSession(page);
    const fingers = (apart) => [-1, 1].map((side, id) => ({ id, x: x + width / 2 + side * apart, y: y + height / 2 }));
    await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
    for (const apart of [60, 80])
      await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(apart) });
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await expect.poll(async () => (await view(app)).scale).toBeCloseTo(2 * fitted.scale, 1);

    for (const tab of ["Sets", "Game", "Sensitivity"]) {
      await openTab(app, tab);
      await drawn(app);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    }
  });
});

test("a large model is drawn around the selected state", async ({ app, page }) => {
  await load(app, square(60), TO_CORNER);
  await expect(pictures(app).getByText(/Around the selected state: \d+ of 3,600 states/)).toBeVisible();
  await expectEncloses(stateBox(app, "x=0,y=0"), 236);
  await expect(stateBox(app, "x=4,y=0")).toHaveCount(0);
  await stateBox(app, "x=2,y=0").dispatchEvent("click");
  await expectEncloses(stateBox(app, "x=4,y=0"), 228);
  await page.getByRole("button", { name: "Show more" }).click();
  await expect.poll(() => pictures(app).locator(".state").count()).toBeGreaterThan(20);
});

for (const example of ["courier", "machine", "treatment", "burglar", "drone"]) {
  test(`no boxes or labels overlap in ${example}`, async ({ app }) => {
    await app.goto(`#example/${example}`);
    await drawn(app);
    const boxes = await pictures(app)
      .locator(".stage :is(.frame, .action, .odds rect)")
      .evaluateAll((all) => all.map((part) => part.getBoundingClientRect().toJSON()));
    expect(boxes.length).toBeGreaterThan(10);
    const overlap = (a, b) =>
      a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
    expect(boxes.filter((a, at) => boxes.slice(at + 1).some((b) => overlap(a, b)))).toEqual([]);
  });
}

test("markup in names is text, on the page and in the exported picture", async ({ app, page }) => {
  const [state, action] = ["<img src=x>&\u0007", "</text><b>"];
  const actions = [{ name: action, reward: 3, to: ["end"], set: { kind: "point", p: [1] } }];
  const states = [
    { name: state, actions },
    { name: "end", actions: [] },
  ];
  await app.goto();
  await app.openFiles({ "names.json": JSON.stringify({ rmdp: 1, initial: state, labels: {}, states }) });
  await app.setQuery("Rmax=? [C]");
  await expect(pictures(app).locator(".stage .action text")).toHaveText(`${action} +3`);
  await expect(page.locator("main img")).toHaveCount(0);

  await openTab(app, "Sets");
  const { name, text } = await app.download("Export", "Graph as SVG");
  expect(name).toBe("names-graph.svg");
  expect(text).not.toContain("var(--");
  const parsed = await page.evaluate((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    const texts = [...svg.querySelectorAll("text")].map((element) => element.textContent);
    return {
      texts,
      strays: svg.querySelectorAll("parsererror, img, b").length,
      kind: svg.documentElement.namespaceURI,
    };
  }, text);
  expect(parsed).toMatchObject({ strays: 0, kind: "http://www.w3.org/2000/svg" });
  expect(parsed.texts).toEqual(expect.arrayContaining([`${action} +3`, "<img src=x>&\ufffd", "3", "0"]));
});

test("the induced game stands beside the model, and a curved set is refused", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  await openTab(app, "Game");
  await expect(pictures(app).locator("figcaption")).toHaveText([
    "Robust MDP 4 states, 6 actions, 8 transitions",
    "Induced game 10 states, 13 actions, 16 transitions",
  ]);
  await expect(pictures(app).locator(".stage .corner")).toHaveCount(3);
  await expect(pictures(app).locator(".stage .corner.picked text")).toHaveText(["0.7 win", "0.3 lose"]);
  await app.expectAccessible();

  await app.setModel(GAMBLE.replace("lose 0.2 within linf", "lose 0.1, lobby 0.1 within l2"));
  await expect(pictures(app).getByText(/action "risk" of state "start" has a curved set/)).toBeVisible();
});

test("Enlarge gives the picture the editor's room, and keeps the steps at hand", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  const { width } = await boxOf(pictures(app));
  await app.button("Enlarge").click();
  expect((await boxOf(pictures(app))).width).toBeGreaterThan(1.4 * width);
  await expect(app.button("Reset")).toBeInViewport();
  await app.button("Back to the editor").click();
  await expect(app.editor).toContainText("state lobby");
});

test("no state moves when the doubt reaches 0, and text stays legible in a small window", async ({ app, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await app.goto("#example/courier");
  await app.field("Doubt").fill("0.005");
  await drawn(app);
  const before = await places(app);
  await app.field("Doubt").fill("0");
  await expect(pictures(app).locator(".odds .pick")).toHaveCount(0);
  await drawn(app);
  expect(await places(app)).toEqual(before);

  await app.goto("#example/inventory");
  await expect(stateBox(app, "stock=0,sold=0")).toBeVisible();
  expect((await view(app)).scale * 12.5).toBeGreaterThan(9.99);
});

test("an exercise's graph shows the centre of a ball, and not the range that follows from it", async ({ app }) => {
  await app.goto("#exercise/three-suppliers");
  await drawn(app);
  await expect(pictures(app).locator(".odds text", { hasText: "≈" }).first()).toBeVisible();
  await expect(pictures(app)).not.toContainText(/0\.75–|0\.73/);
  await expect(pictures(app).getByRole("tab")).toHaveText(["Graph"]);
});
