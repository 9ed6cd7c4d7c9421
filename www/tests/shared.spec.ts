import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixture";
import { drawn, load, openTab, pictures, stateBox } from "./support/views";

const DEALS = `state desk
  bold -> paid 0.6 reward 10, unpaid 0.4
  safe -> paid 0.9 reward 5, unpaid 0.1
state paid
state unpaid
`;
const TOTAL = "Rmaxmin=? [C]";

test("a shared budget shows its split, and the policy its probabilities", async ({ app, page }) => {
  await load(app, DEALS, TOTAL);
  await app.field("Uncertainty").selectOption({ label: "Shared L1 budget" });
  await app.field("Radius").fill("3/5");
  await app.expectValue(4);
  await drawn(app);
  await expect(pictures(app).locator(".chance")).toHaveText(["33%", "67%"]);
  await expect(stateBox(app, "desk")).toHaveAccessibleName(/policy: bold 33%, safe 67%/);
  await page.getByRole("tab", { name: "Selected state" }).click();
  const split = page.getByRole("table", { name: "The shared budget" }).first();
  await expect(split.getByRole("row")).toContainText([/Share of the budget/, /bold\s*67%\s*33%/, /safe\s*33%\s*67%/]);
  await app.expectAccessible();
  await app.field("Uncertainty").selectOption({ label: "L1 ball" });
  await app.expectValue(3);
  await expect(split).toHaveCount(0);
});

test("a budget in the text has no game of turns, and its sweep marks where the draw begins", async ({ app }) => {
  await load(app, `const budget = 0.6\n${DEALS.replace("desk", "desk within l1 budget")}`, TOTAL);
  await app.expectValue(4);
  await openTab(app, "Game");
  await expect(pictures(app)).toContainText("share a budget");
  await openTab(app, "Sensitivity");
  await expect(pictures(app).locator("[data-sweep]")).toHaveAttribute("data-sweep", "done");
  await expect(pictures(app)).toContainText("a draw of bold or safe");
});

test("the exported results of a policy that draws are played as written", async ({ app, page }) => {
  await load(app, DEALS.replace("desk", "desk within l1 0.6"), "Rmaxmin=? [C<=2]");
  await app.expectValue(4);
  await app.button("Export").click();
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByText("Bounds and policy as CSV").click()]);
  const text = readFileSync(await file.path(), "utf8");
  expect(text).toMatch(/probability,steps_left\r\ndesk,.*,bold,.*,0\.333/);
  const { default: init, solve } = await import("../pkg/rmdp.js");
  await init({ module_or_path: readFileSync("pkg/rmdp_bg.wasm") });
  const model = DEALS.replace("desk", "desk within l1 0.6");
  expect(solve({ model, query: "Rmaxmin=? [C<=2]", withPolicy: text }).lower).toBeCloseTo(4, 9);
});
