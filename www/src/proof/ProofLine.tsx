import type { JSX } from "preact";
import type { Proof } from "rmdp";
import { concealed } from "../state/modes";
import { frame, isFormula, isStandIn, model, outdated, run } from "../state/run";
import { useTask } from "../state/useTask";
import { onDemand } from "../ui/onDemand";
import { prove } from "./prover";
import { proofRequest } from "./request";
import "./proof.css";

/** Up to this size the fraction is sought unasked, after a pause that a moving slider does not leave, and for a while. */
const UNASKED = { transitions: 300, afterMilliseconds: 300, forSeconds: 10 };
/** A longer fraction is shown in the dialog only. */
const LONGEST_SHOWN = 33;

const ProofDialog = onDemand(async () => (await import("./ProofDialog")).ProofDialog);

function useExactValue(isWanted: boolean): string | undefined {
  async function seek(signal: AbortSignal): Promise<Proof> {
    await new Promise((resume) => setTimeout(resume, UNASKED.afterMilliseconds));
    signal.throwIfAborted();
    return prove({ kind: "exact" }, { signal, limitSeconds: UNASKED.forSeconds });
  }
  const { found, isBusy } = useTask(seek, [run.value], isWanted);
  return isWanted && !isBusy ? found?.exact : undefined;
}

/** The value as a fraction, and the way to its proof. */
export function ProofLine(): JSX.Element | null {
  const isShown = !concealed.value && !isFormula.value && !isStandIn.value && frame.value !== null;
  const isSmall = (model.value?.transitions ?? Infinity) <= UNASKED.transitions;
  const exact = useExactValue(isShown && isSmall && !outdated.value && frame.value?.status === "converged");
  if (!isShown) return null;
  return (
    <div class="proof-line row">
      {exact && exact.length <= LONGEST_SHOWN && !exact.endsWith("inf") && (
        <span data-exact={exact}>
          exactly <b>{exact.replace("-", "−")}</b>
        </span>
      )}
      <button
        type="button"
        class="quiet"
        title="Check these bounds in exact arithmetic"
        aria-disabled={outdated.value}
        onClick={() => {
          if (!outdated.peek()) proofRequest.value = { kind: "bounds" };
        }}
      >
        Verify
      </button>
      {proofRequest.value && <ProofDialog request={proofRequest.value} />}
    </div>
  );
}
