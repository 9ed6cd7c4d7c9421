import { modelFragment, share, stranger } from "./support/classroom";
import { boxOf, expect, test } from "./support/fixture";
import { drawn, pictures, stateBox } from "./support/views";

/** The place on the screen of a distribution in the triangle, or of a point outside it. */
async function inTriangle(app, [top, left, right]) {
  await expect(app.page.locator("[aria-busy=true]")).toHaveCount(0);
  const { x, y, width, height } = await boxOf(pictures(app).locator(".simplex").first());
  return [x + width * (0.5 + (right - left) / 2), y + height * (1 - top)] as const;
}

test("a pick is dragged or keyed inside its set, never beats the environment's, and is in the link", async ({
  app,
  page,
  browser,
}) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await app.arrive("#example/shapes");
  const verdict = pictures(app).locator(".own-verdict");
  await expect(pictures(app).getByRole("img")).toBeInViewport({ ratio: 1 });
  await page.mouse.move(...(await inTriangle(app, [0.5, 0.3, 0.2])));
  await page.mouse.down();
  await expect(verdict).toHaveText(/worth 0\.(49|5).*gets lower: 0\.3775\.$/);
  await page.mouse.move(...(await inTriangle(app, [0, 0.55, 0.45])), { steps: 3 });
  await page.mouse.up();
  await expect(verdict).toHaveText("Your pick is worth 0.3775: as low as the set allows.");
  await app.expectValue(0.3775255, 1e-7);

  await pictures(app).getByLabel("Your pick for throw: win").press("End");
  await expect(verdict).toContainText("worth 0.6225");
  await app.settled();
  await page.keyboard.press("PageDown");
  await expect(verdict).toContainText("worth 0.598");
  await app.settled();
  await app.expectAccessible();
  const other = await stranger(browser, await share(app));
  await expect(pictures(other).locator(".own-verdict")).toContainText("worth 0.598");
  await other.editor.press("ControlOrMeta+End");
  await expect(other.editor).toContainText(/# my pick for "throw" in "l2": 0\.5979\d*, /);

  await pictures(app).getByRole("button", { name: "Clear your pick" }).press("Enter");
  await expect(pictures(app).getByRole("button", { name: "Try your pick" })).toBeFocused();
});

test("thin ice and the goal are placed by mouse and keys, and a constant has a slider", async ({ app, page }) => {
  await app.arrive("#example/lake");
  await drawn(app);
  const readout = pictures(app).locator(".grid-readout");
  const grid = pictures(app).getByRole("application");
  await grid.press("ArrowDown");
  await expect(readout).toHaveText(/^x=0,y=1 .* east$/);
  await app.field("Slider for doubt").fill("0.15");
  await app.expectValue(18.6711227, 1e-7);
  await expect(app.editor).toContainText("const double doubt = 0.15;");
  await expect(readout).toHaveText(/^x=0,y=1 .* south$/);

  await app.button("place thin").click();
  await grid.press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(readout).toHaveText(/^x=1,y=1 .* swim \(thin\)$/);
  await expect(app.editor).toContainText("(x=3 & y=0) | (x=1 & y=1);");
  await page.keyboard.press("Space");
  await app.expectValue(18.6711227, 1e-7);

  // The middle of the picture is the middle cell.
  await app.button("place home").click();
  await grid.click();
  await expect(app.editor).toContainText("formula home = x=N-1 & y=0 | (x=2 & y=2);");
  await app.expectAccessible();
  await app.editor.press("ControlOrMeta+z");
  await expect(app.editor).toContainText("formula home = x=N-1 & y=0;");
});

