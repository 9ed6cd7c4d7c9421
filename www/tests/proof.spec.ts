import { expect, test } from "./support/fixture";

const COIN = `state toss
  flip reward 0.1 -> heads [1/3, 1/2], toss [1/2, 2/3]
  pay reward 1 -> heads
state heads
`;
const GRID = `mdp
module walker
  x : [0..150]; y : [0..150];
  [] x<150 & y<150 -> [0.29,0.31]:(x'=x+1) + [0.19,0.21]:(x'=max(x-1,0)) + 0.3:(y'=y+1) + 0.2:(y'=max(y-1,0));
endmodule
`;

// The service worker would answer before a test can hold a script back.
test.use({ serviceWorkers: "block" });

/** From the next load on, `window.asides` holds the workers for requests aside, and the last request of each. */
function watchAsides(page) {
  return page.addInitScript(() => {
    window.asides = [];
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(url, options);
        if (options.name === "aside") window.asides.push(this);
      }
      postMessage(message) {
        this.asked = message.name;
        super.postMessage(message);
      }
      terminate() {
        this.asked = undefined;
        super.terminate();
      }
    };
  });
}

const asides = (page) => page.evaluate(() => window.asides.map(({ asked }) => asked));

test("a prover that is still loading serves the next model", async ({ app, page }) => {
  let release = () => {};
  const isReleased = new Promise((given) => {
    release = given;
  });
  let loads = 0;
  await page.context().route(/\.wasm/, async (route) => {
    if (++loads > 1) await isReleased;
    await route.continue();
  });
  await watchAsides(page);
  await app.goto();
  await expect.poll(() => loads).toBe(2);
  await app.openFiles({ "coin.rmdp": COIN });
  await app.setQuery('Rminmax=? [F "heads"]');
  release();
  await expect(page.locator("[data-exact]")).toHaveText("exactly 3/10");
  expect(await asides(page)).toEqual(["prove"]);
});

test("a result is shown as a fraction, verified, and its certificate checked again", async ({ app, page }) => {
  await app.goto();
  await app.openFiles({ "coin.rmdp": COIN });
  await app.setQuery('Rminmax=? [F "heads"]');
  await expect(page.locator("[data-exact]")).toHaveText("exactly 3/10");

  const dialog = page.getByRole("dialog", { name: "Verify" });
  const proved = dialog.locator(".proof-value");
  await app.press("Reset");
  await app.press("Step");
  await expect(page.locator("[data-exact]")).toHaveCount(0);
  await app.button("Verify").click();
  const { lower, upper } = await app.bounds();
  await expect(proved).toHaveAttribute("data-lower", String(lower));
  await expect(proved).toHaveAttribute("data-upper", String(upper));
  await app.button("Find the exact value").click();
  await expect(proved).toHaveText("3/10");
  await app.expectAccessible();

  const saving = page.waitForEvent("download");
  await app.button("Download the certificate").click();
  const download = await saving;
  const saved = { [download.suggestedFilename()]: Buffer.concat(await (await download.createReadStream()).toArray()) };
  await page.keyboard.press("Escape");
  await app.openFiles(saved);
  await expect(proved).toHaveText("3/10");
  await page.keyboard.press("Escape");
  await app.setQuery('Rminmin=? [F "heads"]');
  await app.openFiles(saved);
  await expect(dialog).toContainText('The condition "step" fails for the lower bound of state "toss"');
  await page.keyboard.press("Escape");

  await app.setModel(COIN.replace(/heads \[.*/, "heads 0.5, toss 0.5 within kl 0.1"));
  await app.button("Verify").click();
  await expect(dialog).toContainText('but action "flip" of state "toss" has a curved set');
});

test("a long exact run shows its progress, and can be cancelled", async ({ app, page }) => {
  await watchAsides(page);
  await app.goto();
  await app.openFiles({ "grid.prism": GRID });
  await app.setQuery("Pmaxmin=? [F x=150]");
  await app.button("Verify").click();
  await app.button("Find the exact value").click();
  await expect(page.getByRole("dialog")).toContainText("Solving in fractions");
  expect(await asides(page)).toContain("prove");
  await app.button("Cancel").click();
  await expect.poll(() => asides(page)).not.toContain("prove");
  await expect(app.result).toHaveAttribute("data-status", "converged");
});
