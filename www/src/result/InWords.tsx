import type { JSX } from "preact";
import type { Frame, ModelSummary } from "rmdp";
import { model, run } from "../state/run";
import { useReply } from "../state/useReply";
import { WithCode } from "../ui/ProblemText";
import { settledValue, Value } from "./Interval";
import { severalStarts } from "./start";

/** A policy costs a few sweeps, which is too much for a caption on a larger model. */
const MAX_TRANSITIONS = 200_000;

function FirstMove({ initial }: { initial: number }): JSX.Element | null {
  const { value: update } = useReply("bellmanUpdate", { state: initial, side: "lower" }, "run");
  const { value: [report] = [] } = useReply("states", { first: initial, count: 1, policy: true }, "run");
  if (!report?.action || (update?.actions.length ?? 0) < 2) return null;
  return (
    <>
      , the best first move is {report.drawn && "to draw "}
      <b class="first-move">{report.action}</b>
    </>
  );
}

function Start({ model, frame }: { model: ModelSummary; frame: Frame }): JSX.Element {
  if (severalStarts.value) return <>From {severalStarts.value}</>;
  return (
    <>
      Starting at <b>{run.value?.initialName}</b>
      {frame.status === "converged" && model.transitions <= MAX_TRANSITIONS && <FirstMove initial={model.initial} />}
    </>
  );
}

/** The answer as a sentence. */
export function InWords({ frame }: { frame: Frame }): JSX.Element {
  const words = run.value?.words ?? "Value";
  const quantity = words.charAt(0).toLowerCase() + words.slice(1) + (words.includes(",") ? "," : "");
  return (
    <>
      <p class="answer-move">{model.value && <Start model={model.value} frame={frame} />}</p>
      <p class="answer-sentence">
        The{" "}
        <span class="answer-quantity">
          <WithCode text={quantity} />
        </span>{" "}
        {settledValue(frame) === undefined ? "lies in" : "is"} <Value frame={frame} />
      </p>
    </>
  );
}
