import type { Locator } from "@playwright/test";
import { type App, boxOf, expect } from "./fixture";

export interface Point {
  x: number;
  y: number;
}

/** The value of the courier with a doubt of 0.1, to five digits. */
export const COURIER_VALUE = 0.69756;

export function paper(app: App) {
  return app.page.getByRole("listbox", { name: "Drawing" });
}

export function state(app: App, name: string) {
  return paper(app).getByRole("option", { name: new RegExp(`^${name}(,|$)`) });
}

export function action(app: App, name: string) {
  return paper(app).getByRole("option", { name: new RegExp(`^action ${name} `) });
}

export async function middle(part: Locator): Promise<Point> {
  const shape = part.locator(".frame, .pill").or(part.and(part.page().locator("circle, .knob")));
  const { x, y, width, height } = await boxOf(shape);
  return { x: x + width / 2, y: y + height / 2 };
}

/** A point of the paper, by its shares of the width and the height. */
export async function onPaper(app: App, across: number, down: number): Promise<Point> {
  await paper(app).scrollIntoViewIfNeeded();
  const { x, y, width, height } = await boxOf(paper(app));
  return { x: x + across * width, y: y + down * height };
}

/** Types into the field that has opened over a new state or action. */
export async function name(app: App, kind: "state" | "action", text: string) {
  await expect(app.field(`Name of the ${kind}`)).toBeFocused();
  await app.page.keyboard.type(text);
  await app.page.keyboard.press("Enter");
  await app.settled();
}

export async function dragByMouse(app: App, from: Point, to: Point) {
  await app.page.mouse.move(from.x, from.y);
  await app.page.mouse.down();
  await app.page.mouse.move(to.x, to.y, { steps: 4 });
  await app.page.mouse.up();
  await app.settled();
}

/** The events carry their own times, so the taps are as close together on a busy machine as on any other. */
export async function doubleTap(app: App, point: Point) {
  const [touch, start] = [await app.page.context().newCDPSession(app.page), Date.now() / 1000 - 0.2];
  for (const timestamp of [start, start + 0.15]) {
    await Promise.all([
      touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [point], timestamp }),
      touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [], timestamp: timestamp + 0.03 }),
    ]);
  }
}

export async function dragByFinger(app: App, from: Point, to: Point) {
  const touch = await app.page.context().newCDPSession(app.page);
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [from] });
  for (const share of [0.3, 0.6, 0.9, 1]) {
    const point = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
    await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [point] });
  }
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await app.settled();
}

export async function openDrawing(app: App, fragment: string) {
  await app.arrive(fragment);
  await app.page.getByRole("tab", { name: "Draw" }).click();
  await expect(app.page.locator(".board")).toHaveAttribute("aria-busy", "false");
  await app.settled();
}

export async function newDrawing(app: App) {
  await app.arrive();
  await app.press("New");
  await expect(paper(app)).toBeVisible();
}

/** All of the text, which must be short enough for the editor to show at once. */
export async function modelText(app: App) {
  const lines = app.editor.locator(".cm-line:not(:has(.cm-placeholder))");
  return (await lines.allTextContents()).join("\n");
}

/** Where each state stands, by its name. */
export function places(within: Locator) {
  return within
    .locator(".state")
    .evaluateAll((all) =>
      Object.fromEntries(all.map((box) => [box.querySelector(".name").textContent, box.getAttribute("transform")])),
    );
}
