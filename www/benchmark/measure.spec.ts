// The browser's part of scripts/benchmark, which picks one task by its tag and names the job's file in RMDP_JOB.
import { readFileSync, writeFileSync } from "node:fs";
import { action, paper, state } from "../tests/support/drawing";
import { type App, expect, test } from "../tests/support/fixture";
import { warmedUp, watchWarmUps } from "../tests/support/warmUp";

interface Job {
  /** The file to write the measurements to. */
  answer: string;
  examples: string[];
  text: string;
  query: string;
  uncertainty: string;
  /** Whether the model comes before the page has had a moment's rest, as it does from a link. */
  isCold?: boolean;
}

const EDITS_PER_EXAMPLE = 5;
const DRAWN_STATES = 50;
const job: Job = JSON.parse(readFileSync(process.env.RMDP_JOB ?? "", "utf8"));

function answer(measured: object): void {
  writeFileSync(job.answer, JSON.stringify(measured));
}

function median(times: number[]): number {
  return times.toSorted((a, b) => a - b)[times.length >> 1] ?? Number.NaN;
}

/**
 * Opens the model with a mistake, sets the question, and pastes the model last, so that the page builds and solves it
 * exactly once. A text that is no revision of the one before would get a question of its own.
 */
async function prepare(app: App): Promise<() => Promise<void>> {
  await watchWarmUps(app.page, job.isCold);
  await app.goto();
  if (!job.isCold) await warmedUp(app.page);
  await app.openFiles({ "model.prism": `${job.text}\nmodule` });
  const [kind, radius] = job.uncertainty.split(":");
  if (kind && radius) {
    await app.field("Uncertainty").selectOption(kind);
    await app.field("Radius").fill(radius);
  }
  await app.field("Relative").check();
  await app.setQuery(job.query);
  await app.editor.click();
  await app.page.keyboard.press("ControlOrMeta+a");
  return () => app.page.keyboard.insertText(job.text);
}

/** The milliseconds from the event that `act` causes until the page, busy and then idle again, has drawn a frame. */
async function delayOf(app: App, type: string, act: () => Promise<void>): Promise<number> {
  const stopwatch = await app.page.evaluateHandle((type) => {
    let start = Number.NaN;
    addEventListener(type, ({ timeStamp }) => (start = timeStamp), { capture: true, once: true });
    const delay = new Promise<number>((resolve) => {
      const observer = new MutationObserver(() => {
        if (Number.isNaN(start) || !document.querySelector("[data-busy=false]")) return;
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - start));
      });
      observer.observe(document.body, { subtree: true, attributeFilter: ["data-busy"] });
    });
    return { delay };
  }, type);
  await act();
  return stopwatch.evaluate(({ delay }) => delay);
}

test("from text to answer @solve", async ({ app }) => {
  const paste = await prepare(app);
  const tasks = await app.page.evaluateHandle(() => {
    const durations: number[] = [];
    const observer = new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map((task) => task.duration)),
    );
    observer.observe({ type: "longtask" });
    return durations;
  });
  await delayOf(app, "beforeinput", paste);
  // The graph and the table are drawn after the result.
  await app.page.waitForTimeout(500);
  const { lower, upper } = await app.bounds();
  answer({
    status: (await app.result.getAttribute("data-status")) ?? (await app.result.innerText()),
    lower: String(lower),
    upper: String(upper),
    states: await app.figure("states"),
    seconds: { build: await app.figure("build-seconds"), solve: await app.figure("solve-seconds") },
    memory: await app.figure("memory-bytes"),
    longestTask: await tasks.evaluate((durations) => Math.max(0, ...durations)),
  });
});

test("a build shows its progress and stops @cancel", async ({ app }) => {
  await (await prepare(app))();
  // An assertion would poll too seldom to catch a build of a second.
  await app.page.waitForFunction(() =>
    /Building the model: \d/.test(document.querySelector(".result")?.textContent ?? ""),
  );
  const delay = await delayOf(app, "click", () => app.button("Cancel").dispatchEvent("click"));
  await expect(app.result).toContainText("Cancelled");
  answer({ delay });
});

