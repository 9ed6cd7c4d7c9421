import { readFileSync } from "node:fs";
import { modelFragment, share, stranger } from "./support/classroom";
import {
  action,
  dragByMouse,
  middle,
  modelText,
  name,
  newDrawing,
  onPaper,
  openDrawing,
  paper,
  places,
  state,
} from "./support/drawing";
import { expect, test } from "./support/fixture";
import { sheetFragment } from "./support/sheets";
import { drawn, GAMBLE, openTab, pictures, WIN } from "./support/views";

const COIN = "state start # Kept.\n  toss -> won 0.5, lost 0.3, start 0.2 within l1 0.1\nstate won\nstate lost\n";

async function drawOn(app, text: string, query: string) {
  await app.arrive();
  await app.openFiles({ "own.rmdp": text });
  await app.setQuery(query);
  await openTab(app, "Draw");
  await expect(paper(app)).toBeVisible();
  await app.settled();
}

test("states stay where they were put: through edits, typing, the graph and a link", async ({ app, page, browser }) => {
  await drawOn(app, COIN, "Pmaxmin=? [F won]");
  const first = await places(paper(app));
  await dragByMouse(app, await middle(state(app, "lost")), await onPaper(app, 0.9, 0.9));
  const { lost, ...unmoved } = await places(paper(app));
  expect(lost).not.toBe(first.lost);
  expect(first).toMatchObject(unmoved);

  await state(app, "won").dblclick();
  await name(app, "state", "well done");
  await expect(app.query).toHaveValue('Pmaxmin=? [F "well done"]');
  await app.expectValue(0.45 / 0.8, 1e-9);
  await app.editor.press("ControlOrMeta+End");
  await page.keyboard.type("state extra");
  await expect(state(app, "extra")).toBeVisible();
  await app.settled();
  const last = await places(paper(app));
  expect(last).toMatchObject({ start: first.start, "well done": first.won, lost });
  await expect(app.editor).toContainText("state start # Kept.");

  const other = await stranger(browser, await share(app));
  await expect.poll(() => places(paper(other))).toEqual(last);
  await openTab(other, "Graph");
  await drawn(other);
  const inGraph = await places(pictures(other));
  const across = (all) => Math.round(Number(all.lost.match(/-?[\d.]+/)) - Number(all.start.match(/-?[\d.]+/)));
  expect(across(inGraph)).toBe(across(last));
});

test("two clicks on a state are no double click if something was dragged between them", async ({ app, page }) => {
  await drawOn(app, COIN, "Pmaxmin=? [F won]");
  const at = await middle(state(app, "won"));
  await page.mouse.click(at.x, at.y);
  await dragByMouse(app, await middle(state(app, "lost")), await onPaper(app, 0.9, 0.9));
  await page.mouse.move(at.x, at.y);
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await expect(state(app, "won")).toHaveAttribute("aria-selected", "true");
  await expect(app.field("Name of the state")).toHaveCount(0);
});

test("new paper has no old target, and a name that is typed before its field opens is kept", async ({ app, page }) => {
  await app.goto("#example/courier");
  await app.press("New");
  await expect(app.field("Target")).toHaveValue("");
  // All in one task, so that the worker cannot answer between the keys.
  await paper(app).evaluate((element) => {
    for (const key of ["n", ..."stx", "Backspace", ..."art", "Enter"])
      element.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
  });
  await expect(state(app, "start")).toBeVisible();
  await expect(paper(app)).toBeFocused();
  await app.button("Add state").click();
  await page.keyboard.type("won\n");
  await expect(paper(app).locator(".name")).toHaveText(["start", "won"]);
});

test("a pin follows the names of its state and its action, and Undo takes both back", async ({ app, page }) => {
  await openDrawing(app, modelFragment(GAMBLE, { query: WIN, pins: [["start", "safe"]] }));
  const pinned = page.locator(".beside-pinned [aria-busy=false] .enclosed");
  await state(app, "start").dblclick();
  await name(app, "state", "hall");
  await action(app, "safe").dblclick();
  await name(app, "action", "careful");
  await expect(pinned).toHaveText("0.6");
  await app.press("Undo");
  await expect(action(app, "safe")).toBeVisible();
  await expect(pinned).toHaveText("0.6");
});

