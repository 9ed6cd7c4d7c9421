import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { writeServiceWorker } from "../src/offline/plugin";
import { choose, coin, marking } from "./support/classroom";
import { App } from "./support/fixture";
import { type Host, publish, startHost } from "./support/host";

/** Gives the release in the folder the service worker that version 0.1.0 came with, and a page without its signature. */
function backdate(folder) {
  const [page, worker] = [join(folder, "index.html"), join(folder, "sw.js")];
  writeFileSync(page, readFileSync(page, "utf8").replace("rmdp-playground", ""));
  writeServiceWorker(folder);
  const [release] = readFileSync(worker, "utf8").split("\n");
  writeFileSync(worker, `${release}\n${readFileSync(new URL("frozen/service-worker-1.txt", import.meta.url))}`);
}

/** Each test has a host of its own. */
const test = base.extend<{ host: Host }>({
  host: async ({ browserName: _ }, use, { outputDir }) => {
    const host = await startHost(outputDir);
    await use(host);
    host.stop();
  },
});

async function visit(context, url) {
  const app = new App(await context.newPage());
  await app.page.goto(url);
  await app.settled();
  await app.page.waitForFunction(() => navigator.serviceWorker.controller);
  return app;
}

/** Needs a worker that the page has not loaded yet, and the wasm once more. */
async function expectExerciseWorks(app) {
  await choose(app, "Exercises", "One Bellman update");
  await app.field("Your answer").fill("5.6");
  await app.button("Check").click();
  await expect(marking(app)).toHaveAttribute("data-outcome", "right");
}

const storedReleases = (app) => app.page.evaluate(async () => (await caches.keys()).length);

/** How many of the folder's files no cache holds. */
function missingFiles(app, folder) {
  const paths = ["index.html", ...readdirSync(join(folder, "assets")).map((name) => `assets/${name}`)];
  const count = async (paths) =>
    (await Promise.all(paths.map((path) => caches.match(path)))).filter((it) => !it).length;
  return app.page.evaluate(count, paths);
}

test("after one visit everything works offline, at any address of the page", async ({ context, host }) => {
  const { folder, url } = host.site("~ada/robust mdps");
  publish(folder, "one");
  await (await visit(context, url)).page.close();
  host.stop();
  await context.setOffline(true);
  await expectExerciseWorks(await visit(context, url));
  await (await visit(context, `${url}index.html?embed#example/lake`)).expectValue(8.1466929, 1e-7);

  // The first visit loaded none of these parts.
  const app = await visit(context, `${url}?present`);
  await expect(app.button("Stop presenting")).toBeVisible();
  await app.page.goto(`${url}#lesson/five-minutes`);
  await expect(app.page.locator("figure[data-ready=true]").first()).toBeVisible();
  await app.page.goto(`${url}#write/new`);
  await expect(app.page.getByText("The solver can mark 1 exercise.")).toBeVisible();
  await expect(app.page.locator(".katex").first()).toBeVisible();
  expect(await app.page.evaluate(async () => (await document.fonts.load("italic 1em KaTeX_Math")).length)).toBe(1);
});

test("a new release is picked up, while an open page keeps its own files and its draft", async ({ context, host }) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  const old = await visit(context, url);
  publish(folder, "two");

  const app = await visit(context, url);
  await app.setModel(`${coin(0.25)}label home: won`);
  await app.button("Reload").click();
  await expect(app.page).toHaveTitle(/^two/);
  await expect(app.editor).toContainText("won 0.25");
  await expectExerciseWorks(app);

  await expectExerciseWorks(old);
  await expect(old.page).toHaveTitle(/^one/);
  await old.page.close();
  await app.page.reload();
  await expect.poll(() => storedReleases(app)).toBe(1);
  host.stop();
  await app.page.reload();
  await expectExerciseWorks(app);
});

