import { expect, test } from "./support/fixture";
import { GAMBLE, LOOP, RETRY, WALK, withN } from "./support/models";

test.beforeEach(({ app }) => app.goto());

test("an example is edited, asked something else, stepped and run to its value", async ({ app, page }) => {
  await app.button("Examples").click();
  await page.getByRole("menuitem", { name: "The courier" }).click();
  await expect(app.editor).toContainText("depot");
  await app.setModel(RETRY);
  await app.field("Uncertainty").selectOption("linf");
  await app.field("Radius").fill("0.05");
  await app.field("Target").fill('"done"');
  await app.field("Objective").selectOption("shortest-path");
  await app.field("Agent").selectOption("min");
  await expect(app.query).toHaveValue('Rminmax=? [F "done"]');
  await app.settled();

  await app.press("Reset");
  let before = await app.bounds();
  for (let step = 1; step <= 5; step++) {
    await app.press("Step");
    const now = await app.bounds();
    expect(now.lower).toBeGreaterThan(before.lower);
    expect(now.lower).toBeLessThan(5);
    expect(now.upper).toBeLessThanOrEqual(before.upper);
    expect(now.upper).toBeGreaterThanOrEqual(5 - 1e-12);
    before = now;
  }
  await app.press("Run");
  await app.expectValue(5);
  const { lower, upper } = await app.bounds();
  expect(upper - lower).toBeLessThanOrEqual(1e-6);
});

test("every objective can be chosen, and shows in the query and in words", async ({ app, page }) => {
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery('Pmaxmin=? [F "won"]');
  const cases = [
    ["safety", 'Pmaxmin=? [G !"won"]', 0.4],
    ["next", 'Pmaxmin=? [X "won"]', 0.2],
    ["shortest-path", 'Rmaxmin=? [F "won"]', Infinity],
    ["total-reward", "Rmaxmin=? [C]", 2],
    ["discounted", "Rmaxmin=? [Cdiscount=0.9]", 1 / 0.55],
    ["finite-horizon", "Rmaxmin=? [C<=10]", 2 - 2 ** -9],
    ["long-run-average", "Rmaxmin=? [S]", 0],
    ["reach", 'Pmaxmin=? [F "won"]', 0.4],
  ];
  const sentences = new Set();
  for (const [objective, query, value] of cases) {
    await app.field("Objective").selectOption(objective);
    await expect(app.query).toHaveValue(query);
    await app.expectValue(value);
    sentences.add(await page.locator(".words").innerText());
  }
  expect(sentences.size).toBe(cases.length);

  await app.field("Environment").selectOption("max");
  await app.field("Steps").fill("2");
  await expect(app.query).toHaveValue('Pmaxmax=? [F<=2 "won"]');
  await app.expectValue(0.45);
});

test("the controls follow a typed query", async ({ app }) => {
  await app.openFiles({ "walk.prism": withN(WALK, 4) });
  await app.setQuery('R{"double"}min=? [F x=0|x=4]');
  await expect(app.field("Objective")).toHaveValue("shortest-path");
  await expect(app.field("Target")).toHaveValue("x=0|x=4");
  await expect(app.field("Agent")).toHaveValue("min");
  await expect(app.field("Environment")).toHaveValue("max");
  await app.expectValue(6);
  await app.field("Rewards").selectOption({ label: "steps" });
  await app.expectValue(3);
});

test("a mistake in the query is explained, and no result is shown for it", async ({ app }) => {
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery('Pmaxmin=? [F "wno"]');
  await expect(app.query).toHaveAttribute("aria-invalid", "true");
  await expect(app.query).toHaveAccessibleDescription(/Column 14.*wno.*won/);
  await expect(app.result).not.toHaveAttribute("data-lower");
  await app.setQuery('Pmaxmin=? [F "won"]');
  await app.expectValue(0.4);
});

