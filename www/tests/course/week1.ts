import { expect } from "../support/fixture";
import type { Reader } from "../support/lesson";

// A script for each lesson of the first week.

export const WEEK_1: Record<string, (reader: Reader) => Promise<void>> = {
  async "five-minutes"(reader) {
    await reader.figure("decision", async (figure) => {
      await expect(figure.firstMove).toHaveText("hills");
      reader.says({ "It is 0.81": await figure.value(), "depot and 0.9": reader.value("decision", { state: "pass" }) });
      await figure.slide("river", 0.85);
      await expect(figure.firstMove).toHaveText("river");
    });
    await reader.figure("doubt", async (figure) => {
      await figure.slide("Doubt", 0.1);
      await expect(figure.firstMove).toHaveText("river");
      reader.says({ "can promise 0.67": await figure.value() });
    });
    await reader.figure("tunnel", async (figure) => {
      const paper = figure.page.getByRole("listbox", { name: "Drawing" });
      const part = (name: string) => paper.getByRole("option", { name: new RegExp(`^${name}`) });
      await part("depot").dragTo(part("home"));
      await figure.field("Name of the action").fill("tunnel");
      await figure.field("Name of the action").press("Enter");
      await part("action tunnel").dragTo(part("lost"));
      for (const [chance, best] of Object.entries({ "0.78, 0.22": "tunnel", "0.76, 0.24": "river" })) {
        await figure.field("Probability of home").fill(chance);
        await figure.field("Probability of home").press("Enter");
        await expect(figure.firstMove).toHaveText(best);
      }
    });
    reader.says({
      "= 0.64": reader.value("doubt", { uncertainty: "linf:0.1", constants: { river: 0.5 } }),
      "gets only 0.87": reader.value("friend", { replace: ["hills -> pass 0.9, lost 0.1", ""] }),
      "\\approx 0.054": (0.8 - Math.sqrt(0.8 ** 2 - 4 * (0.81 - 0.77))) / 2,
    });
    await reader.answer("flip", "0.1", "0.054");
    await reader.answer("friend", "0.87", "1");
    await reader.answer("carriers", "drone", "van");
  },

  async chains(reader) {
    await reader.figure("one-walk", async (figure) => {
      await figure.press("Walk again");
      await expect(figure.page.locator("[data-moves]")).toContainText(/payoff is [01]\./);
    });
    await reader.figure("many-walks", async (figure) => {
      const mean = Number(await figure.page.locator("[data-mean]").getAttribute("data-mean"));
      reader.says({ "lands near 0.8": mean });
      await figure.field("Walks").selectOption("10000");
    });
    await reader.figure("policies", async (figure) => {
      reader.says({ "with the value 0.8": await figure.value() });
      await figure.slide("back", 0.1);
      await expect(figure.firstMove).toHaveText("river");
      reader.says({ "has the value 0.7": await figure.value() });
    });
    reader.says({
      "parcel with probability 0.15": reader.value("one-walk", { query: "Pmax=? [F<=2 lost]" }),
      "v = 0.5": reader.value("shot"),
    });
    await reader.answer("serve", "0.3", "0.6");
    await reader.answer("ferry", "3.75", "4");
    await reader.answer("shot", "shoot", "pass");
  },

  async "value-iteration"(reader) {
    const sweep = (maxIterations, state) => reader.value("sweeps", { algorithm: "bounded", maxIterations, state });
    await reader.figure("sweeps", async (figure) => {
      await figure.press("Step");
      await expect(figure.page.locator(".selected-state .winner")).toContainText("0.72");
      await expect(figure.page.locator(".figure-graph .value.lower")).toContainText([/ ≈?0\.5$/, / ≈?0\.8$/]);
      await figure.press("Step");
      await expect(figure.page.locator(".selected-state .winner")).toContainText("0.765");
    });
    reader.says({
      "(\\text{bank}) = 0.5": sweep(1, "bank"),
      "(\\text{stone}) = 0.8": sweep(1, "stone"),
      "the bank has 0.72": sweep(2, "bank"),
      "the stone 0.85": sweep(2, "stone"),
      "about 0.791": reader.value("sweeps"),
      "= 0.729": reader.value("hurry", { query: "Pmax=? [F home]" }),
      "a cost of 0.295": reader.value("grid"),
    });
    await reader.figure("grid", async (figure) => {
      await figure.press("Run");
      await figure.page.getByRole("application").press("ArrowRight");
      await figure.page.getByRole("application").press("ArrowRight");
      await expect(figure.page.locator(".grid-readout")).toContainText(/x=3,y=1.*left/);
      await figure.slide("move", 0.2);
      await expect(figure.page.locator(".grid-readout")).toContainText(/x=3,y=1.*up/);
    });
    await reader.answer("third", "0.72", "0.765");
    await reader.answer("hurry", "hop", "leap");
    await reader.answer("shortcut", ["0.04", "0.066"], ["0.04", "0.1"]);
    reader.says({ "risks 0.2": reader.value("shortcut", { constants: { move: 1 } }) - 3 });
  },

  async "when-to-stop"(reader) {
    const usual = reader.solve("usual", { algorithm: "best-effort", epsilon: 0.001 });
    await reader.figure("usual", async (figure) => {
      await expect(figure.result).toContainText("estimate ≈ 0.451");
      await figure.slide("days", 800);
      await expect(figure.result).toContainText("estimate ≈ 0.000");
    });
    await reader.figure("bounded", async (figure) => {
      const { lower, upper } = await figure.bounds();
      reader.says({ "bounds are about 0.45": lower, "and 0.80": upper, "stops after 254": usual.iterations });
      await figure.press("Run");
      reader.says({ "around 0.69": await figure.value(), "after 1,655": await figure.step() });
    });
    const firstSweep = { algorithm: "bounded", maxIterations: 1 };
    reader.says({
      "off by 0.24": reader.value("usual") - usual.lower,
      "which is 2,500": reader.value("slow") / reader.value("slow", firstSweep),
      "4 parts in 10,000": 4 / (1 - 0.9996),
      "is then 0.45": reader.value("upper", { query: "Pmax=? [F<=2 found]" }),
      "the value, 0.6": reader.value("upper", { query: "Pmax=? [F found]" }),
    });
    await reader.answer("slow", "0.0003", "0.75");
    await reader.answer("upper", "0.8", "0.7");
    await reader.answer("post", "pigeon", "bottle");
  },

  async "end-components"(reader) {
    await reader.figure("stuck", async (figure) => {
      await figure.press("Run");
      await expect(figure.page.locator(".selected-state header")).toContainText(/0\.7[45].*▼ ?1/);
    });
    await reader.figure("algorithm", async (figure) => {
      await expect(figure.currentLine).toContainText("INIT");
      for (const line of ["while", "for each state", "L′(s)", "U′(s)", "L, U ← L′, U′", "while"]) {
        await figure.press("Next line");
        await expect(figure.currentLine).toContainText(line);
      }
      expect(await figure.step()).toBe(1);
      await expect(figure.page.locator(".pseudocode")).toContainText(/L′\(west\) [=≈] 0\.5(?!\d)/);
      await figure.press("Run");
      await expect(figure.currentLine).toContainText("return");
      await figure.field("Treat end components").uncheck();
      await expect(figure.page.locator(".pseudocode")).toContainText("U′(west) = 1");
    });
    reader.says({ "have the value 0.75": reader.value("stuck") });
    await reader.answer("rooms", "0.4", "0.7");
    await reader.answer("tie", "walk", "board");
    await reader.answer("bridge", ["risk = 0", "risk = 0.1"], ["risk = 0", "risk = 0.2"]);
  },
};
