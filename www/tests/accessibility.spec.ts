// One of every kind of screen. Other tests check the states that they lead to.
import { type App, expect, test } from "./support/fixture";
import { frozen, SHEET, sheetFragment } from "./support/sheets";

async function expectAccessibleOnceDrawn(app: App) {
  await expect(app.page.locator("[aria-busy=true]")).toHaveCount(0);
  await app.expectAccessible(["minor", "moderate", "serious", "critical"]);
}

for (const [device, settings] of Object.entries({
  laptop: {},
  phone: { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
})) {
  test.describe(`axe-core finds nothing on a ${device}`, () => {
    test.use({ ...settings, serviceWorkers: "block" });

    test("in the playground's pictures", async ({ app, page }) => {
      await app.arrive();
      await expectAccessibleOnceDrawn(app);
      await app.press("New");
      await expect(page.getByRole("listbox", { name: "Drawing" })).toBeVisible();
      await expectAccessibleOnceDrawn(app);
      await app.goto("#example/lake");
      await expect(page.getByRole("tab", { name: "Grid" })).toBeVisible();
      for (const tab of await page.getByRole("tablist", { name: "Pictures" }).getByRole("tab").all()) {
        await tab.click();
        await expectAccessibleOnceDrawn(app);
      }
    });

    test("in the menus, the dialogs and the other layouts", async ({ app, page }) => {
      await app.goto();
      for (const name of ["Examples", "Panels", "Drafts", "Help", "Verify"]) {
        await app.button(name).click();
        await expect(page.locator("dialog[open], :popover-open")).toBeVisible();
        await expectAccessibleOnceDrawn(app);
        await page.keyboard.press("Escape");
      }
      for (const address of [
        "?embed#example/lake",
        "?present#example/lake",
        "?figure=graph,plot#example/lake",
        "#exercise/one-update",
      ]) {
        await app.arrive(address);
        await expectAccessibleOnceDrawn(app);
      }
    });

    test("in the course and the classroom", async ({ app, page }) => {
      for (const [address, last] of Object.entries({
        course: "main a",
        "lesson/five-minutes": "figure[data-ready=true]",
        write: "main h1",
        "write/new": ".katex",
        mark: "main h1",
        [sheetFragment(SHEET).slice(1)]: ".lesson-exercise",
        [sheetFragment(SHEET, "print").slice(1)]: ".katex",
        [sheetFragment(frozen("hand-in-1.rmdp-hand-in"), "hand-in").slice(1)]: ".hand-in-answers",
        "sheet/cut-off": "main [role=alert]",
      })) {
        await page.goto(`./#${address}`);
        await expect(page.locator(last).first()).toBeAttached();
        await expectAccessibleOnceDrawn(app);
      }
    });
  });
}
