import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Frame, Problem, Property, PropertyVerdict } from "rmdp";
import { Interval, settledValue } from "../result/Interval";
import { truthWord } from "../result/Judgement";
import { questionOf } from "../state/engine";
import { built } from "../state/run";
import { useTask } from "../state/useTask";
import { edit, workspace } from "../state/workspace";
import { Dialog } from "../ui/Dialog";
import { Menu, MenuItem } from "../ui/Menu";
import { ProblemText } from "../ui/ProblemText";
import { Refusal, request } from "../worker/client";

/** A finished run, or why there is none. */
type Outcome = Frame | PropertyVerdict | Problem[];

function solve(query: string, signal: AbortSignal): Promise<Outcome> {
  const question = questionOf({ ...workspace.peek(), query });
  return request("solveAside", { question, wantsRun: false }, { signal }).then(
    ({ frame, verdict }) => verdict ?? frame,
    (error: Error) => (error instanceof Refusal ? error.problems : [{ message: error.message }]),
  );
}

function OutcomeCell({ outcome, isNext }: { outcome?: Outcome; isNext: boolean }): JSX.Element {
  if (!outcome) return <td class="muted">{isNext ? "Solving…" : "Waiting"}</td>;
  if (Array.isArray(outcome)) {
    return (
      <td class="muted">
        {outcome.map((problem) => (
          <p key={problem.message}>
            <ProblemText problem={problem} />
          </p>
        ))}
      </td>
    );
  }
  const shortfall = outcome.status !== "converged" && <p class="muted">{outcome.explanation}</p>;
  if ("isTruth" in outcome && outcome.isTruth) {
    return (
      <td>
        <b class="settled">{truthWord(outcome)}</b>
        {shortfall}
      </td>
    );
  }
  const settled = settledValue(outcome);
  return (
    <td>
      {settled && <b class="settled">{settled}</b>}
      {settled && outcome.lower !== outcome.upper && <span class="muted"> in </span>}
      {!(settled && outcome.lower === outcome.upper) && <Interval frame={outcome} />}
      {shortfall}
    </td>
  );
}

/** Solves the properties one after the other, for as long as it is open. */
function AllProperties({ properties, onClose }: { properties: Property[]; onClose: () => void }): JSX.Element {
  const outcomes = useSignal<Outcome[]>([]);
  async function solveAll(signal: AbortSignal): Promise<void> {
    outcomes.value = [];
    for (const { text } of properties) {
      const outcome = await solve(text, signal);
      signal.throwIfAborted();
      outcomes.value = [...outcomes.peek(), outcome];
    }
  }
  useTask(solveAll, [properties]);

  return (
    <Dialog title="All properties" width="56rem" onClose={onClose}>
      <table class="properties">
        <thead>
          <tr>
            <th>Property</th>
            <th>Value</th>
          </tr>
        </thead>
        <tbody>
          {properties.map(({ name, text }, index) => (
            <tr key={`${name} ${text}`}>
              <td>
                {name && <strong>{name}: </strong>}
                <code>{text}</code>
              </td>
              <OutcomeCell outcome={outcomes.value[index]} isNext={index === outcomes.value.length} />
            </tr>
          ))}
        </tbody>
      </table>
    </Dialog>
  );
}

/** The entries of the property files, if any are open. */
export function Properties(): JSX.Element | null {
  const isRunningAll = useSignal(false);
  const setRunningAll = (is: boolean) => () => {
    isRunningAll.value = is;
  };
  const properties = built.value?.properties ?? [];
  if (properties.length === 0) return null;
  return (
    <>
      <Menu label="Properties">
        <MenuItem onSelect={setRunningAll(true)}>Run all {properties.length}</MenuItem>
        {properties.map(({ name, comment, text }) => (
          <MenuItem key={`${name} ${text}`} hint={name ? text : comment} onSelect={() => edit({ query: text })}>
            {name ?? text}
          </MenuItem>
        ))}
      </Menu>
      {isRunningAll.value && <AllProperties properties={properties} onClose={setRunningAll(false)} />}
    </>
  );
}
