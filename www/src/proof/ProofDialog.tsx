import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Proof, ProofRequest } from "rmdp";
import { Remark } from "../result/Remark";
import { severalStarts } from "../result/start";
import { Working } from "../result/Working";
import { run } from "../state/run";
import { useTask } from "../state/useTask";
import { workspace } from "../state/workspace";
import { Dialog } from "../ui/Dialog";
import { download } from "../ui/download";
import { count, formatBound } from "../ui/numbers";
import { sentence } from "../ui/text";
import type { Progress } from "../worker/requests";
import { prove } from "./prover";
import { proofRequest } from "./request";

const DIGITS = 12;

function close(): void {
  proofRequest.value = null;
}

function Proved({ proof: { lower, upper, exact, states, certificate } }: { proof: Proof }): JSX.Element {
  const subject = severalStarts.value ?? run.value?.initialName;
  const stem = workspace.value.files[0]?.name.replace(/\.[^.]*$/, "") || "model";
  return (
    <>
      <Remark isGood>
        Proved: the value of <code>{workspace.value.query}</code> in {subject} {exact ? "is exactly" : "lies in"}
      </Remark>
      <output class="proof-value" data-lower={lower} data-upper={upper}>
        {exact ?? `[${formatBound(lower, "lower", DIGITS)}, ${formatBound(upper, "upper", DIGITS)}]`}
      </output>
      <p>
        A small checker has tested a lower and an upper bound for {count(states, "state")}, in fractions, against every
        distribution in every set. It takes each number as you wrote it, and trusts nothing that the solver did.
      </p>
      <div class="proof-actions">
        {!exact && (
          <button
            type="button"
            onClick={() => {
              proofRequest.value = { kind: "exact" };
            }}
          >
            Find the exact value
          </button>
        )}
        {certificate && (
          <button type="button" onClick={() => download(`${stem}.certificate`, certificate, "text/plain")}>
            Download the certificate
          </button>
        )}
      </div>
      {certificate && (
        <p class="muted">
          To check it again, drop it on this page, or run <code>rmdp check</code>.
        </p>
      )}
    </>
  );
}

export function ProofDialog({ request }: { request: ProofRequest }): JSX.Element {
  const [progress, onProgress] = useState<Progress<"prove">>();
  const { found, refusal, isBusy } = useTask((signal) => prove(request, { signal, onProgress }), [request]);
  useLayoutEffect(() => onProgress(undefined), [request]);
  const body = useRef<HTMLDivElement>(null);
  // The button that had the focus goes with the stage that it belonged to.
  useLayoutEffect(() => {
    if (!body.current?.closest("dialog")?.querySelector(":focus")) body.current?.focus();
  });
  const doing = sentence(progress?.stage ?? "building the model").replace(/\.$/, "…");
  return (
    <Dialog title="Verify" width="36rem" onClose={close}>
      <div ref={body} class="proof" aria-live="polite" tabIndex={-1}>
        {isBusy && <Working doing={doing} share={progress?.share} onCancel={close} />}
        {!isBusy && found && <Proved proof={found} />}
        {!isBusy && refusal && (
          <Remark isGood={false}>
            {request.kind === "certificate"
              ? "This certificate proves nothing about the model and the query on screen."
              : "This cannot be checked in fractions. The solver's own bounds still hold."}{" "}
            {sentence(refusal.replaceAll("`", '"'))}
          </Remark>
        )}
      </div>
    </Dialog>
  );
}
