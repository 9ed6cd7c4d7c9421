import { boxOf, expect, test } from "./support/fixture";
import { drawn, expectEncloses, GAMBLE, load, openTab, pictures, square, TO_CORNER, WIN } from "./support/views";

const readout = (app) => pictures(app).locator(".grid-readout");

async function openGrid(app, text) {
  await load(app, text, TO_CORNER);
  await openTab(app, "Grid");
  await expect(readout(app)).toContainText("x=0,y=0");
  await drawn(app);
}

/** The place on the canvas of a point of a square grid, given in cells from the top left. */
async function placeOf(app, size, column, row) {
  const { width, height } = await boxOf(pictures(app).locator("canvas"));
  const cell = Math.min(width, height) / size;
  return { x: (width - size * cell) / 2 + column * cell, y: (height - size * cell) / 2 + row * cell };
}

const pixel = (app, { x, y }) =>
  pictures(app)
    .locator("canvas")
    .evaluate((canvas, [x, y]) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data], [x, y]);

test("only a model with two integer variables has a grid", async ({ app }) => {
  await load(app, GAMBLE, WIN);
  await expect(pictures(app).getByRole("tab")).toHaveText([
    "Graph",
    "Draw",
    "Compare",
    "Simulate",
    "Data",
    "Sets",
    "Game",
    "Sensitivity",
  ]);
});

test("cells are coloured by value, with south down, and selected by mouse and keys", async ({ app, page }) => {
  await openGrid(app, square(5));
  await expect(pictures(app).getByText(/lower bound: 0\s*(16|15\.99)$/)).toBeVisible();
  const [far, near] = [await placeOf(app, 5, 0.15, 0.5), await placeOf(app, 5, 4.12, 4.5)];
  await expect.poll(() => pixel(app, far)).toEqual([11, 98, 196, 255]);
  expect(await pixel(app, near)).toEqual([226, 238, 252, 255]);

  await pictures(app)
    .locator("canvas")
    .click({ position: await placeOf(app, 5, 4.5, 1.5) });
  await expect(readout(app)).toHaveText(/^x=4,y=1 .* south$/);
  await expectEncloses(readout(app), 6);
  for (const key of ["ArrowLeft", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  await expect(readout(app)).toHaveText(/^x=3,y=4 .* east$/);
  await expect(page.locator(".selected-state h2")).toHaveText("x=3,y=4");
  await app.expectAccessible();

  await pictures(app).getByRole("button", { name: "upper" }).click();
  await expect.poll(() => pixel(app, far)).toEqual([173, 74, 0, 255]);
});

test("infinite values are set apart from the scale", async ({ app }) => {
  await openGrid(app, square(5, "& !(x=2 & y=2)"));
  await expect(pictures(app).getByText("infinite", { exact: true })).toBeVisible();
  await expect(pictures(app).getByText(/lower bound: 0\s*(16|15\.99)$/)).toBeVisible();
  await pictures(app)
    .locator("canvas")
    .click({ position: await placeOf(app, 5, 2.5, 2.5) });
  await expect(readout(app)).toContainText("x=2,y=2 ▲ ∞ ▼ ∞");
});

test("a grid of 150 × 150 thins its arrows until it is zoomed", async ({ app, page }) => {
  await openGrid(app, square(150));
  await expectEncloses(readout(app), 596);
  await expect(pictures(app).getByText(/in one cell of each/)).toBeVisible();
  await pictures(app).getByRole("application").focus();
  for (let press = 0; press < 9; press++) await page.keyboard.press("+");
  await expect(pictures(app).getByText("→ where the policy heads", { exact: true })).toBeVisible();
});
