import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import type { Frame } from "rmdp";
import { cancel, tryAgain } from "../state/engine";
import { concealed } from "../state/modes";
import { activity, frame, memoryBytes, model, outline, refusal, run, running } from "../state/run";
import { isWishOpen } from "../state/table";
import { isBlank, workspace } from "../state/workspace";
import { count, formatNumber } from "../ui/numbers";
import { Interval, settledValue, Value } from "./Interval";
import { InWords } from "./InWords";
import { Judgement, truthWord } from "./Judgement";
import { Remark } from "./Remark";
import { severalStarts } from "./start";
import { Working } from "./Working";
import "./result.css";

/** Work that ends sooner than this is not worth a flash of progress. */
const PATIENCE_MILLISECONDS = 250;

function Verdict({ frame }: { frame: Frame }): JSX.Element {
  const { status, explanation, lower, upper } = frame;
  const { epsilon, relative, treatEndComponents } = workspace.value;
  // Of the system behind observations, the truth is known only with a confidence.
  const value = model.value?.table?.guarantee ? "the value of the learnt model" : "the true value";
  if (status === "running") {
    const progress = running.value ? ", and still closing." : ". The run is paused.";
    return <p class="verdict">{`Guaranteed to hold ${value}${progress}`}</p>;
  }
  if (status === "no-guarantee") return <Remark isGood={false}>Stopped early: only the interval is guaranteed.</Remark>;
  if (status !== "converged") {
    const cause =
      status === "stalled" && !treatEndComponents ? "Stuck, since end components are not treated." : explanation;
    return <Remark isGood={false}>{`${cause} The interval still holds ${value}.`}</Remark>;
  }
  if (lower === upper) return <Remark isGood>Converged: the bounds on {value} meet.</Remark>;
  if (settledValue(frame) === undefined) {
    const precision = formatNumber(epsilon) + (relative ? " relative" : "");
    return (
      <Remark isGood>
        Converged, within {precision}. Guaranteed to hold {value}.
      </Remark>
    );
  }
  return (
    <Remark isGood>
      Converged: {value} is proved to lie in <Interval frame={frame} />
    </Remark>
  );
}

function Estimate({ frame: { estimate } }: { frame: Frame }): JSX.Element | null {
  if (estimate === undefined) return null;
  return <span class="estimate">estimate ≈ {formatNumber(estimate, 6)}, no guarantee</span>;
}

function InFigures({ frame }: { frame: Frame }): JSX.Element {
  return (
    <>
      <p class="result-heading small-print">
        <span class="clipped">Value of {severalStarts.value ?? <b>{run.value?.initialName}</b>}</span>
        <Estimate frame={frame} />
      </p>
      <p class="result-value">
        <Value frame={frame} />
      </p>
    </>
  );
}

function Answer({ frame, inWords }: { frame: Frame; inWords: boolean }): JSX.Element {
  const guarantee = run.value?.guarantee;
  const verdict = run.value?.verdict;
  return (
    <>
      {verdict ? (
        <Judgement verdict={verdict} />
      ) : (
        <>
          {inWords ? <InWords frame={frame} /> : <InFigures frame={frame} />}
          {inWords && <Estimate frame={frame} />}
          <Verdict frame={frame} />
        </>
      )}
      {guarantee && <p class="verdict">{guarantee}</p>}
    </>
  );
}

function Progress(): JSX.Element {
  const now = activity.value;
  const found = now.is === "building" && now.states > 0 ? `: ${count(now.states, "state")}` : "…";
  const share = now.is === "building" && now.share ? ` (${Math.floor(100 * now.share)}%)` : "";
  const work = now.is === "analysing" ? "Analysing the graph…" : `Building the model${found}${share}`;
  const doing = memoryBytes.value === 0 ? "Loading the solver…" : work;
  return <Working doing={doing} share={now.is === "building" && now.share} onCancel={cancel} />;
}

function Halted({ reason }: { reason: string }): JSX.Element {
  return (
    <div class="result-message row">
      <p>{reason}</p>
      <button type="button" onClick={tryAgain}>
        Try again
      </button>
    </div>
  );
}

function whyNoResult(refused: "model" | "question"): string {
  if (isWishOpen.value) return "No result yet: the table does not say what is good. Choose below, or write a query.";
  if (refused === "question") return "No result: see the message beside the query.";
  const { constants } = workspace.value;
  if (isBlank.value) return "No result yet: draw a model, or write one.";
  const open = outline.value?.constants.find(({ name, definition }) => definition === undefined && !constants[name]);
  return open
    ? `No result yet: give ${open.name} a value, under the model.`
    : "No result: see the problems under the model.";
}

/** The value of the initial state, as a figure or `inWords`. */
export function Result({ inWords = false }: { inWords?: boolean }): JSX.Element {
  const isWorking = useComputed(() => ["building", "analysing"].includes(activity.value.is));
  const isSlow = useSignal(false);
  useSignalEffect(() => {
    isSlow.value = false;
    if (!isWorking.value) return;
    const timer = setTimeout(() => {
      isSlow.value = true;
    }, PATIENCE_MILLISECONDS);
    return () => clearTimeout(timer);
  });

  const [now, refused] = [activity.value, refusal.value];
  const shown = isSlow.value || refused || concealed.value ? null : frame.value;
  const verdict = shown && run.value?.verdict;
  const answer = verdict ?? shown;
  return (
    <div
      class="result"
      role="status"
      aria-label="Result"
      aria-busy={running.value || isWorking.value}
      data-lower={answer?.lower}
      data-upper={answer?.upper}
      data-status={answer?.status}
      data-holds={verdict?.isTruth ? truthWord(verdict) : undefined}
    >
      {shown && <Answer frame={shown} inWords={inWords} />}
      {isSlow.value && <Progress />}
      {now.is === "halted" && <Halted reason={now.reason} />}
      {refused && !isSlow.value && !concealed.value && (
        <p class="result-message muted row">{whyNoResult(refused.of)}</p>
      )}
    </div>
  );
}
