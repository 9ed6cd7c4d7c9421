import type { JSX } from "preact";
import type { Enclosure } from "rmdp";
import { concealed } from "../state/modes";
import { givenPolicy, ownPolicy, pins, setPins } from "../state/pins";
import { frame, isFormula, model, refusal, run } from "../state/run";
import { chooseForTable } from "../state/table";
import { useAnalysis } from "../state/useAnalysis";
import { useReply } from "../state/useReply";
import type { Outcome } from "../state/useTask";
import { showTab } from "../state/workspace";
import { Enclosed } from "../ui/Enclosed";
import { count } from "../ui/numbers";
import { ProblemText } from "../ui/ProblemText";
import { sentence } from "../ui/text";
import { truthWord } from "./Judgement";
import { hasSeveralValues } from "./start";
import "./beside.css";

const ROUTES = [
  { title: "Policy", panel: "states", tab: "all", hint: "What to do in each state" },
  { title: "Compare", panel: "views", tab: "compare", hint: "What caution gains and costs" },
  { title: "Simulate", panel: "views", tab: "simulate", hint: "Watch the policy walk" },
  { title: "Why the gap?", panel: "views", tab: "data", hint: "And where more data would help" },
];

function pending({ refusal }: Outcome<unknown>): string {
  return refusal ? `no value. ${sentence(refusal)}` : "…";
}

/** What a policy's file has that its value does not count. */
function PassedOver({ text }: { text: string }): JSX.Element | null {
  const message = useReply("describePolicy", text, "run").value?.warnings.join(" ");
  if (!message) return null;
  return (
    <span class="beside-warning warning">
      <ProblemText problem={{ message }} />
    </span>
  );
}

function Pinned(): JSX.Element {
  const outcome = useAnalysis({ kind: "pinned", ...ownPolicy.value });
  const [{ found, isBusy }, given] = [outcome, givenPolicy.value];
  const idle = found && !isBusy ? pins.value.length - found.applied : 0;
  const from = hasSeveralValues.value && !isFormula.value ? `, from ${run.value?.initialName}` : "";
  const value = found?.value;
  const earned = value && (run.value?.verdict?.isTruth ? <b>{truthWord(value)}</b> : <Enclosed value={value} />);
  return (
    <div class="beside-line beside-pinned row-wrapping">
      <p aria-busy={isBusy} aria-live="polite">
        With {given ? given.name : `your ${count(pins.value.length, "pin")}`}
        {from}: {earned ?? pending(outcome)}
        {idle > 0 && <span class="muted"> ({idle} not in this model)</span>}
        {given && <PassedOver text={given.text} />}
      </p>
      <button type="button" onClick={() => setPins([])}>
        {given ? "Put it away" : "Unpin all"}
      </button>
    </div>
  );
}

/** Whether the result is less than half the nominal value, or more than twice it. */
function isFarFrom({ lower: nominal }: Enclosure): boolean {
  const { lower, status } = frame.value ?? {};
  if (lower === undefined || status !== "converged" || model.value?.hasExactDistributions) return false;
  return Math.abs(lower - nominal) > Math.max(Math.abs(lower), Math.abs(nominal), 1e-3) / 2;
}

function Nominal(): JSX.Element {
  const outcome = useAnalysis({ kind: "nominal" }, frame.value?.status !== "running");
  const { found, isBusy } = outcome;
  return (
    <p class="beside-nominal" aria-busy={isBusy}>
      If the observed frequencies were exact: {found ? <Enclosed value={found} /> : pending(outcome)}
      {found && !isBusy && isFarFrom(found) && (
        <span class="beside-warning warning">
          So wide a gap says that this data rules out little, and not that the extreme case is likely.
        </span>
      )}
    </p>
  );
}

/** Where the result counts on there being no other outcome than was seen. */
function Leaning(): JSX.Element | null {
  const { found: message, isBusy } = useAnalysis({ kind: "leaning" }, frame.value?.status !== "running");
  if (!message || isBusy) return null;
  return (
    <div class="beside-line beside-leaning row-wrapping" role="status">
      <span class="beside-warning warning">
        <ProblemText problem={{ message }} />
      </span>
      <button type="button" onClick={() => chooseForTable({ support: "unseen" })}>
        Allow for unseen outcomes
      </button>
    </div>
  );
}

function follow({ panel, tab }: (typeof ROUTES)[number]): void {
  showTab(panel, tab);
  // On a phone the panel is further down. It may also be out of sight for good, and then the graph shows the policy.
  const area = document.querySelector(`.area-${panel}`);
  if (!area) showTab("views", "graph");
  const shown = area ?? document.querySelector(".area-views");
  shown?.scrollIntoView({ block: "nearest" });
  requestAnimationFrame(() => shown?.querySelector<HTMLElement>("[role=tab][aria-selected=true]")?.focus());
}

/** The values that stand beside the optimum: that of the user's policy, and for observations the nominal one. */
export function Beside({ withRoutes = false }: { withRoutes?: boolean }): JSX.Element | null {
  const isObserved = run.value?.guarantee !== undefined;
  const isLearnt = isObserved && !isFormula.value;
  const hasPolicy = givenPolicy.value !== null || (pins.value.length > 0 && !isFormula.value);
  if (concealed.value || refusal.value || !run.value || !(isObserved || hasPolicy)) return null;
  return (
    <div class="beside">
      {isObserved && <Leaning />}
      {hasPolicy && <Pinned />}
      {isLearnt && <Nominal />}
      {isLearnt && withRoutes && (
        <nav class="beside-line row-wrapping" aria-label="Next steps">
          {ROUTES.map((route) => (
            <button key={route.tab} type="button" title={route.hint} onClick={() => follow(route)}>
              {route.title}
            </button>
          ))}
        </nav>
      )}
    </div>
  );
}
