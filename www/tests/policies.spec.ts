import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { share } from "./support/classroom";
import { expect, test } from "./support/fixture";

/** The herb never failed, but was hardly tried. */
const STEPS = {
  "mild,drug,well": 70,
  "mild,drug,mild": 18,
  "mild,drug,lost": 12,
  "mild,herb,well": 5,
  "mild,herb,mild": 1,
  "mild,herb,severe": 1,
  "severe,surgery,well": 8,
  "severe,surgery,lost": 2,
};
const ROWS = Object.entries(STEPS).flatMap(([step, times]) => Array(times).fill(step));
const LOG = `patient,state,action,next\n${ROWS.map((row, patient) => `${patient},${row}\n`).join("")}`;

/** With two steps left the sure way pays. With one, only the leap can arrive. */
const LEAP = `const sure = 0.75
state a
  walk -> b [sure, 0.875], a [0.125, 0.25]
  leap -> well [0.25, 0.75], lost [0.25, 0.75]
state b
  walk -> well
state well
state lost
`;

async function expectEnclosed(value: Locator, expected: number) {
  const bounds = async () =>
    [await value.getAttribute("data-lower"), await value.getAttribute("data-upper")].map(Number);
  await expect.poll(async () => (await bounds()).every((bound) => Math.abs(bound - expected) < 2e-6)).toBe(true);
}

test("a newcomer gets from a log to the policy, the comparison, a simulation and advice", async ({ app, page }) => {
  await page.goto("./");
  await app.settled();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "clinic-log.csv"));
    return transfer;
  }, LOG);
  await page.locator("body").dispatchEvent("drop", { dataTransfer });
  await expect(app.result).toContainText("With 95% confidence");
  const { lower: guaranteed } = await app.bounds();
  const herb = (5 + 0.8) / 6;
  await expectEnclosed(page.locator(".beside-nominal .enclosed"), herb);

  await app.button("Policy").click();
  await expect(page.getByRole("row", { name: /^mild/ })).toContainText("drug");

  await app.button("Compare").click();
  const values = (policy: string) => page.getByRole("row", { name: policy }).locator(".enclosed");
  await expectEnclosed(values("Robust policy").nth(0), guaranteed);
  await expectEnclosed(values("Robust policy").nth(1), 70 / 82);
  await expectEnclosed(values("Nominal policy").nth(1), herb);
  await expect(page.getByRole("list", { name: "Differences" })).toHaveText(
    /In mild, robust takes drug and nominal herb/,
  );
  await expect(page.locator(".diagram .state:has(.differs)")).toHaveText([/mild/]);
  await app.expectAccessible();

  await app.button("Pin herb").click();
  const trusting = Number(await values("Nominal policy").first().getAttribute("data-lower"));
  expect(trusting).toBeLessThan(guaranteed - 0.1);
  await expectEnclosed(page.locator(".beside-pinned .enclosed"), trusting);
  await expectEnclosed(values("Pinned policy").first(), trusting);
  await app.button("Unpin all").click();

  await app.button("Simulate").click();
  const summary = page.locator("[aria-busy=false] > .walks-summary");
  await expectEnclosed(summary.locator(".enclosed"), guaranteed);
  expect(Number(await summary.getAttribute("data-mean"))).toBeCloseTo(guaranteed, 1);
  await expect(page.getByRole("img", { name: /^Walks by their payoff\. 0: \d+ walks; 1: \d+ walks$/ })).toBeVisible();
  await app.field("Against").selectOption("nominal");
  await expectEnclosed(summary.locator(".enclosed"), 70 / 82);
  await app.expectAccessible();
  const picture = await app.download("Export", "Simulate as SVG");
  expect(picture.text).toMatch(/>payoff<.*class="bar"/s);
  await app.button("Watch the first").click();
  await expect(page.locator(".diagram .state:has(.walker)")).toHaveText([/mild/]);
  await app.button("One move").click();
  await expect(page.locator(".walk-line")).toContainText("1. In mild, drug led to");

  await app.button("Why the gap?").click();
  await expect(page.getByRole("list", { name: "Reasons" })).toContainText("100 observations, spread over 3");
  const ranking = page.getByRole("table", { name: "Actions by what their uncertainty costs" });
  await expect(ranking.getByRole("row", { name: /drug/ })).toContainText("100≈");
  await app.expectAccessible();
});