test("each kind of uncertainty and each algorithm gives its value", async ({ app }) => {
  await app.openFiles({ "retry.rmdp": RETRY });
  await app.setQuery('Pmaxmin=? [X "done"]');
  await app.field("Uncertainty").selectOption("l1");
  await app.field("Radius").fill("0.1");
  const worst = {
    l1: 0.2,
    l2: 0.25 - 0.1 / Math.SQRT2,
    l3: 0.25 - 0.1 / Math.cbrt(2),
    linf: 0.15,
    relative: 0.225,
    chi2: 0.25 - Math.sqrt(0.1 * 0.25 * 0.75),
    contamination: 0.225,
  };
  for (const [kind, value] of Object.entries(worst)) {
    await app.field("Uncertainty").selectOption(kind);
    await app.expectValue(value);
  }
  await app.field("Uncertainty").selectOption("kl");
  await app.settled();
  const { lower: p } = await app.bounds();
  expect(p * Math.log(p / 0.25) + (1 - p) * Math.log((1 - p) / 0.75)).toBeCloseTo(0.1, 6);

  await app.field("Uncertainty").selectOption("l1");
  await app.setQuery('Rminmax=? [F "done"]');
  for (const algorithm of ["bounded", "optimistic", "game"]) {
    await app.field("Algorithm").selectOption(algorithm);
    await app.expectValue(5, 1e-9);
  }
});

test("the precision sets the gap, and a bad number is explained and not used", async ({ app }) => {
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery('Pmaxmin=? [F "won"]');
  await app.field("Precision").fill("0.1");
  await app.expectValue(0.4);
  const coarse = await app.bounds();
  expect(coarse.upper - coarse.lower).toBeGreaterThan(0.01);

  await app.field("Precision").fill("0,001");
  await expect(app.field("Precision")).toHaveAccessibleDescription(/decimal comma: write 0\.001/);
  expect(await app.bounds()).toEqual(coarse);

  await app.field("Precision").fill("1e-30");
  await expect(app.result).toHaveAttribute("data-status", "precision-limit");
  await expect(app.result).toContainText("double");
});

test("the result is rounded outward", async ({ app }) => {
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery("Rmaxmin=? [Cdiscount=0.9]");
  const [lower, upper] = JSON.parse(await app.result.locator(".interval").innerText());
  const exact = await app.bounds();
  expect(lower).toBeLessThanOrEqual(exact.lower);
  expect(upper).toBeGreaterThanOrEqual(exact.upper);
  expect(upper - lower).toBeLessThan(2e-6);
});

test("without treating end components, the upper bound sticks", async ({ app, page }) => {
  await app.openFiles({ "loop.rmdp": LOOP });
  await app.setQuery('Pmaxmin=? [F "won"]');
  await app.expectValue(0.5);
  await app.press("Reset");
  await expect(page.locator(".step-sentence")).toContainText(/Collapsed the end component of “.” and “.”/);

  await app.field("Treat end components").uncheck();
  await expect(app.result).toHaveAttribute("data-status", "stalled");
  await expect(app.result).toContainText("end components are not treated");
  expect((await app.bounds()).upper).toBe(1);
});

test("the best-effort stop is marked, and its estimate is kept apart from the bounds", async ({ app, page }) => {
  await app.openFiles({ "walk.prism": withN(WALK, 200) });
  await app.setQuery('Pmax=? [F "top"]');
  await app.field("Algorithm").selectOption("best-effort");
  await expect(app.result).toHaveAttribute("data-status", "no-guarantee");
  const { lower, upper } = await app.bounds();
  expect(lower).toBeLessThan(1 / 200);
  expect(upper).toBeGreaterThan(1 / 200);
  await expect(app.result.locator(".estimate")).toContainText(/≈.*no guarantee/);
  await expect(page.getByRole("img", { name: /stopped here, no guarantee/ })).toBeVisible();
});

test("a chain too slow for doubles closes in higher precision", async ({ app }) => {
  const drift = `mdp
    const int N = 300;
    module walker
      x : [0..2*N] init N;
      [] x=N -> [0.69,0.71] : (x'=N-1) + [0.29,0.31] : (x'=N+1);
      [] x>0 & x<N -> 0.5 : (x'=x-1) + 0.5 : (x'=N);
      [] x>N & x<2*N -> 0.5 : (x'=x+1) + 0.5 : (x'=N);
    endmodule
    label "goal" = x=0;`;
  await app.openFiles({ "drift.prism": drift });
  await app.setQuery('Pmaxmin=? [F "goal"]');
  await app.expectValue(0.69);
  await expect(app.result).toHaveAttribute("data-status", "converged");
});
