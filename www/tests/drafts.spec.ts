import { readFileSync } from "node:fs";
import { choose, coin, modelFragment } from "./support/classroom";
import { App, expect, test } from "./support/fixture";

/** Starts a draft of a model with this value. */
async function write(app, chance) {
  await app.goto(modelFragment(coin(0.5)));
  await app.setModel(coin(chance));
  await expect(app.page).not.toHaveURL(/#/);
}

async function newTab(context) {
  const app = new App(await context.newPage());
  await app.goto();
  return app;
}

/** The values of the coins in the list of drafts, the latest first. */
async function drafts(app) {
  await app.button("Drafts").click();
  const text = await app.page.getByRole("dialog").innerText();
  await app.button("Close").click();
  return [...text.matchAll(/won ([\d.]+)/g)].map(([, chance]) => Number(chance));
}

async function openDraft(app, chance) {
  await app.button("Drafts").click();
  await app.page.getByRole("button", { name: `won ${chance}` }).click();
  await app.expectValue(chance);
}

test("the draft survives a reload at once after the last key, and a closed tab", async ({ app, page, context }) => {
  await write(app, 0.1);
  await app.setQuery('Pmaxmin=? [G !"goal"]');
  await app.editor.press("ControlOrMeta+End");
  await page.keyboard.insertText("# last words");
  await page.reload();
  await expect(app.editor).toContainText("last words");
  await app.expectValue(0.9);
  await page.close();
  const later = await newTab(context);
  await later.expectValue(0.9);
  await expect.poll(() => drafts(later)).toEqual([0.1]);
});

test("looking at an example makes no draft, but a setting does", async ({ app, page, context }) => {
  await app.goto("#example/fishery");
  await app.press("Step");
  await page.getByRole("tab", { name: "Sets" }).click();
  await app.goto(modelFragment(coin(0.5), { query: "" }));
  await expect.poll(() => drafts(app)).toEqual([]);
  await app.goto("#example/fishery");
  await app.setQuery("Rmaxmin=? [C<=2]");
  await page.close();
  await (await newTab(context)).expectValue(14.4881948, 1e-7);
});

const LOG = `was,did,whither,note\n${["a,go,b", "a,go,b", "a,go,b", "a,go,c", "a,wait,c"]
  .map((row) => `${row},${"x".repeat(200)}\n`)
  .join("")
  .repeat(2500)}`;

function largeTexts(page) {
  return page.evaluate(async () => {
    const result = (request) => new Promise((take) => request.addEventListener("success", () => take(request.result)));
    const database = await result(indexedDB.open("rmdp"));
    return result(database.transaction("large-texts").objectStore("large-texts").count());
  });
}

test("a large log and its settings survive a reload and a closed tab, until the draft is deleted", async ({
  app,
  page,
  context,
}) => {
  test.slow();
  async function expectSettings(app) {
    await app.expectValue(0.25);
    await expect(app.field("Column whither")).toHaveValue("next");
    await expect(app.page.locator(".beside-pinned")).toContainText("1 pin");
  }
  await app.goto();
  await app.openFiles({ "log.csv": LOG });
  for (const [heading, column] of Object.entries({ was: "state", did: "action", whither: "next" }))
    await app.field(`Column ${heading}`).selectOption(column);
  await app.field("Sets from the data").selectOption("point");
  await app.setQuery('Pminmax=? [F "c"]');
  await app.button("Pin wait").click();
  await page.reload();
  await expectSettings(app);
  await page.close();

  const later = await newTab(context);
  await expectSettings(later);
  await choose(later, "Examples", "The courier");
  await later.page.reload();
  expect(await largeTexts(later.page)).toBe(1);
  await later.button("Drafts").click();
  await later.page.getByRole("button", { name: "Delete log.csv" }).click();
  await later.button("Close").click();
  await expect.poll(() => largeTexts(later.page)).toBe(0);
});

test("a large log that the browser refuses is said to be at risk, and then to be gone", async ({ app, page }) => {
  await page.addInitScript(() => Object.defineProperty(window, "indexedDB", { value: undefined }));
  await app.goto();
  await app.openFiles({ "log.csv": LOG });
  await expect(page.locator(".notice")).toContainText("lasts only as long as this tab");
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("has not kept log.csv");
});

test("the frozen draft with a large text still opens", async ({ app, page }) => {
  const frozen = JSON.parse(readFileSync(new URL("frozen/large-draft-1.txt", import.meta.url), "utf8"));
  await page.goto("./#course");
  await page.evaluate(async ({ database, store, name, start, filler, draft }) => {
    const opening = indexedDB.open(database);
    opening.onupgradeneeded = () => opening.result.createObjectStore(store).put(start + filler.repeat(60_000), name);
    await new Promise((go) => opening.addEventListener("success", go));
    localStorage.setItem("rmdp.draft.frozen", JSON.stringify(draft));
  }, frozen);
  await app.goto();
  await app.expectValue(0.375);
});

test("no link, example, exercise or file destroys a draft, nor does editing those", async ({ app, page, context }) => {
  test.slow();
  await write(app, 0.1);
  await app.goto(modelFragment(coin(0.2)));
  await expect(app.editor).toContainText("0.2");
  const bare = await newTab(context);
  await bare.expectValue(0.1);
  await bare.page.close();
  await app.setModel(coin(0.3));
  await choose(app, "Examples", "The courier");
  await app.setModel(coin(0.4));
  await choose(app, "Exercises", "Set the toll");
  await expect(app.editor).toContainText("bridge");
  await app.setModel(coin(0.6));
  await app.openFiles({ "mine.rmdp": coin(0.7) });
  await expect(page.getByRole("region", { name: "Exercise" })).toHaveCount(0);
  await expect.poll(() => drafts(app)).toEqual([0.7, 0.6, 0.4, 0.3, 0.1]);

  await page.goBack();
  await expect(app.editor).toContainText("0.6");
  await openDraft(app, 0.1);
  await app.setModel(coin(0.15));
  await expect.poll(() => drafts(app)).toEqual([0.15, 0.7, 0.6, 0.4, 0.3]);
});

test("two tabs on one draft each keep their own text", async ({ app, page, context }) => {
  await write(app, 0.1);
  const second = await newTab(context);
  await second.setModel(coin(0.2));
  await expect.poll(() => drafts(second)).toEqual([0.2, 0.1]);
  await app.setModel(coin(0.3));
  await Promise.all([page.reload(), second.page.reload()]);
  await app.expectValue(0.3);
  await second.expectValue(0.2);
  expect((await drafts(app)).sort()).toEqual([0.2, 0.3]);
});

test("a double click deletes one draft, and Undo brings it back", async ({ app, page }) => {
  await write(app, 0.1);
  await app.openFiles({ "mine.rmdp": coin(0.7) });
  const undo = page.getByRole("dialog").getByRole("button", { name: "Undo" });
  await app.button("Drafts").click();
  await page.getByRole("button", { name: "Delete mine" }).press("Enter");
  await expect(undo).toBeFocused();
  await app.expectAccessible();
  await undo.click();
  await app.button("Close").click();
  await expect.poll(() => drafts(app)).toEqual([0.7, 0.1]);
  await app.button("Drafts").click();
  await page.getByRole("button", { name: "Delete mine" }).dblclick();
  await app.button("Close").click();
  await openDraft(app, 0.1);
  await expect.poll(() => drafts(app)).toEqual([0.1]);
});

const BROKEN_STORAGE = {
  full: () => {
    for (let [size, key] = [1 << 22, 0]; size >= 1; key++) {
      try {
        localStorage.setItem(`${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  },
  "switched off": () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Access is denied.", "SecurityError");
      },
    }),
};

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`with storage ${state}, the page says so and the tab still keeps the draft`, async ({ app, page }) => {
    await page.addInitScript(breakStorage);
    await write(app, 0.1);
    await expect(page.locator(".notice")).toContainText("lasts only as long as this tab");
    await choose(app, "Examples", "The courier");
    await openDraft(app, 0.1);
    await page.reload();
    await app.expectValue(0.1);
    await choose(app, "Examples", "The courier");
    await openDraft(app, 0.1);
    await page.goto("./#course");
    await expect(page.getByRole("main")).toContainText("your answers will be lost");
  });
}

test("the frozen draft and progress of version 1 still load, and what cannot be read is left alone", async ({
  app,
  page,
}) => {
  const lines = readFileSync(new URL("frozen/storage-1.txt", import.meta.url), "utf8")
    .trim()
    .split("\n");
  const newer = '{"version":3,"writer":"w","savedAt":9e12}';
  await page.addInitScript(
    (lines) => {
      for (const line of lines) localStorage[line.slice(0, line.indexOf(" "))] ??= line.slice(line.indexOf(" ") + 1);
    },
    [...lines, `rmdp.draft.newer ${newer}`, "rmdp.draft.broken {"],
  );
  await app.goto();
  await expect(app.field("p")).toHaveValue("0.5");
  await app.setModel(coin(0.1));
  await app.button("Exercises").click();
  await expect(page.getByRole("menuitem", { name: "solved" })).toHaveText(/One Bellman update/);
  expect(await page.evaluate(() => localStorage["rmdp.draft.newer"])).toBe(newer);
});
