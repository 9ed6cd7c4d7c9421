import { expect, test } from "./support/fixture";
import { load, openTab, pictures, stateBox } from "./support/views";

// All numbers are exact in binary.
const FORK = `initial s
state s
  two reward 1 -> low [0.25, 0.5], high [0.5, 0.75]
  three -> low 0.25, middle 0.25, high 0.5 within l1 0.25
  four -> low [0.125, 0.5], middle [0.125, 0.25], high [0.125, 0.5], end [0.125, 0.25]
state low
  pay reward 2 -> end
state middle
  pay reward 4 -> end
state high
  pay reward 8 -> end
state end
`;

const rows = (page) => page.locator(".sums tr");

test("the update has its numbers filled in, and a winner", async ({ app, page }) => {
  await load(app, FORK, "Rmaxmin=? [C]");
  await expect(rows(page)).toHaveText([
    /^two \(the winner\)1 reward \+ 0\.5×2 low \+ 0\.5×8 high= 6$/,
    /^three0\.375×2 low \+ 0\.25×4 middle \+ 0\.375×8 high= 4\.75$/,
    /^four0\.5×2 low \+ 0\.125×4 middle \+ 0\.125×8 high \+ 0\.25×0 end= 2\.5$/,
  ]);
  await expect(page.locator(".conclusion")).toContainText("The agent takes the largest, two");
  await app.expectAccessible();

  await app.setQuery("Rminmax=? [Cdiscount=0.5]");
  await expect(page.locator(".sums .winner")).toHaveText(/^four.*0\.5 discount × \(.*\)= 2\.625$/);
});

test("the update is that of either bound at the step that is shown", async ({ app, page }) => {
  await load(
    app,
    "label win: win\nstate s\n  try -> win 0.25, s 0.5, lose 0.25\nstate win\nstate lose",
    'Pmax=? [F "win"]',
  );
  await app.press("Reset");
  await expect(rows(page)).toHaveText(/0\.25×1 win \+ 0\.5×0 s \+ 0\.25×0 lose= 0\.25$/);
  await app.button("upper").click();
  await expect(rows(page)).toHaveText(/0\.25×1 win \+ 0\.5×1 s \+ 0\.25×0 lose= 0\.75$/);
  await app.editor.getByText("state win").click();
  await expect(page.getByText("This state is a target")).toBeVisible();
});

test("a tie goes to the policy's action, not to a loop", async ({ app, page }) => {
  await load(app, "state s\n  stay -> s\n  exit reward 1 -> out\nstate out", "Rmax=? [C]");
  await expect(rows(page)).toHaveText([/^stay1×1 s= 1$/, /^exit \(the winner\).*= 1$/]);
  await expect(page.locator(".conclusion")).toContainText("Of actions that tie");
});

test("a set is a segment, a triangle or bars, with the pick in its place", async ({ app }) => {
  await load(app, FORK, "Rmaxmin=? [C]");
  await openTab(app, "Sets");
  const picture = (name) => pictures(app).getByRole("img", { name: new RegExp(`^The set of ${name}:`) });
  /** Where a part's middle lies in the simplex's bounding box, from its bottom left. */
  const within = (name, part) =>
    picture(name).evaluate((svg, part) => {
      const [outer, inner] = [".simplex", part].map((selector) => svg.querySelector(selector).getBBox());
      const x = (inner.x + inner.width / 2 - outer.x) / outer.width;
      return [x, 1 - (inner.y + inner.height / 2 - outer.y) / outer.height].map((share) => Number(share.toFixed(3)));
    }, part);

  await expect(picture("two")).toHaveAccessibleName("The set of two: low 0.25–0.5, high 0.5–0.75");
  await expect(picture("two").locator(".pick")).toBeAttached();
  await expect(picture("three").locator(".pick")).toBeAttached();
  expect([await within("two", ".pick"), await within("two", ".region")]).toEqual([
    [0.5, 0.5],
    [0.625, 0.5],
  ]);
  // The height is the first probability, and the offset half the difference of the other two.
  await expect.poll(() => within("three", ".centre")).toEqual([0.625, 0.25]);
  expect((await within("three", ".pick"))[1]).toBe(0.375);
  expect((await picture("three").locator(".region").getAttribute("d")).split("L")).toHaveLength(6);
  await expect(pictures(app).getByText("the environment's pick (0.375, 0.25, 0.375)")).toBeAttached();
  await expect(picture("four").locator(".region")).toHaveCount(4);
  await app.expectAccessible();

  await app.button("Next state").click();
  await expect(pictures(app).getByText("leads to end for sure")).toBeVisible();
});

