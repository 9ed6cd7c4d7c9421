import type { JSX } from "preact";
import { useReply } from "../state/useReply";
import { showTab } from "../state/workspace";
import { Tabs } from "../ui/Tabs";
import { Convergence } from "./Convergence";
import { type Plot, type PlotKind, STOP_LABEL } from "./plot";
import { plotKind, shownPlot } from "./shownPlot";
import "./lines.css";
import "./plot.css";

const TABS: { id: PlotKind; title: string }[] = [
  { id: "bounds", title: "Bounds" },
  { id: "gap", title: "Gap (log)" },
];

function Legend({ plot }: { plot: Plot }): JSX.Element {
  return (
    <p class="plot-legend">
      {plot.lines.map(({ label, kind }) => (
        <span key={label} class={`line-${kind}`}>
          {label}
        </span>
      ))}
    </p>
  );
}

function describe({ isLogarithmic, steps, stop }: Plot): string {
  const subject = isLogarithmic ? "The gap between the bounds, on a log scale," : "The lower and the upper bound";
  return `${subject} over steps 0 to ${steps.at(-1)}${stop ? `; the estimate is marked “${STOP_LABEL}”` : ""}`;
}

export function PlotPanel(): JSX.Element {
  const { value: trace } = useReply("trace", undefined);
  const plot = trace && shownPlot(trace);
  return (
    <Tabs
      label="Plots"
      tabs={TABS}
      selected={plotKind.value}
      onSelect={(id) => showTab("plot", id)}
      tools={plot && <Legend plot={plot} />}
    >
      {plot && <Convergence plot={plot} description={describe(plot)} />}
      {plot?.note && <p class="plot-note">{plot.note}</p>}
    </Tabs>
  );
}