test("walks are saved as the log that the command line writes, which opens as a model", async ({ app, page }) => {
  await app.goto();
  const model = "state start\n  bridge reward 1 -> home [0.25, 0.75], start [0.25, 0.75]\nstate home";
  await app.openFiles({ "courier.rmdp": model });
  await app.setQuery('Rminmax=? [F "home"]');
  await page.getByRole("tab", { name: "Simulate" }).click();
  await app.field("Against").selectOption("nominal");
  const saving = page.waitForEvent("download");
  await app.button("Save as a log").click();
  const log = await readFile(await (await saving).path(), "utf8");
  const frozen = await readFile(new URL("../../tests/analysis/walks-of-seed-1.csv", import.meta.url), "utf8");
  expect(log.slice(1, 1 + frozen.length)).toBe(frozen);
  await app.openFiles({ "walks.csv": log });
  await expect(app.result).toContainText("With 95% confidence");
});

test("a step-bounded policy is shown whole, exported, and is played as it was written", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "leap.rmdp": LEAP });
  await app.setQuery('Pmaxmin=? [F<=3 "well"]');
  await page.getByRole("tab", { name: "Schedule" }).click();
  await expect(page.getByRole("row", { name: /^a / })).toHaveText(/walk 3–2 leap 1/);

  const result = JSON.parse((await app.download("Export", "Bounds and policy as JSON")).text);
  expect(result).toMatchObject({ constants: { sure: 0.75 }, warnings: [], policy: { a: "walk" } });
  expect(result.policy_earns).toBeCloseTo(0.75 + 0.25 * (0.75 + 0.25 * 0.25), 9);
  expect(result.policy_by_steps_left.a).toEqual([
    { from: 1, to: 1, action: "leap" },
    { from: 2, to: 3, action: "walk" },
  ]);
  const table = await app.download("Export", "Bounds and policy as CSV");
  expect(table.text).toContain('"1 to 1: leap; 2 to 3: walk"');

  const alone = await app.download("Export", "Policy alone");
  const earned = page.locator(".beside-pinned .enclosed");
  for (const { name, text } of [table, alone, { name: "result.json", text: JSON.stringify(result) }]) {
    await app.openFiles({ [name]: text });
    await expect(page.locator(".beside-pinned")).toContainText(`With ${name}`);
    await expectEnclosed(earned, result.policy_earns);
  }
  // A pin holds at every step, so the last leap is lost.
  await app.openFiles({ "walk.csv": "state,action\na,walk\n" });
  await expectEnclosed(earned, 0.75 + 0.25 * 0.75);
  await app.openFiles({ "policy.csv": "state,action\na,lep\n" });
  await expect(page.getByText(/does not fit this model\. Line 2: .* no action "lep"/)).toBeVisible();
});

test("probabilities and a memory are played, kept over a reload, and exported whole", async ({ app, page }) => {
  const earned = page.locator(".beside-pinned .enclosed");
  await app.goto();
  await app.openFiles({ "leap.rmdp": LEAP });
  await app.setQuery('Pmaxmin=? [F "well"]');
  await app.openFiles({ "coin.csv": "state,action,probability,note\na,walk,1/3,x\na,leap,2/3,y\n" });
  // v = 1/3 (3/4 + v/4) + 2/3 · 1/4
  await expectEnclosed(earned, 5 / 11);
  await page.reload();
  await expectEnclosed(earned, 5 / 11);
  await expect(page.locator(".beside-pinned .warning")).toContainText("column note is ignored");
  const link = await share(app);
  expect(link).toContain("#v2/");
  await page.goto("about:blank");
  await app.goto(new URL(link).hash);
  await expectEnclosed(earned, 5 / 11);
  await page.getByRole("tab", { name: "Compare" }).click();
  await expectEnclosed(page.getByRole("row", { name: "Pinned policy" }).locator(".enclosed").first(), 5 / 11);
  expect((await app.download("Export", "Your own policy")).text).toContain("a,walk,1/3\na,leap,2/3\n");

  await app.setQuery('Pmaxmin=? [X X X "well"]');
  const { name, text } = await app.download("Export", "Policy alone");
  expect(text).toContain("state,memory,action");
  await app.openFiles({ [name]: text });
  await expectEnclosed(earned, (await app.bounds()).lower);
  await app.setQuery('Pmaxmin=? [F "well"]');
  await expect(page.locator(".beside-pinned")).toContainText("policy has a memory, but this query has none");
  await app.button("Put it away").click();
  await expect(page.locator(".beside-pinned")).toBeHidden();
});

test("the frozen link file with a policy still opens", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "coin.rmdp-link": await readFile(new URL("frozen/policy-2.rmdp-link", import.meta.url)) });
  await expectEnclosed(page.locator(".beside-pinned .enclosed"), 1 / 6);
});

test("what a format leaves out of an exported model is said", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "leap.rmdp": `label goal: well\n${LEAP}` });
  await app.setQuery('Pmaxmin=? [F "goal"]');
  await app.download("Export", "Model as a table");
  await expect(page.getByRole("alert")).toContainText("label");
});
