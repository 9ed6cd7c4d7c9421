import { computed } from "@preact/signals";
import type { Trace } from "rmdp";
import { frame } from "../state/run";
import { workspace } from "../state/workspace";
import { type Plot, type PlotKind, plotOf } from "./plot";

export const plotKind = computed<PlotKind>(() => (workspace.value.tabs.plot === "gap" ? "gap" : "bounds"));

/** The plot of the open tab. */
export function shownPlot(trace: Trace): Plot {
  const { epsilon, relative } = workspace.peek();
  const hasStoppedUnsafely = frame.value?.status === "no-guarantee" && frame.value.step === trace.steps.at(-1);
  return plotOf(plotKind.value, { trace, epsilon, relative, hasStoppedUnsafely });
}
