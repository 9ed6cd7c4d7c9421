import { deflateSync } from "node:zlib";
import type { Browser } from "@playwright/test";
import { App, expect } from "./fixture";

/** A model with the value `chance`. */
export function coin(chance: number) {
  return `label goal: won\nstate start\n  toss -> won ${chance}, lost 1 - ${chance}\nstate won\nstate lost\n`;
}

export const COIN_QUERY = 'Pmaxmin=? [F "goal"]';

/** The fragment of a link, made without the page's code. */
export function fragment(screen: unknown) {
  const data = deflateSync(JSON.stringify(screen)).toString("base64url");
  return `#v1/${data.length}/${data}`;
}

export function modelFragment(text: string, settings = {}) {
  return fragment({ workspace: { files: [{ name: "linked", text }], query: COIN_QUERY, ...settings } });
}

export function exerciseFragment(text: string) {
  return fragment({ workspace: {}, exercise: { text } });
}

/** Opens a link as someone else would: with no storage in common. */
export async function stranger(browser: Browser, link: string) {
  const app = new App(await (await browser.newContext()).newPage());
  await app.page.goto(link);
  await app.settled();
  return app;
}

export async function choose(app: App, menu: string, item: string) {
  await app.button(menu).click();
  await app.page.getByRole("menuitem", { name: item }).click();
  await app.settled();
}

/** Presses a button that shares, and returns the link in the address bar. */
export async function share(app: App, button = "Share") {
  await app.button(button).click();
  await app.settled();
  await expect(app.page.locator(".notice").last()).toContainText(/Link copied|address bar/);
  return app.page.evaluate(() => location.href);
}

/** Presses a button that saves a file, and returns the file as `openFiles` takes it. */
export async function save(app: App, button: string) {
  const saving = app.page.waitForEvent("download");
  await app.button(button).click();
  const download = await saving;
  return { [download.suggestedFilename()]: Buffer.concat(await (await download.createReadStream()).toArray()) };
}

export function marking(app: App) {
  return app.page.getByRole("region", { name: "Exercise" }).locator("[data-outcome]");
}
