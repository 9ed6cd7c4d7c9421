import { coin } from "./support/classroom";
import { expect, test } from "./support/fixture";
import { WALK, withN } from "./support/models";

const CHOICE =
  "label goal: won\nstate start\n  bold -> won 0.75, lost 0.25\n  shy -> won 0.25, lost 0.75\nstate won\nstate lost\n";
const PROPERTIES = 'const int k = 3;\n"soon": Pmax=? [F<=k "top"];\n"ever": Pmax=? [F "top"];\n';

test.use({ permissions: ["clipboard-read", "clipboard-write"] });
test.beforeEach(({ app }) => app.goto("#example/courier"));

/** Pastes where the focus is, after pressing some keys. */
async function paste(app, text, ...keys) {
  await app.page.evaluate((text) => navigator.clipboard.writeText(text), text);
  for (const key of [...keys, "ControlOrMeta+v"]) await app.page.keyboard.press(key);
  await app.settled();
}

async function pasteOverAll(app, text) {
  await app.editor.focus();
  await paste(app, text, "ControlOrMeta+a");
}

async function pasteOutside(app, text) {
  await app.button("Step").focus();
  await paste(app, text);
}

const story = (app) => app.page.getByRole("region", { name: "Story" });

test("a model pasted over another has none of its settings, story or name", async ({ app, page }) => {
  await app.field("Radius").fill("0.2");
  await app.settled();
  const before = await app.bounds();
  await pasteOverAll(app, withN(WALK, 4));
  await expect(app.query).toHaveValue('Rminmax=? [F "top"]');
  await expect(app.field("Uncertainty")).toHaveValue("none");
  await expect(story(app)).toHaveCount(0);
  expect((await app.download("Export", "Save")).name).toBe("model.prism");

  await app.editor.press("ControlOrMeta+z");
  await expect(app.field("Radius")).toHaveValue("0.2");
  await expect(story(app)).toBeVisible();
  await app.settled();
  expect(await app.bounds()).toEqual(before);
  await expect(app.button("Keep the old ones")).toHaveCount(0);

  await pasteOverAll(app, coin(0.5).replace("goal", "home"));
  await app.expectValue(0.5);
  await app.button("Keep the old ones").click();
  await app.expectValue(0.4);
  await page.reload();
  await app.expectValue(0.4);
});

test("Undo and Redo pass between a pasted model and the one before, each in its own draft", async ({ app, page }) => {
  await pasteOverAll(app, withN(WALK, 4));
  for (const [button, stories] of Object.entries({ Undo: 1, Redo: 0 })) {
    await app.press(button);
    await expect(story(app)).toHaveCount(stories);
    await app.button("Drafts").click();
    await expect(page.getByRole("dialog").getByRole("listitem")).toHaveText([/module walk/]);
    await app.button("Close").click();
  }
});

test("a revision keeps the settings, as does a text that is cut and pasted back", async ({ app, page }) => {
  await app.field("Radius").fill("0.2");
  await app.settled();
  await app.editor.focus();
  for (const key of ["a", "x"]) await page.keyboard.press(`ControlOrMeta+${key}`);
  const text = await page.evaluate(() => navigator.clipboard.readText());
  for (const pasted of [text, `# mine\n${text}\nstate attic\n`]) {
    await pasteOverAll(app, pasted);
    await expect(app.field("Radius")).toHaveValue("0.2");
    await expect(story(app)).toContainText("The courier");
  }
});

test("a model typed from nothing starts clean, and its query follows it", async ({ app, page }) => {
  await app.editor.press("ControlOrMeta+a");
  await page.keyboard.type("state a");
  await app.settled();
  await page.keyboard.insertText("\n  go -> b 0.3, c 0.7\nstate b\nstate c\nlabel goal: b");
  await expect(app.query).toHaveValue('Pmaxmin=? [F "goal"]');
  await app.expectValue(0.3);
});

test("a value given for a constant yields to a definition", async ({ app }) => {
  await app.openFiles({ "walk.prism": WALK });
  await app.field("N").fill("5");
  await app.setQuery('Pmax=? [F "top"]');
  await app.expectValue(0.2);
  await pasteOverAll(app, withN(WALK, 4));
  await app.expectValue(0.25);
  await expect(app.page.getByRole("tab", { name: "walk.prism" })).toBeVisible();
});

test("typing replaces a query that was proposed while the cursor waited in its field", async ({ app, page }) => {
  await app.openFiles({ "walk.prism": WALK });
  await app.query.focus();
  await app.field("N").evaluate((field) => {
    field.value = "5";
    field.dispatchEvent(new Event("input"));
  });
  await expect(app.query).toHaveValue('Rminmax=? [F "top"]');
  await page.keyboard.type('Rminmax=? [F "top"] ');
  await expect(app.query).toHaveValue('Rminmax=? [F "top"] ');
});

test("properties are pasted under the model, with it, into the query or elsewhere", async ({ app, page }) => {
  const walk = withN(WALK, 4);
  const ways = [
    () => app.editor.focus().then(() => paste(app, PROPERTIES, "ControlOrMeta+End")),
    () => app.query.focus().then(() => paste(app, PROPERTIES)),
    () => pasteOutside(app, PROPERTIES),
    () => pasteOverAll(app, `${walk}\n${PROPERTIES}`),
  ];
  for (const way of ways) {
    await app.openFiles({ "walk.prism": walk });
    await way();
    await app.expectValue(0.125);
    await expect(page.getByRole("tab", { name: "pasted.props" })).toBeVisible();
  }
  await app.query.focus();
  await paste(app, '// at all\nPmax=?\n  [F "top"];\n');
  await expect(app.query).toHaveValue('Pmax=? [F "top"]');
});

test("a policy is tried wherever it is pasted, and never replaces the model", async ({ app, page }) => {
  await pasteOutside(app, CHOICE);
  await app.expectValue(0.75);
  const beside = page.locator(".beside-pinned");
  for (const [way, text] of [
    [pasteOutside, "state,action\nstart,shy\n"],
    [pasteOverAll, "start\tshy\n"],
  ] as const) {
    await way(app, text);
    await expect(beside).toContainText("0.25");
    await app.button("Unpin all").click();
  }
  await app.openFiles({ "mine.txt": "state;action;note\nstart;shy;safe\n" });
  await page.reload();
  await expect(beside).toContainText(/0\.25.*column note is ignored/);

  await app.openFiles({ "twice.csv": "state,action\nstart,shy\nstart,bold\n" });
  await expect(page.getByRole("alert")).toContainText(/twice.csv looks like a policy.*already/);
  await app.expectValue(0.75);
  await app.openFiles({ "choice.rmdp": CHOICE, "shy.csv": "state,action\nstart,shy\n" });
  await expect(beside).toContainText(/shy.csv.*0\.25/);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("anything else is text in the editor, and is refused in words outside it", async ({ app, page }) => {
  await pasteOutside(app, "Dear Ann,\nhere it is.");
  await expect(page.getByRole("alert")).toContainText("no whole model");
  await app.editor.focus();
  await paste(app, "\nstate attic\n  wait -> attic\n# ask: ", "ControlOrMeta+End");
  await paste(app, "Pmin=? [F true]");
  await expect(app.editor).toContainText("# ask: Pmin=? [F true]");
  await expect(story(app)).toBeVisible();
});