test("a number is changed in the graph by mouse and keys, and the others make room", async ({ app, page }) => {
  await app.arrive();
  await drawn(app);
  const panel = page.getByRole("region", { name: "Numbers of the action" });
  await pictures(app).locator(".odds", { hasText: "0.25–0.35" }).click();
  await expect(app.field("Slider for to lost")).toBeFocused();
  // There and back again loses nothing.
  for (const key of ["End", "Home", "PageUp"]) await page.keyboard.press(key);
  await expect(app.editor).toContainText("wade -> home 0.771, depot 0.129, lost 0.1");
  await expect(app.result).toContainText("best first move is river");
  for (const mistake of ["1.5", "-0.2"]) {
    await app.field("to lost").selectText();
    await page.keyboard.type(`${mistake}\n`);
    await expect(panel).toContainText(`Not changed yet. A probability lies between 0 and 1, and ${mistake} does not.`);
    await expect(app.editor).toContainText("wade -> home 0.771, depot 0.129, lost 0.1");
  }
  await app.expectAccessible();
  await page.keyboard.press("Escape");
  await expect(app.field("to lost")).toHaveValue("0.1");
  await page.keyboard.press("Escape");
  await expect(app.button("Change numbers")).toBeFocused();

  await stateBox(app, "peak").click();
  await app.button("Change numbers").press("Enter");
  // Typed numbers are not scaled.
  await app.field("to home").selectText();
  await page.keyboard.type("0.5\n0.3\n1/5\n");
  await expect(app.editor).toContainText("descend -> home 0.5, pass 0.3, lost 1/5");
});

test("a click on an action pins it", async ({ app }) => {
  await app.arrive("#example/courier");
  await drawn(app);
  const river = pictures(app).locator(".stage .action", { hasText: "river" });
  await river.click();
  await expect(stateBox(app, "depot")).toHaveAccessibleName(/pinned: river/);
  await expect(river).toHaveClass(/pinned/);
  await river.click();
  await expect(river).not.toHaveClass(/pinned/);
});

test("every constant that an example says to change has a slider", async ({ app }) => {
  for (const [example, name, value, result] of [
    ["treatment", "distrust", "0.4", 7.5645161],
    ["farm", "fruit", "4.5", 4.5],
    ["no-best-pick", "gap", "0.01", 0.990197],
    ["lift", "least", "0", 6],
  ] as const) {
    await app.arrive(`#example/${example}`);
    await app.field(`Slider for ${name}`).fill(value);
    await app.expectValue(result, 1e-6);
  }
});

test("a model is drawn while its query is refused, and a first query names a state", async ({ app }) => {
  const text = "state start\n  toss -> lost 0.7, won 0.3\nstate lost\nstate won\n";
  await app.arrive(modelFragment(text, { query: 'Pmaxmin=? [F "home"]' }));
  await expect(app.page.locator("#query-words")).toContainText("as in label home: won");
  await drawn(app);
  await stateBox(app, "won").click();
  await expect(pictures(app).locator(".stage .value")).toHaveCount(0);
  await app.setModel(`label home: won\n${text}`);
  await expect(stateBox(app, "won")).toHaveAccessibleName(/target, value from 1 to 1/);

  await app.arrive(modelFragment(text, { query: "" }));
  await expect(app.query).toHaveValue('Pmaxmin=? [F "won"]');
});

test("a pick is placed on a segment, through a lens and on a bar, also where the text has no comments", async ({
  app,
  page,
}) => {
  const action = (name, to, set) => ({ name, to: [...to], set });
  const actions = [
    action("two", "ab", { kind: "interval", lower: [0.2, 0.2], upper: [0.8, 0.8] }),
    action("three", "abc", { kind: "interval", lower: [0.48, 0.28, 0.18], upper: [0.52, 0.32, 0.22] }),
    action("four", "abcd", { kind: "interval", lower: [0, 0, 0, 0], upper: [1, 1, 1, 1] }),
  ];
  const states = [{ name: "s", actions }, ...[..."abcd"].map((name) => ({ name, actions: [] }))];
  const text = JSON.stringify({ rmdp: 1, initial: "s", labels: { goal: ["a"] }, states });
  await app.arrive(modelFragment(text, { tabs: { views: "sets" } }));
  // In the middle of each, the goal has half of the probability.
  for (const [name, part] of [
    ["two", ".region"],
    ["three", ".backing"],
    ["four", ".region"],
  ] as const) {
    const figure = pictures(app).locator("figure", { hasText: new RegExp(`^${name}`) });
    await figure.locator(part).first().click({ force: true });
    await app.settled();
    await page.reload();
    const verdict = figure.locator(".own-verdict");
    await expect
      .poll(async () => Number((await verdict.textContent()).match(/worth (0\.\d+)/)?.[1]))
      .toBeCloseTo(0.5, 1.7);
  }
});