test("from a keystroke to the new result @edit", async ({ app }) => {
  const delays: Record<string, { fromKey: number; fromPause: number }> = {};
  for (const example of job.examples) {
    await app.page.goto("about:blank");
    await app.goto(`#example/${example}`);
    await app.editor.click();
    await app.page.keyboard.press("ControlOrMeta+End");
    // The pause in the typing is over when the page sends the text to its worker.
    const pauses = await app.page.evaluateHandle(() => {
      const [lengths, post] = [[] as number[], Worker.prototype.postMessage];
      let lastKey = Number.NaN;
      addEventListener("keydown", ({ timeStamp }) => (lastKey = timeStamp), { capture: true });
      Worker.prototype.postMessage = function (message) {
        if (message.name === "build") lengths.push(performance.now() - lastKey);
        post.call(this, message);
      };
      return lengths;
    });
    const measured: number[] = [];
    for (let edit = 0; edit < EDITS_PER_EXAMPLE; edit++) {
      await app.page.waitForTimeout(200);
      measured.push(await delayOf(app, "keydown", () => app.page.keyboard.press("Space")));
      await expect(app.result).toHaveAttribute("data-status");
    }
    const waited = await pauses.jsonValue();
    expect(waited).toHaveLength(EDITS_PER_EXAMPLE);
    const afterPause = measured.map((delay, edit) => delay - (waited[edit] ?? Number.NaN));
    delays[example] = { fromKey: median(measured), fromPause: median(afterPause) };
  }
  answer({ delays });
});

/** A ladder with a careful and a bold action on each rung. */
function ladder(states: number): string {
  const rung = (at: number): string => `r${Math.max(0, Math.min(states - 2, at))}`;
  const rungs = Array.from(
    { length: states - 2 },
    (_, at) => `state ${rung(at)}
  step${at} -> ${rung(at + 1)} 0.9, ${rung(at - 1)} 0.1 within l1 0.1
  leap${at} -> ${rung(at + 3)} [0.7, 0.8], ${rung(at)} [0.2, 0.3]`,
  );
  return `label goal: ${rung(states)}\n${rungs.join("\n")}\nstate ${rung(states)}\nstate lost\n`;
}

test("from a gesture to the new bounds @draw", async ({ app, page }) => {
  await app.arrive();
  await app.openFiles({ "ladder.rmdp": ladder(DRAWN_STATES) });
  await app.setQuery('Pmaxmin=? [F "goal"]');
  await page.getByRole("tab", { name: "Draw" }).click();
  await expect(paper(app).locator(".state")).toHaveCount(DRAWN_STATES);
  // Each selects a part and prepares a gesture, which the key that it returns completes.
  const gestures: Record<string, (at: number) => Promise<string>> = {
    async "Add a successor"(at) {
      await action(app, `step${at}`).dispatchEvent("click");
      await paper(app).pressSequentially("alost");
      return "Enter";
    },
    async "Type a distribution"(at) {
      await action(app, `step${at}`).dispatchEvent("click");
      await app.field("Probability of lost").fill("0.8, 0.15, 0.05");
      return "Enter";
    },
    async "Delete an action"(at) {
      await action(app, `leap${at}`).dispatchEvent("click");
      await paper(app).focus();
      return "Delete";
    },
    async "Mark a target"(at) {
      await state(app, `r${at}`).dispatchEvent("click");
      await paper(app).focus();
      return "t";
    },
  };
  const delays: Record<string, number> = {};
  for (const [title, prepare] of Object.entries(gestures)) {
    const measured: number[] = [];
    for (let at = 1; at <= EDITS_PER_EXAMPLE; at++) {
      const key = await prepare(at);
      await app.settled();
      await page.waitForTimeout(200);
      const text = await app.editor.textContent();
      measured.push(await delayOf(app, "keydown", () => page.keyboard.press(key)));
      await expect(app.result).toHaveAttribute("data-status", "converged");
      expect(await app.editor.textContent()).not.toBe(text);
    }
    delays[title] = median(measured);
  }
  answer({ delays });
});
