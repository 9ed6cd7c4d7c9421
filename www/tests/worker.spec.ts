import { expect, test } from "./support/fixture";
import { ENDLESS, GAMBLE, LINE, RETRY, withN } from "./support/models";
import { warmedUp, watchWarmUps } from "./support/warmUp";

async function solverOf(page) {
  // A worker for requests aside comes and goes by itself, so it may be gone before it answers.
  const workers = page.workers();
  const names = await Promise.all(workers.map((worker) => worker.evaluate(() => self.name).catch(() => "")));
  return workers[names.indexOf("solver")];
}

/** Replaces the solver's worker by one that runs `script` as soon as it has its wasm `memory`. */
async function restartSolver(page, script) {
  await page.context().route(/worker-.*\.js$/, async (route) => {
    const response = await route.fetch();
    const hook = `const instantiate = WebAssembly.instantiateStreaming;
      WebAssembly.instantiateStreaming = async (...given) => {
        const made = await instantiate(...given);
        const { memory } = made.instance.exports;
        if (self.name === "solver") ${script};
        return made;
      };`;
    await route.fulfill({ response, body: hook + (await response.text()) });
  });
  await (await solverOf(page)).evaluate(() => void setTimeout(() => self.close()));
  await expect(page.getByRole("alert")).toBeVisible();
}

// The service worker would answer before the test can hand out a changed script.
test.use({ serviceWorkers: "block" });

test.beforeEach(({ app }) => app.goto());

test("a killed worker is replaced, and the text is kept", async ({ app, page }) => {
  await app.openFiles({ "gamble.rmdp": GAMBLE });
  await app.setQuery('Pmaxmin=? [F "won"]');
  await (await solverOf(page)).evaluate(() => void setTimeout(() => self.close()));
  await expect(page.getByRole("alert")).toContainText("a new one was started");
  await app.expectValue(0.4);
  await expect(app.editor).toContainText("state play");
  await app.press("Reset");
  expect(await app.step()).toBe(0);
});

test("running out of memory is explained, and the page works on", async ({ app, page }) => {
  // Warming up would be the first to run out.
  await watchWarmUps(page, true);
  await page.reload();
  await app.settled();
  await app.openFiles({ "line.prism": LINE });
  // The solver's memory is found as the next worker starts, and filled to just under the most that wasm can address.
  await app.field("N").fill("2");
  await app.expectValue(4);
  await restartSolver(page, "memory.grow(65536 - 200 - memory.buffer.byteLength / 65536)");
  await app.field("N").fill("3000000");
  await expect(app.result).toContainText(/ran out of memory.*rmdp solve/);
  await expect(app.editor).toContainText("module line");
  await app.field("N").fill("3");
  await app.expectValue(6);
});

test("the memory that is shown includes what came after the run", async ({ app, page }) => {
  await app.openFiles({ "line.prism": withN(LINE, 2) });
  await app.expectValue(4);
  await restartSolver(page, "self.memory = memory");
  await app.setModel(withN(LINE, 300_000));
  await app.expectValue(600_000);
  // The policy and the pictures are asked for once the run has ended.
  await expect(page.locator(".state").first()).toBeVisible();
  const solver = await solverOf(page);
  const unseen = async () =>
    (await solver.evaluate(() => self.memory.buffer.byteLength)) - (await app.figure("memory-bytes"));
  await expect.poll(unseen).toBe(0);
});

test("the solver warms up at rest, and leaves the run on screen alone", async ({ app, page }) => {
  await watchWarmUps(page);
  await page.reload();
  await app.settled();
  const [states, step, bounds] = [await app.figure("states"), await app.step(), await app.bounds()];
  await warmedUp(page);
  await app.press("Back");
  await app.press("Step");
  expect([await app.figure("states"), await app.step(), await app.bounds()]).toEqual([states, step, bounds]);
});

async function startEndlessBuild(app) {
  await app.page
    .locator("input[type=file]")
    .setInputFiles({ name: "endless.prism", mimeType: "text/plain", buffer: Buffer.from(ENDLESS) });
  await expect(app.result).toContainText(/Building the model: [\d,]+ states/);
}

test("a huge build shows its progress, and can be cancelled", async ({ app }) => {
  await startEndlessBuild(app);
  await app.press("Cancel");
  await expect(app.result).toContainText("Cancelled");
  await expect(app.editor).toContainText("module counter");
  await app.setModel(withN(LINE, 3));
  await app.expectValue(6);
});

test("a new query, set or algorithm does not build the model again", async ({ app, page }) => {
  await app.openFiles({ "retry.rmdp": RETRY });
  const solver = await solverOf(page);
  await solver.evaluate(() => {
    self.asked = [];
    self.addEventListener("message", ({ data }) => self.asked.push(data.name));
  });
  await app.setQuery("Rmaxmin=? [C]");
  await app.field("Uncertainty").selectOption("linf");
  await app.field("Algorithm").selectOption("optimistic");
  await app.expectValue(1 / 0.3);
  expect(await solver.evaluate(() => self.asked)).not.toContain("build");
  await app.setModel(RETRY.replace("reward 1", "reward 3"));
  await app.expectValue(10);
  expect(await solver.evaluate(() => self.asked)).toContain("build");
});

test("an edit overtakes a build that is under way", async ({ app }) => {
  await startEndlessBuild(app);
  await app.setModel(withN(LINE, 7));
  await app.expectValue(14);
  expect(await app.figure("states")).toBe(8);
});

test("a solver that cannot be loaded says so, and is tried again", async ({ app, page }) => {
  await page.context().route(/\.wasm/, (route) => route.abort(), { times: 1 });
  await page.reload();
  await expect(app.result).toContainText("The solver failed");
  await app.press("Try again");
  await expect(app.result).toHaveAttribute("data-status", "converged");
});