test("a release that is only half uploaded is not taken", async ({ context, host }) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  const app = await visit(context, url);
  const oldPage = readFileSync(join(folder, "index.html"));
  const wasm = () =>
    join(
      folder,
      "assets",
      readdirSync(join(folder, "assets")).find((name) => name.includes(".wasm")),
    );
  for (const spoil of [() => writeFileSync(wasm(), "half"), () => writeFileSync(join(folder, "index.html"), oldPage)]) {
    publish(folder, "two");
    spoil();
    await app.page.evaluate(async () => {
      const registration = await (await navigator.serviceWorker.ready).update();
      while (registration.installing) await new Promise((resume) => setTimeout(resume, 20));
    });
    expect(await storedReleases(app)).toBe(1);
  }
  await app.page.reload();
  await expect(app.page).toHaveTitle(/^one/);
  await expectExerciseWorks(app);
});

test("two copies on one host keep apart", async ({ context, host }) => {
  const sites = ["a", "a-2"].map(host.site);
  for (const [index, { folder, url }] of sites.entries()) {
    publish(folder, `copy${index}`);
    await (await visit(context, url)).page.close();
  }
  host.stop();
  for (const [index, { url }] of sites.entries()) {
    const app = await visit(context, url);
    await expect(app.page).toHaveTitle(new RegExp(`^copy${index}`));
    await app.expectValue(0.697561, 1e-7);
  }
});

test("a browser with the first release's service worker moves to this release whole", async ({ context, host }) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  backdate(folder);
  const app = await visit(context, url);
  publish(folder, "two");
  await app.page.reload();
  await expect(app.page).toHaveTitle(/^one/);
  await app.button("Reload").click();
  await expect(app.page).toHaveTitle(/^two/);
  await expect.poll(() => storedReleases(app)).toBe(1);
  await expect.poll(() => missingFiles(app, folder)).toBe(0);

  // The old service worker is still in charge, and cannot store the new release again.
  await app.page.evaluate(async () => caches.delete((await caches.keys())[0]));
  await app.page.reload();
  await expect.poll(() => missingFiles(app, folder)).toBe(0);
  await app.page.close();
  host.stop();
  const later = await visit(context, url);
  await expect(later.page).toHaveTitle(/^two/);
  await expectExerciseWorks(later);
});

test("a host that is down or asks for a password is covered for, but not one with another site", async ({
  context,
  host,
}) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  const app = await visit(context, url);
  // With no status the host never answers.
  for (const status of [503, 403, undefined]) {
    host.intercept((_, response) => !status || response.writeHead(status).end("Not now"));
    await app.page.reload();
    await expect(app.page).toHaveTitle(/^one/);
    expect(await storedReleases(app)).toBe(1);
  }
  await app.page.close();

  const other = host.site("other");
  host.intercept(() => false);
  publish(other.folder, "one");
  const { page } = await visit(context, other.url);
  rmSync(other.folder, { recursive: true });
  mkdirSync(other.folder);
  writeFileSync(join(other.folder, "index.html"), "<!doctype html><title>Another project</title>");
  await page.reload();
  await expect(page).toHaveTitle("Another project");
  await expect
    .poll(() => page.evaluate(async () => Boolean(await navigator.serviceWorker.getRegistration())))
    .toBe(false);
  await expect.poll(() => page.evaluate(() => caches.keys())).toEqual([expect.stringContaining(url)]);
});

test("on a host with no folder index, the site is stored, and stored again after a loss", async ({ context, host }) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  host.intercept((path, response) => path.endsWith("/") && response.writeHead(404).end());
  const app = await visit(context, `${url}index.html`);
  const losses = [
    async () => caches.delete((await caches.keys())[0]),
    async () => (await caches.open((await caches.keys())[0])).delete("index.html"),
  ];
  for (const lose of losses) {
    await app.page.evaluate(lose);
    await app.page.reload();
    await expect.poll(() => missingFiles(app, folder)).toBe(0);
  }
  host.stop();
  await app.page.reload();
  await expectExerciseWorks(app);
});

test("a site that cannot be stored says so, and works all the same", async ({ page, host }) => {
  const { folder, url } = host.site("course");
  publish(folder, "one");
  writeFileSync(join(folder, "icon.svg"), "changed by the host");
  await page.goto(url);
  await expect(page.getByText("it will not work offline")).toBeVisible();
  await expectExerciseWorks(new App(page));
});
