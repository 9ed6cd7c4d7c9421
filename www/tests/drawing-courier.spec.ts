// The courier, drawn from nothing and without the editor, in each of three ways.
import {
  action,
  COURIER_VALUE,
  doubleTap,
  dragByFinger,
  dragByMouse,
  middle,
  name,
  newDrawing,
  onPaper,
  paper,
  state,
} from "./support/drawing";
import { type App, expect, test } from "./support/fixture";

const STATES: [name: string, across: number, down: number][] = [
  ["depot", 0.16, 0.5],
  ["pass", 0.36, 0.22],
  ["peak", 0.84, 0.22],
  ["ford", 0.28, 0.88],
  ["home", 0.86, 0.86],
  ["lost", 0.6, 0.56],
];
const ACTIONS: [state: string, name: string, odds: Record<string, string>][] = [
  ["depot", "hills", { pass: "1" }],
  ["depot", "river", { ford: "1" }],
  ["pass", "climb", { peak: "0.6", depot: "0.35", lost: "0.05" }],
  ["peak", "descend", { home: "0.7", pass: "1/4", lost: "0.05" }],
  ["ford", "wade", { home: "0.6", depot: "0.1", lost: "0.3" }],
];

async function expectCourier(app: App) {
  await app.expectValue(COURIER_VALUE, 5e-6);
  await expect(state(app, "depot")).toHaveAccessibleName(/initial, value from 0.6975 to 0.6976/);
  await expect(app.editor).toContainText("climb -> peak 0.6, depot 0.35, lost 0.05");
}

test("by mouse", async ({ app, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await newDrawing(app);
  for (const [own, across, down] of STATES) {
    const { x, y } = await onPaper(app, across, down);
    await page.mouse.dblclick(x, y);
    await name(app, "state", own);
  }
  for (const [from, own, odds] of ACTIONS) {
    const [first, ...others] = Object.keys(odds);
    await dragByMouse(app, await middle(state(app, from)), await middle(state(app, first)));
    await name(app, "action", own);
    for (const to of others) await dragByMouse(app, await middle(action(app, own)), await middle(state(app, to)));
    if (others.length === 0) continue;
    await app.field(`Probability of ${first}`).click({ clickCount: 3 });
    for (const probability of Object.values(odds)) await page.keyboard.type(`${probability}\n`);
    await app.settled();
  }
  await state(app, "home").click();
  await app.press("Target");
  await app.field("Radius").fill("0.1");
  await expectCourier(app);
  await action(app, "climb").click();
  await app.expectAccessible();
});

test("by keyboard alone", async ({ app, page }) => {
  const { keyboard } = page;
  async function pressUntil(key: string, isThere: () => Promise<boolean>) {
    for (let presses = 0; !(await isThere()); presses++) {
      expect(presses).toBeLessThan(40);
      await keyboard.press(key);
    }
  }
  const tabTo = (part, key = "Tab") => pressUntil(key, () => part.evaluate((own) => own === document.activeElement));
  const select = (part) => pressUntil("ArrowDown", async () => (await part.getAttribute("aria-selected")) === "true");
  async function arrowTo(to: string) {
    await keyboard.type(`a${to}\n`);
    await app.settled();
  }

  await app.arrive();
  await tabTo(app.button("New"));
  await keyboard.press("Enter");
  await expect(paper(app)).toBeFocused();
  await keyboard.press("n");
  await name(app, "state", "depot");
  for (const [from, own, odds] of ACTIONS) {
    const [first, ...others] = Object.keys(odds);
    await select(state(app, from));
    await arrowTo(first);
    await name(app, "action", own);
    for (const to of others) await arrowTo(to);
    if (others.length === 0) continue;
    await keyboard.type(`${Object.values(odds).join("\n")}\n`);
    await app.settled();
    await keyboard.press("Escape");
  }
  await select(state(app, "home"));
  await keyboard.press("t");
  await tabTo(app.field("Radius"), "Shift+Tab");
  await keyboard.type("0.1");
  await expectCourier(app);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("by touch", async ({ app, page }) => {
    await newDrawing(app);
    for (const [own, across, down] of STATES) {
      await doubleTap(app, await onPaper(app, across, down));
      await name(app, "state", own);
    }
    for (const [from, own, odds] of ACTIONS) {
      const [first, ...others] = Object.keys(odds);
      await state(app, from).tap();
      // A tap's click comes some time after the finger has left.
      await expect(state(app, from)).toHaveAttribute("aria-selected", "true");
      await dragByFinger(app, await middle(state(app, from).locator(".knob")), await middle(state(app, first)));
      await name(app, "action", own);
      if (others.length === 0) continue;
      // One successor by a drag, and one by taps.
      await dragByFinger(app, await middle(action(app, own)), await middle(state(app, others[0])));
      await app.button("Add successor").tap();
      await expect(app.button("Add successor")).toHaveAttribute("aria-pressed", "true");
      await state(app, others[1]).tap();
      await expect(app.field(`Probability of ${others[1]}`)).toBeVisible();
      await app.settled();
      for (const [to, probability] of Object.entries(odds)) await app.field(`Probability of ${to}`).fill(probability);
      await page.keyboard.press("Enter");
      await app.settled();
    }
    await state(app, "home").tap();
    await app.button("Target").tap();
    await expect(app.button("Target")).toHaveAttribute("aria-pressed", "true");
    await app.field("Radius").fill("0.1");
    await app.expectValue(COURIER_VALUE, 5e-6);
    await action(app, "climb").tap();
    await expect(page.locator(".simplex-editor")).toBeVisible();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await app.expectAccessible();
  });
});