test("a small set is magnified", async ({ app }) => {
  await load(app, FORK.replace("l1 0.25", "l2 0.01"), "Rmaxmin=? [C]");
  await openTab(app, "Sets");
  await expect(pictures(app).getByText("30× larger")).toBeAttached();
});

test("the graph and the sums agree on the pick, and the sums read as on paper", async ({ app, page }) => {
  await app.goto("#example/courier");
  await app.press("Reset");
  await app.press("Step");
  await stateBox(app, "ford").click();
  for (const [side, pick] of [
    ["upper", ["0.6", "0.05", "0.35"]],
    ["lower", ["0.55", "0.15", "0.3"]],
  ]) {
    await app.button(side).click();
    await expect(rows(page).locator(".picked-text")).toHaveText(pick);
    await expect
      .poll(async () => (await pictures(app).locator(".odds .pick").allTextContents()).slice(-3))
      .toEqual(pick);
  }
  await expect(page.locator(".conclusion")).toContainText(
    "The update gives 0.55. To be safe, a bound is shown rounded",
  );

  await app.field("Uncertainty").selectOption("none");
  await app.setModel("label home: a\nstate ford\n  go -> a 0.5, b 0.5 - 2e-13, ford 2e-13\nstate a\nstate b");
  await app.editor.getByText("go").click();
  await expect(rows(page)).toHaveText(/^go.*0\.5×1 a \+ 0\.5×0 b \+ … 1 more= 0\.5$/);
});

test("of actions with the same gain, the bias picks the winner", async ({ app, page }) => {
  await app.goto("#example/inventory");
  const totals = page.getByRole("table", { name: "Reward plus bias" }).locator(".total b");
  await expect(totals).toHaveCount(5);
  const sums = (await totals.allTextContents()).map(Number);
  expect([new Set(sums).size, sums.indexOf(Math.max(...sums))]).toEqual([5, 4]);
  await expect(page.locator(".selected-state")).toContainText(/largest, order4.* leaves 3\.651 per step/);
});

test("rewards on successors are drawn and summed with them, and a value can be −∞", async ({ app, page }) => {
  const sea = "state s\n  fish -> sea [0.4, 0.7] reward 10, port [0.3, 0.6] reward -2\nstate sea\nstate port\n";
  await load(app, `${sea}  sell reward 4 -> sea`, "Rmaxmin=? [Cdiscount=0.5]");
  await expect(pictures(app).locator(".odds text:not(.pick)")).toHaveText(["0.4–0.7 +10", "0.3–0.6 −2"]);
  await expect(rows(page)).toHaveText(/0\.4×\(10 \+ 0\.5×0\) reward, sea \+ 0\.6×\(−2 \+ 0\.5×4\) reward, port= 4$/);

  await app.setModel(`const fee = 1\n${sea}  wait reward -fee -> port`);
  await app.setQuery("Rmaxmin=? [C]");
  await expect(app.result).toContainText("−∞");
  await expect(page.locator(".plot-note")).toHaveText("The value is −∞.");
  await openTab(app, "Sensitivity");
  await expect(pictures(app).locator(".sweep-chart").getByText("−∞")).toBeVisible();
  expect(await pictures(app).locator(".sweep-chart").innerHTML()).not.toMatch(/NaN|Infinity/);
});
