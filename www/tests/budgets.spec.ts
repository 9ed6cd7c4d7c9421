import { expect, test } from "./support/fixture";
import { load, openTab, pictures } from "./support/views";

const DIE = "state start\n  roll -> win 0.5, draw 0.3, lose 0.2\nstate win\nstate draw\nstate lose\n";
const SURE = "state start\n  walk -> win\nstate win\nstate lose\n";
const WIN = 'Pmaxmin=? [F "win"]';

test("two balls at once have a field each, which outlast a reload", async ({ app, page }) => {
  await load(app, DIE, WIN);
  await app.field("Uncertainty").selectOption({ label: "L1 and L∞ balls" });
  await app.field("Radius").fill("0.3");
  await app.expectValue(0.4);
  await app.field("Cap on each probability").fill("1/8");
  await app.expectValue(0.375);
  await openTab(app, "Sets");
  await expect(pictures(app).locator("figcaption")).toContainText("L1 ball capped at ±0.125");
  await app.expectAccessible();
  await page.reload();
  await expect(app.field("Cap on each probability")).toHaveValue("1/8");
  await app.expectValue(0.375);
});

test("a ball over all states moves mass from a sure step, in every picture", async ({ app, page }) => {
  await load(app, SURE, WIN);
  await app.field("Uncertainty").selectOption("any-l1");
  await app.field("Radius").fill("0.2");
  await app.expectValue(0.9);
  await openTab(app, "Sets");
  await expect(pictures(app).locator("figcaption")).toContainText("L1 ball over all states");
  await expect(page.locator(".sums tr")).toContainText("0.1×0 (any state)");
  await openTab(app, "Sensitivity");
  await expect(pictures(app).locator("[data-sweep]")).toHaveAttribute("data-sweep", "done");
});
