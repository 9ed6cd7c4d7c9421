import type { JSX } from "preact";
import type { AnalysisRequest, Environment, PolicyKind } from "rmdp";
import { hasOwnPolicy, ownPolicy } from "../../state/pins";
import { analyse, useAnalysis } from "../../state/useAnalysis";
import { download } from "../../ui/download";
import { notify } from "../../ui/notices";
import { options, Picker, type Titles } from "../../ui/Select";
import { setting } from "../common/setting";
import { ENVIRONMENTS, POLICIES } from "../study/titles";
import { Waiting } from "../study/Waiting";
import { ManyWalks } from "./ManyWalks";
import { OneWalk } from "./OneWalk";
import "./simulate.css";

const WALKS = {
  "1": { title: "Watch one" },
  "100": { title: "100" },
  "1000": { title: "1,000" },
  "10000": { title: "10,000" },
};
const SEEDS = 2 ** 32;

const chosenWalks = setting("walks");
const chosenPolicy = setting("walker");
const chosenEnvironment = setting("against");
const chosenSeed = setting("seed");

function among<Key extends string>(titles: Titles<Key>, chosen = ""): Key | undefined {
  return Object.hasOwn(titles, chosen) ? (chosen as Key) : undefined;
}

/** What the settings ask for. Where they are silent, the query decides. */
function trial(): Omit<AnalysisRequest, "kind"> & { walks: number; seed: number } {
  const named = among<PolicyKind>(POLICIES, chosenPolicy.get());
  const policy = named === "pinned" && !hasOwnPolicy.value ? undefined : named;
  const seed = Number(chosenSeed.get() ?? 1);
  return {
    ...ownPolicy.value,
    policy,
    environment: policy === "random" ? "nominal" : among<Environment>(ENVIRONMENTS, chosenEnvironment.get()),
    walks: Number(among(WALKS, chosenWalks.get()) ?? 1000),
    seed: Number.isInteger(seed) && seed >= 0 && seed < SEEDS ? seed : 1,
  };
}

function saveLog(): void {
  analyse({ ...trial(), kind: "log" }).then(
    // Without the byte-order mark, Excel misreads names outside ASCII.
    (log) => download("walks.csv", `\uFEFF${log}`),
    (error: Error) => notify(`Nothing was saved: ${error.message}`, { isError: true }),
  );
}

/** A policy meets an environment: once, on the picture of the model, or many times. */
export function SimulateView(): JSX.Element {
  const asked = trial();
  const outcome = useAnalysis({ ...asked, kind: "simulation" });
  const { found, isBusy } = outcome;
  const [policy, against] = [asked.policy ?? found?.policy, asked.environment ?? found?.environment];
  return (
    <div class="study stack scrolling">
      <div class="simulate-bar">
        <Picker
          name="Who walks"
          hint={policy && POLICIES[policy].hint}
          value={policy ?? ""}
          onChoose={chosenPolicy.set}
        >
          {options(POLICIES, (key) => key !== "pinned" || hasOwnPolicy.value)}
        </Picker>
        <Picker
          name="Against"
          hint={against && ENVIRONMENTS[against].hint}
          value={against ?? ""}
          onChoose={chosenEnvironment.set}
        >
          {options(ENVIRONMENTS, (key) => asked.policy !== "random" || key === "nominal")}
        </Picker>
        <Picker name="Walks" value={String(asked.walks)} onChoose={chosenWalks.set}>
          {options(WALKS)}
        </Picker>
        <button type="button" title="Takes the next seed" onClick={() => chosenSeed.set(`${(asked.seed + 1) % SEEDS}`)}>
          Walk again
        </button>
      </div>
      <Waiting outcome={outcome} doing="Walking" />
      {found && asked.walks === 1 && <OneWalk found={found} isBusy={isBusy} />}
      {found && asked.walks === 1 && (asked.policy || asked.environment || found.policy === "pinned") && (
        <p class="study-text small-print">The picture's own policy and numbers are those of the query.</p>
      )}
      {found && asked.walks > 1 && (
        <ManyWalks found={found} isBusy={isBusy}>
          Seed {asked.seed}.{" "}
          <button type="button" class="state-link link-button" onClick={() => chosenWalks.set("1")}>
            Watch the first
          </button>
          {" · "}
          <button type="button" class="state-link link-button" title="A table that opens as a model" onClick={saveLog}>
            Save as a log
          </button>
        </ManyWalks>
      )}
    </div>
  );
}
