import { expect } from "../support/fixture";
import type { Reader } from "../support/lesson";

// A script for each lesson of the second week.

function choose(all: number, some: number): number {
  return some === 0 ? 1 : (choose(all - 1, some - 1) * all) / some;
}

export const WEEK_2: Record<string, (reader: Reader) => Promise<void>> = {
  async "environments-move"(reader) {
    await reader.figure("drag", async (figure) => {
      await figure.page.locator("svg.can-play").click();
      await expect(figure.page.locator(".own-verdict")).toContainText("The environment gets lower: 0.55");
      await figure.field("Your pick for wade: lost").press("End");
      await figure.field("Your pick for wade: home").press("Home");
    });
    await reader.figure("shapes", async (figure) => {
      reader.says({ "from 0.65 to 0.55": await figure.value() });
      await figure.field("Uncertainty").selectOption("l2");
      await figure.slide("Doubt", 0);
      reader.says({ "falls from 0.65": await figure.value() });
    });
    reader.says({ "cannot get below 0.55": reader.value("drag"), "It moves 0.25": 0.5 / 2 });
    await reader.answer("pour", "2.8", "4.6");
    await reader.answer("help", "0.55", "0.8");
    await reader.answer("ball", "0.15", "0.4");
  },

  async "why-robust"(reader) {
    await reader.figure("roads", async (figure) => {
      const [promised, careful, , exposed, hoped] = await figure.enclosed();
      reader.says({
        "still gets 0.75": promised,
        "robust policy gets 0.8": careful,
        "nominal policy gets 0.6": exposed,
        "a chance of 0.9": hoped,
        "That loss of 0.1": hoped - careful,
        "That 0.15": promised - exposed,
      });
      await figure.slide("doubt", 0.1);
    });
    await reader.figure("cliff", async (figure) => {
      const [promised, careful, , exposed, hoped] = await figure.enclosed();
      reader.says({
        "expects to need 8.9": hoped,
        "then takes 35.9": exposed,
        "It needs 9.6": careful,
        "at most 15.4": promised,
        "the cliff to 0.11": 0.01 + 0.2 / 2,
      });
      await figure.slide("Doubt", 0);
    });
    await reader.figure("radii", async (figure) => {
      await expect(figure.page.locator(".figure-sweep")).toContainText(/0\.053[56]|0\.054/);
      await figure.slide("Doubt", 0.3);
    });
    reader.says({
      "near 0.054": (0.8 - Math.sqrt(0.8 ** 2 - 4 * (0.81 - 0.77))) / 2,
      "with probability 0.89": reader.value("edge", { state: "third" }),
    });
    await reader.answer("agree", ["0.3", "0.15"], ["0.3", "0.1"]);
    await reader.answer("edge", "0.97", "0.705");
    await reader.answer("savings", "0.2", "0.3");
  },

  async "sets-from-data"(reader) {
    await reader.figure("clinic", async (figure) => {
      const guarantee = await figure.value();
      reader.says({ "range starts at 0.68": guarantee, "the drug's 0.683": guarantee });
      await figure.field("Confidence").press("End");
      await expect.poll(() => figure.value()).toBeLessThan(0.65);
    });
    await reader.figure("more", async (figure) => {
      reader.says({ "would guarantee 0.92": (await figure.enclosed())[1] });
      await figure.field("Confidence").press("Home");
    });
    const herb = (trials) => reader.value("twelve", { replace: ["well,12", `well,${trials}`] });
    const drug = (trials) =>
      reader.value("clinic", { replace: ["80\nill,drug,worse,20", `${0.8 * trials}\nill,drug,worse,${0.2 * trials}`] });
    reader.says({
      "\\approx 0.43": herb(6),
      "herb guarantees 0.677": herb(13),
      "it guarantees 0.696": herb(14),
      "drug would guarantee about 0.75": drug(400),
      "1,600 about 0.77": drug(1600),
      "frequency is 0.8": 80 / 100,
      "with 1,600": 4 * 400,
      "0.9 0.53": 0.9 ** 6,
      "0.7 0.12": 0.7 ** 6,
      "0.5 0.016": 0.5 ** 6,
      "0.3 0.0007": 0.3 ** 6,
      "are 1, 0.9": 180 / 200,
      "0.9 and 0.75": 1500 / 2000,
      "200 and 2,000": 1500 + 500,
    });
    reader.assumes("0.7", "0.5", "0.3", "0.05");
    await reader.answer("twelve", "1", "0.655");
    await reader.answer("enough", ["well,6", "well,13"], ["well,6", "well,14"]);
    await reader.answer("suppliers", "new", "known");
  },

  async "changing-supports"(reader) {
    await reader.figure("blocked", async (figure) => {
      reader.says({ "worth only 0.5": await figure.value() });
      await figure.slide("least", 0.01);
      reader.says({ "jumps to 0.8": await figure.value() });
    });
    reader.says({ "jumps to 0.8": reader.value("blocked", { constants: { least: 0.01 } }) });
    await reader.figure("game", (figure) => figure.slide("low", 0));
    await reader.figure("deflate", async (figure) => {
      await figure.press("Step");
      await expect(figure.currentLine).toContainText(/best exit.*≈ 0\.5/);
      await figure.field("Treat end components").uncheck();
      await expect(figure.page.locator(".pseudocode")).toContainText("U′(west) = 1");
    });
    reader.says({ "10 252": choose(10, 5), "20 184,756": choose(20, 10), "set has 20": choose(6, 3) });
    await reader.answer("three", "0.9", "0.6");
    await reader.answer("corner", "3.5", "2");
    await reader.answer("stay", "row", "steps");
  },

  async "long-run"(reader) {
    await reader.figure("gain", async (figure) => {
      reader.says({ "have the gain 7": await figure.value() });
      await figure.slide("cost", 30);
      reader.says({ "limping earns 4": await figure.value() });
    });
    await reader.figure("bounds", async (figure) => {
      await figure.press("Step");
      await figure.press("Step");
      expect((await figure.bounds()).lower).toBeCloseTo(4);
      await figure.press("Run");
      reader.says({ "close around 7": await figure.value() });
    });
    const total = (days, state) => reader.value("gain", { query: `Rmaxmin=? [C<=${days}]`, state });
    for (const days of [1, 2, 3, 10, 11]) {
      const [good, flat] = [total(days, "good"), total(days, "flat")];
      const row = [good, flat, good - flat].map((value) => Number(value.toFixed(2)));
      row.forEach((_, column) => {
        reader.says({ [[days, ...row.slice(0, column + 1)].join(" ")]: [good, flat, good - flat][column] });
      });
    }
    reader.says({
      "by 8.8": total(2, "good") - total(1, "good"),
      "\\approx 3.33": reader.value("dear", { replace: ["limp reward 4 -> flat", ""] }),
    });
    expect(reader.value("gain", { constants: { cost: 26 }, replace: ["limp reward 4 -> flat", ""] })).toBeCloseTo(4);
    await reader.answer("lucky", "7", "8.36");
    await reader.answer("dear", "mend", "limp");
    await reader.answer("settle", "6", "6.8");
  },
};
