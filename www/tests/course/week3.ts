import { expect } from "../support/fixture";
import type { Reader } from "../support/lesson";

export const WEEK_3: Record<string, (reader: Reader) => Promise<void>> = {
  async patrols(reader) {
    await reader.figure("memory", async (figure) => {
      const line = figure.page.locator(".walk-line p");
      await figure.button("Hold").click();
      await expect(figure.button("Go on")).toBeVisible();
      const moves = await line.getAttribute("data-moves");
      await figure.button("One move").click();
      await expect(line).not.toHaveAttribute("data-moves", moves);
      for (const [memory, turn] of Object.entries({ q0: "left", q1: "right" })) {
        const option = (name: string) => figure.page.getByRole("option", { name: new RegExp(`^${name}`) });
        await option("hall").click();
        await option(memory).click();
        await expect(option(`hall.*policy: ${turn}`)).toBeAttached();
      }
    });
    await reader.figure("ditch", async (figure) => {
      reader.says({ "with the probability 0.8": await figure.value() });
      await figure.page.getByRole("option", { name: /^q1/ }).click();
      await expect(figure.page.getByText("With the memory q1")).toBeVisible();
      await figure.slide("slip", 0.25);
      await expect.poll(() => figure.value()).toBeCloseTo(0.5);
    });
    reader.says({ "at least 0.6": reader.value("once"), "wins with 0.7": reader.value("gamble") });
    expect(reader.value("gamble", { query: "Pmaxmin=? [F house]" })).toBe(0);
    await reader.answer("stairs", "0.99", "0");
    await reader.answer("once", "commute", "move");
    await reader.answer("door", ["[0, 0.9]", "[0, 0.8]"], ["[0, 0.9]", "[0.000001, 0.9]"]);
    await reader.answer("gamble", "0", "0.7");
  },

  async "toss-a-coin"(reader) {
    await reader.figure("roads", async (figure) => {
      reader.says({ "0.2 / 2 = 0.7": await figure.value() });
      await expect(figure.page.locator(".chance")).toHaveText(["50%", "50%"]);
      await figure.slide("band", 0.4);
      await expect.poll(() => figure.value()).toBeCloseTo(0.6);
    });
    await reader.figure("deals", async (figure) => {
      reader.says({ "the level is 4": await figure.value() });
      await figure.slide("budget", 0.15);
      await expect.poll(() => figure.value()).toBeCloseTo(4.5);
      await figure.slide("budget", 0.1);
      await expect(figure.page.getByText("No draw does better here")).toBeVisible();
    });
    reader.says({ "pushed down to 4.5": reader.value("deals", { replace: ["= 0.3", "= 0.15"] }) });
    await reader.figure("machine", async (figure) => {
      const shared = await figure.value();
      await expect(figure.page.locator(".chance")).toHaveCount(2);
      await figure.field("Uncertainty").selectOption({ label: "L1 ball" });
      await expect.poll(() => figure.value()).toBeGreaterThan(shared + 0.1);
    });
    reader.assumes("0.05");
    await reader.answer("four", "0.6", "0.75");
    await reader.answer("level", "4", "6");
    await reader.answer("sure", "safe", "bold");
  },
};
