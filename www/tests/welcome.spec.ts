import { choose, coin, modelFragment, share, stranger } from "./support/classroom";
import { boxOf, expect, test } from "./support/fixture";
import { drawn, stateBox } from "./support/views";

const panel = (page, name) => page.getByRole("region", { name, exact: true });

test("the first screen says what this is, answers in words, and doubt changes the answer", async ({ app, page }) => {
  await app.arrive();
  await drawn(app);
  const essentials = [panel(page, "Welcome"), app.result, app.field("Doubt"), app.button("Step"), app.query];
  for (const part of [...essentials, app.editor.getByText("state depot"), stateBox(app, "home")])
    await expect(part).toBeInViewport({ ratio: 1 });
  for (const name of ["Method", "Convergence", "State by state"]) await expect(panel(page, name)).toHaveCount(0);
  await expect(app.result).toContainText(/best first move is hills.*reaching home.* is 0\.69756/);
  await app.expectAccessible();

  await app.field("Doubt").fill("0.25");
  await expect(app.result).toContainText(/best first move is river.* is 0\.5277/);

  // Step leads from the answer to the start, and stops at the end.
  await app.press("Step");
  expect([await app.step(), await app.bounds()]).toEqual([0, { lower: 0, upper: 1 }]);
  await app.press("Step");
  expect(await app.step()).toBe(1);
  await app.press("Run");
  await app.press("Step");
  await expect(app.result).toHaveAttribute("data-status", "converged");

  await page.getByRole("link", { name: "Take the course" }).press("Enter");
  await expect(page.locator('a[href="#lesson/five-minutes"]').first()).toBeVisible();
});

test("panels come when asked for and are remembered, and examples and links show them", async ({ app, page }) => {
  await app.arrive();
  await page.reload();
  await expect(panel(page, "Welcome")).toBeVisible();
  await app.button("Panels").press("Enter");
  await expect(page.getByRole("menuitemcheckbox").first()).toBeFocused();
  for (const key of ["ArrowDown", "ArrowDown", "Space"]) await page.keyboard.press(key);
  await expect(panel(page, "Convergence")).toBeVisible();
  await app.expectAccessible();
  await page.reload();
  await expect(panel(page, "Convergence")).toBeVisible();
  await expect(panel(page, "Method")).toHaveCount(0);

  await choose(app, "Examples", "The burglar");
  await expect(panel(page, "Welcome")).toHaveCount(0);
  await expect(panel(page, "State by state")).toBeVisible();
  await app.button("Panels").click();
  await page.getByRole("menuitemcheckbox", { name: "Method" }).click();
  await page.reload();
  await expect(app.field("Objective")).toBeVisible();
  await expect(panel(page, "Method")).toHaveCount(0);
});

test("a link made midway knows how long its run is", async ({ app, page, browser }) => {
  await app.arrive();
  const steps = await app.step();
  for (let press = 0; press < 4; press++) await app.press("Step");
  const other = await stranger(browser, await share(app));
  await expect(other.page.locator(".step-count")).toHaveText(`3 / ${steps}`);
  await expect(other.field("Algorithm")).toBeVisible();

  await app.arrive("#example/lak");
  await expect(page.getByRole("alert")).toBeVisible();
  await app.arrive(modelFragment(coin(0.3)));
  await app.expectValue(0.3);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("the doubt stays beside the value on a phone, and its remarks cover nothing", async ({ app, page }) => {
  await app.arrive("#example/protocol");
  await app.field("Uncertainty").selectOption("l1");
  await app.settled();
  const note = await boxOf(page.getByText("no exact distributions"));
  const radius = await boxOf(app.field("Radius"));
  expect(note.y).toBeGreaterThanOrEqual(radius.y + radius.height);

  await page.setViewportSize({ width: 390, height: 844 });
  for (const fragment of ["", "#example/machine"]) {
    await app.arrive(fragment);
    for (const part of [app.result, app.field("Doubt"), app.button("Step")])
      await expect(part).toBeInViewport({ ratio: 1 });
  }
});