test("the frozen link with a drawing still has its places", async ({ app }) => {
  await app.arrive(readFileSync(new URL("frozen/link-1-drawing.txt", import.meta.url), "utf8").trim());
  await expect
    .poll(() => places(paper(app)))
    .toEqual({ start: "translate(40 120)", won: "translate(300 -30)", lost: "translate(310 220)" });
  await app.expectValue(0.45 / 0.8, 1e-9);
});

test("a distribution is typed as a whole, and its set is chosen and dragged", async ({ app, page }) => {
  await drawOn(app, COIN, "Pmaxmin=? [F won]");
  await action(app, "toss").click();
  await page.keyboard.type("1.5\n");
  await expect(page.locator(".inspector")).toContainText("Not changed yet. A probability lies between 0 and 1");
  await app.expectValue(0.45 / 0.8, 1e-9);
  await app.field("Probability of won").fill("0.4, 1/4, 0.35");
  await page.keyboard.press("Enter");
  await expect(app.editor).toContainText("toss -> won 0.4, lost 1/4, start 0.35 within l1 0.1");

  const handle = (kind: string) => page.locator(`.simplex-editor .${kind}`).first();
  const shifted = async (kind: string, dx: number, dy: number) => {
    await app.settled();
    await expect(page.locator(".simplex-editor")).toHaveAttribute("aria-busy", "false");
    await handle(kind).scrollIntoViewIfNeeded();
    const from = await middle(handle(kind));
    await dragByMouse(app, from, { x: from.x + dx, y: from.y + dy });
  };
  await shifted("centre", 0, -30);
  await expect(app.field("Probability of won")).toHaveValue(/^0\.[56]\d?$/);
  await shifted("radius", 25, 25);
  await expect(app.field("Radius of the set")).not.toHaveValue("0.1");
  await app.expectAccessible();
  // Each drag is one step.
  for (let step = 0; step < 2; step++) await app.press("Undo");
  await expect(app.editor).toContainText("toss -> won 0.4, lost 1/4, start 0.35 within l1 0.1");

  await app.field("Set").selectOption("vertices");
  await expect(app.field("Corners")).toHaveValue(/^\(0\.\d+, 0\.\d+, 0\.\d+\), \(/);
  const corners = await app.field("Corners").inputValue();
  await shifted("corner", 0, -200);
  await expect(app.field("Corners")).toHaveValue(corners.replace(/^\(.*?\)/, "(1, 0, 0)"));
});

test("one history takes back text, gestures and settings, wherever the focus is", async ({ app, page }) => {
  await openDrawing(app, "#example/courier");
  const values = [(await app.bounds()).lower];
  const steps = [
    () => app.field("Radius").fill("0.3"),
    async () => {
      await action(app, "river").click();
      await page.keyboard.press("Delete");
    },
    async () => {
      await app.editor.getByText("descend").click();
      await page.keyboard.press("End");
      await page.keyboard.type(" within l1 0");
    },
    () => app.field("Environment").selectOption("max"),
  ];
  for (const step of steps) {
    await step();
    await app.settled();
    expect(values).not.toContain((await app.bounds()).lower);
    values.push((await app.bounds()).lower);
  }
  for (const [at, focus] of [app.query, paper(app), app.editor, app.field("Radius")].entries()) {
    await focus.press("ControlOrMeta+z");
    await app.expectValue(values[3 - at], 1e-5);
  }
  await expect(app.field("Radius")).toHaveValue("0.1");
  await expect(app.button("Undo")).toBeDisabled();
  await page.keyboard.press("ControlOrMeta+Shift+z");
  await openTab(app, "Graph");
  await app.press("Redo");
  await app.expectValue(values[2], 1e-5);
});

test("random gestures leave a model or say why not, and undoing them all leaves the first text", async ({
  app,
  page,
}) => {
  await drawOn(app, GAMBLE, WIN);
  const [first, firstPlaces] = [await modelText(app), await places(paper(app))];
  let seed = 7;
  const below = (count: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % count;
  };
  const anywhere = () => onPaper(app, 0.05 + below(90) / 100, 0.15 + below(80) / 100);
  const anyPart = async () => {
    const all = await paper(app).getByRole("option").all();
    return all.length > 0 ? middle(all[below(all.length)]) : anywhere();
  };
  const keys = ["Delete", "s", "t", "n", "Shift+ArrowLeft"];
  const typed = ["0.5\n", "0.25\n0.75\n", "2\n", "[0, 1]\n", "\nstate\n", "\na b\n", "awin\n", "anew\n"];
  const texts = new Set([first]);
  for (let gesture = 0; gesture < 36; gesture++) {
    const [kind, from] = [below(4), await anyPart()];
    if (kind < 2) await dragByMouse(app, from, await (kind ? anyPart() : anywhere()));
    else {
      await page.mouse.click(from.x, from.y);
      await (kind === 2
        ? page.keyboard.press(keys[below(keys.length)])
        : page.keyboard.type(typed[below(typed.length)]));
    }
    await app.settled();
    await paper(app).press("Escape");
    await app.press("Fit");
    await expect(page.locator(".obstacle")).toHaveCount(0);
    if ((await paper(app).getByRole("option").count()) > 0) await expect(app.problems).toHaveCount(0);
    texts.add(await modelText(app));
  }
  expect(texts.size).toBeGreaterThan(10);
  while (await app.button("Undo").isEnabled()) {
    await paper(app).press("ControlOrMeta+z");
    // Typing the query came before the gestures.
    if ((await app.query.inputValue()) !== WIN && (await modelText(app)) === first) break;
  }
  await app.settled();
  expect(await modelText(app)).toBe(first);
  expect(await places(paper(app))).toEqual(firstPlaces);
});

test("a model that cannot be drawn on says why, and offers the way on", async ({ app, page }) => {
  await openDrawing(app, "#example/slow-drift");
  const obstacle = page.locator(".obstacle");
  await expect(obstacle).toContainText("Only a model in the text format");
  await app.expectAccessible();
  const { lower } = await app.bounds();
  await app.press("Convert to the text format");
  await expect(paper(app).getByRole("option").first()).toBeVisible();
  await app.expectValue(lower, 1e-5);
  await app.press("Undo");
  await expect(app.editor).toContainText("endmodule");

  await newDrawing(app);
  await expect(app.problems).toHaveCount(0);
  await app.setModel("state a\n  go -> b");
  await expect(obstacle).toContainText("There is no state called b");
  await obstacle.getByRole("button", { name: "Undo" }).click();
  await expect(obstacle).toHaveCount(0);
});

test("an edit exercise of a lesson is answered in a drawing", async ({ app, page }) => {
  const exercise = `title: Safer\nkind: edit\nquestion: Make it likelier.\nquery: Pmaxmin=? [F won]\ngoal: value >= 0.7\nchange: set of toss in start`;
  const text = `---\nlesson: 1\ntitle: Coins\n---\n\`\`\`exercise safer\n${exercise}\nmodel:\n${COIN}\`\`\`\n`;
  await page.goto(`./${sheetFragment(text)}`);
  await page.getByText("Change it in a drawing").click();
  await action(app, "toss").click();
  await page.keyboard.type("0.9, 0.1, 0\n");
  const field = page.getByRole("textbox", { name: "Your model" });
  await expect(field).toHaveValue(COIN.replace("0.5, lost 0.3, start 0.2", "0.9, lost 0.1, start 0"));
  await app.button("Check").click();
  await expect(page.locator("[data-outcome]")).toHaveAttribute("data-outcome", "right");
  await app.expectAccessible();
  await paper(app).press("ControlOrMeta+z");
  await expect(field).toHaveValue(/won 0.5, lost 0.3/);
});

test("no tag covers an arrowhead, and a phone shows all of a small graph and its game", async ({ app, page }) => {
  const boxes = (parts: string) =>
    pictures(app)
      .locator(parts)
      .evaluateAll((all) => all.map((part) => part.getBoundingClientRect().toJSON()));
  await app.goto("#example/two-exits");
  await app.press("Reset");
  await drawn(app);
  await expect(pictures(app).locator(".stage g.mark").first()).toBeVisible();
  const [tags, heads] = [await boxes(".stage .mark rect"), await boxes(".stage .head")];
  const overlap = (a, b) =>
    a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  expect(tags.length).toBeGreaterThan(0);
  expect(tags.filter((tag) => heads.some((head) => overlap(tag, head)))).toEqual([]);

  await page.setViewportSize({ width: 360, height: 740 });
  for (const [example, tab] of [
    ["two-exits", "Graph"],
    ["two-exits", "Game"],
    ["lake", "Game"],
  ]) {
    await app.arrive(`#example/${example}`);
    await openTab(app, tab);
    await drawn(app);
    await expect(pictures(app).locator(".stage").first()).toBeVisible();
    await expect(pictures(app).locator(".stage.can-pan")).toHaveCount(0);
  }
});
