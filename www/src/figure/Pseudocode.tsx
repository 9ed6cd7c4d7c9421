import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { EventKind, Frame, Side } from "rmdp";
import { canMove, goTo } from "../state/playback";
import { frame, run } from "../state/run";
import { workspace } from "../state/workspace";
import { formatNumber } from "../ui/numbers";
import { shownBound } from "../views/common/text";
import { has, LISTINGS, type Role, traceOf } from "./listings";

/** After a whole step, the mark rests on the last of these. */
const RESTING: Role[] = ["init", "lower", "upper", "deflate", "return"];

function withSubscripts(text: string): (string | JSX.Element)[] {
  return text.split(/_(.)/).map((piece, index) => (index % 2 ? <sub key={index}>{piece}</sub> : piece));
}

function namesIn({ events }: Frame, ...kinds: EventKind[]): string {
  const { names = [], stateCount = 0 } = events.find(({ kind }) => kinds.includes(kind)) ?? {};
  return names.join(", ") + (stateCount > names.length ? ", …" : "");
}

function equalTo(bound: number, side: Side): string {
  return `= ${shownBound(bound, side)}`.replace("= ≈", "≈ ");
}

/** What a line has just done, in the numbers of the run. */
function noteOn(role: Role, now: Frame): string | undefined {
  const state = run.value?.initialName;
  const [lower, upper] = [equalTo(now.lower, "lower"), equalTo(now.upper, "upper")];
  const deflated = namesIn(now, "deflated", "inflated");
  const notes: Partial<Record<Role, string>> = {
    collapse: has(now, "collapsed") ? `${namesIn(now, "collapsed")} as one` : "there are none",
    init: `L(${state}) ${lower}, U(${state}) ${upper}`,
    test: `gap ${formatNumber(now.lower === now.upper ? 0 : now.upper - now.lower)}`,
    lower: `L′(${state}) ${now.estimate === undefined ? lower : `= ${formatNumber(now.estimate)}`}`,
    // The solver reports the bounds of a whole step, so not those between the update and deflating.
    upper: deflated ? undefined : `U′(${state}) ${upper}`,
    find: deflated ? `found: ${deflated}` : "nothing to lower",
    deflate: `U′(${state}) ${upper}`,
  };
  return notes[role];
}

/** The algorithm. The current line is marked, and the earlier lines of the same step are tinted. */
export function Pseudocode(): JSX.Element | null {
  const [cursor, setCursor] = useState<{ run: unknown; step: number; at: number }>();
  const now = frame.value;
  if (!now) return null;
  const { algorithm, treatEndComponents, tabs } = workspace.value;
  const isDeflating = tabs.listing === "3" || has(now, "deflated", "inflated");
  const { title, lines } = LISTINGS[algorithm === "best-effort" ? 1 : isDeflating ? 3 : 2];
  const isOff = (role: Role) => !treatEndComponents && ["collapse", "fix", "find", "deflate"].includes(role);
  const trace = traceOf(now).filter((role) => !isOff(role) && lines.some((line) => line[1] === role));
  // While the next step is on its way, the mark stays at the end of this one.
  const isWaiting = cursor?.run === run.value && cursor?.step === now.step + 1 && workspace.value.step === cursor.step;
  const isByLine = cursor?.run === run.value && cursor?.step === now.step;
  const at = isWaiting ? trace.length - 1 : isByLine ? cursor.at : trace.findLastIndex((one) => RESTING.includes(one));
  const isOver = at === trace.length - 1 && now.status !== "running";

  function nextLine({ step }: Frame): void {
    if (isOver || !canMove.peek()) return;
    const isLast = at === trace.length - 1;
    setCursor({ run: run.peek(), step: isLast ? step + 1 : step, at: isLast ? 0 : at + 1 });
    if (isLast) goTo(step + 1);
  }

  return (
    <div class="pseudocode">
      <header class="row">
        <h2>{title}</h2>
        <button type="button" class={isOver ? "spent" : undefined} onClick={() => nextLine(now)}>
          Next line
        </button>
      </header>
      <ol class="bare-list">
        {lines.map(([depth, role, text]) => {
          const isDone = trace.slice(0, at + 1).includes(role);
          return (
            <li
              key={role}
              class={isDone ? "is-done" : undefined}
              style={{ "--depth": depth }}
              aria-current={role === trace[at] ? "step" : undefined}
            >
              {isOff(role) ? <s>{text}</s> : <span>{withSubscripts(text)}</span>}
              <em>{isOff(role) ? "switched off" : isDone && noteOn(role, now)}</em>
            </li>
          );
        })}
      </ol>
    </div>
  );
}
