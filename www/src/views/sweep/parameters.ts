import type { ModelSummary, SweepParameter } from "rmdp";
import { rangeAround, tidy } from "../../ui/scales";

/** A number that can be swept. */
export interface Parameter {
  /** Tells it from the others, in a link too. */
  id: string;
  title: string;
  parameter: SweepParameter;
  /** Its value in the run on screen. */
  current: number;
  isWhole: boolean;
  /** The range to sweep unless the user gives one. */
  range: [number, number];
}

const DEFAULT_KIND = "l1";

/** The likeliest to be wanted comes first. `current` is the radius in use. */
export function parametersOf(model: ModelSummary, kindInUse: string | undefined, current: number): Parameter[] {
  const constants = model.constants.flatMap(({ name, value, isBoolean, isInteger }): Parameter[] => {
    if (isBoolean || value === undefined) return [];
    const range = rangeAround(value, isInteger);
    return [
      { id: `const ${name}`, title: name, parameter: { constant: name }, current: value, isWhole: isInteger, range },
    ];
  });
  // Whole numbers tend to be sizes, which are the least interesting and the most costly to sweep.
  constants.sort((a, b) => Number(a.isWhole) - Number(b.isWhole));
  if (!model.hasExactDistributions && !kindInUse?.startsWith("any-")) return constants;
  const kind = kindInUse ?? DEFAULT_KIND;
  const name = kind.replace(/^(any|s)-|.*,/, "");
  const radius: Parameter = {
    id: "radius",
    title: `${name.replace("inf", "∞").replace(/^(l|kl)(?=\d|∞|$)/, (norm) => norm.toUpperCase())} radius`,
    parameter: { radius: kind },
    current,
    isWhole: false,
    range: [0, current > 0.4 && current <= 1 ? 1 : Math.max(0.5, tidy(2 * current))],
  };
  return kindInUse ? [radius, ...constants] : [...constants, radius];
}
