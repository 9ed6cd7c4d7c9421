import { choose, coin, modelFragment } from "./support/classroom";
import { expect, test } from "./support/fixture";

const TWO_WAYS =
  "label goal: won\nstate start\n  bold -> won [0.6, 0.8], lost [0.2, 0.4]\n  shy -> won [0.1, 0.5], lost [0.5, 0.9]\nstate won\nstate lost";

test("a paused run says so, and a reward query says that there are no rewards", async ({ app, page }) => {
  await app.goto("#example/courier");
  await app.press("Reset");
  await expect(app.result).toContainText("The run is paused");
  await app.goto(modelFragment(coin(0.5)));
  await app.field("Objective").selectOption("total-reward");
  await expect(page.locator("#query-words")).toContainText("nothing is earned");
});

test("a remedy names the page's control, and an error goes with its model", async ({ app, page }) => {
  await app.goto();
  for (const [name, text, control] of [
    ["log.csv", "state,action,whither,count\na,go,b,3\na,go,c,1\n", /“next” in .*menu/],
    ["open.rmdp", `const p\n${coin("p")}`, /in its field/],
  ] as const) {
    await app.openFiles({ [name]: text });
    await expect(app.problems.first()).toContainText(control);
    await expect(app.problems.first()).not.toContainText("--");
  }
  await app.openFiles({ "policy.csv": "state,action\nstart,toss\n" });
  await expect(page.getByRole("alert")).toContainText("Open its model first");
  await choose(app, "Examples", "The courier");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("Data is about the pinned actions", async ({ app, page }) => {
  await app.goto(modelFragment(TWO_WAYS, { pins: [["start", "shy"]] }));
  await page.getByRole("tab", { name: "Data" }).click();
  await expect(page.getByRole("row", { name: "Guaranteed" })).toContainText("0.1");
  await expect(page.getByRole("row", { name: "in use" })).toContainText(/shy.*0\.2/);
});

test("the focus stays in the dialog that finds the exact value", async ({ app, page }) => {
  await app.goto("#example/courier");
  await app.button("Verify").click();
  await app.button("Find the exact value").press("Enter");
  await expect(page.getByRole("dialog")).toContainText("is exactly");
  await expect(page.locator("dialog :focus")).toHaveCount(1);
});
