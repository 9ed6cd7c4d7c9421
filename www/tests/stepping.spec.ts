import { expect, test } from "./support/fixture";
import { GAMBLE, LINE, WALK, withN } from "./support/models";

test.beforeEach(async ({ app }) => {
  await app.goto();
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery('Pmaxmin=? [F "won"]');
});

test("Back, Step and the slider show the same bounds for the same step", async ({ app }) => {
  const end = await app.bounds();
  await app.press("Reset");
  const seen = [await app.bounds()];
  for (let step = 1; step <= 3; step++) {
    await app.press("Step");
    seen.push(await app.bounds());
  }
  expect(seen[2].lower).toBeCloseTo(0.3, 12);
  await app.press("Back");
  expect(await app.bounds()).toEqual(seen[2]);

  await app.field("History").fill("1");
  await app.settled();
  expect(await app.bounds()).toEqual(seen[1]);
  await app.field("History").press("End");
  await app.settled();
  expect(await app.bounds()).toEqual(end);
});

test("the keyboard steps, but not while a field needs the keys", async ({ app, page }) => {
  await app.query.press("Home");
  await expect(app.result).toHaveAttribute("data-status", "converged");
  await app.query.blur();
  for (const key of ["Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  await app.settled();
  expect(await app.step()).toBe(2);
  await expect(page.locator(".step-sentence")).toContainText("Step 2");
  await page.keyboard.press("Space");
  await app.expectValue(0.4);
});

test("slow play goes one step at a time, until it is paused", async ({ app }) => {
  await app.field("Speed").selectOption("slow");
  await app.press("Reset");
  await app.button("Run").click();
  // The page looks at every frame, where a poll from outside could miss a step.
  await app.page.waitForFunction(() => document.querySelector("[data-step='2']"));
  await app.press("Pause");
  await expect(app.button("Run")).toBeVisible();
  await expect(app.result).toHaveAttribute("data-status", "running");
});

test("a long run pauses, takes typing, and winds back in bounded memory", async ({ app }) => {
  await app.openFiles({ "walk.prism": withN(WALK, 20_000) });
  await app.field("Algorithm").selectOption("bounded");
  await app.query.fill('Pmax=? [F "top"]');
  await expect.poll(() => app.step()).toBeGreaterThan(1500);
  await app.press("Pause");
  const [step, paused, memory] = [await app.step(), await app.bounds(), await app.figure("memory-bytes")];
  expect(paused.lower).toBeLessThan(1 / 20_000);
  expect(paused.upper).toBeGreaterThan(1 / 20_000);
  // All its steps would take over 400 MB.
  expect(memory).toBeLessThan(100e6);

  await app.press("Back");
  expect(await app.step()).toBe(step - 1);
  await app.press("Step");
  expect(await app.bounds()).toEqual(paused);

  await app.button("Run").click();
  await expect(app.button("Pause")).toBeVisible();
  await app.setModel(withN(WALK, 4));
  await app.expectValue(0.25);
});

test("the plot shows the bounds, or their gap", async ({ app, page }) => {
  await app.field("History").fill("7");
  await expect(page.getByRole("img", { name: "The lower and the upper bound over steps 0 to 7" })).toBeVisible();
  await page.getByRole("tab", { name: "Gap" }).click();
  await expect(page.getByRole("img", { name: /gap.*log scale.*0 to 7/ })).toBeVisible();
});

test("the table holds only the rows in sight, and reaches the last of many", async ({ app, page }) => {
  await app.openFiles({ "line.prism": withN(LINE, 400_000) });
  await app.field("Relative").check();
  await app.expectValue(800_000);
  await page.getByRole("tab", { name: "All states" }).click();
  const table = page.getByRole("grid", { name: "States" });
  await expect(table).toHaveAttribute("aria-rowcount", "400002");
  await table.press("End");
  await expect(table.getByRole("row", { selected: true })).toContainText("x=400000");
  await expect(table.getByRole("row", { selected: true })).toBeInViewport({ ratio: 0.9 });
  expect(await table.getByRole("row").count()).toBeLessThan(40);

  await app.field("Find a state").fill("x=399990");
  await expect(table.getByRole("row", { selected: true })).toContainText(/x=399990(19\.9|20)/);
});
