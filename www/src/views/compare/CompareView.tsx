import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Comparison, Environment, PolicyKind } from "rmdp";
import { differing } from "../../state/marks";
import { ownPolicy } from "../../state/pins";
import { useAnalysis } from "../../state/useAnalysis";
import { Enclosed } from "../../ui/Enclosed";
import { count } from "../../ui/numbers";
import { ModelPicture } from "../study/ModelPicture";
import { StateLink } from "../study/StateLink";
import { ENVIRONMENTS, POLICIES } from "../study/titles";
import { Waiting } from "../study/Waiting";

const COLUMNS: Environment[] = ["worst", "nominal", "best"];
/** Where no policy does better than this one. */
const MADE_FOR: Partial<Record<PolicyKind, Environment>> = { robust: "worst", nominal: "nominal" };

function Values({ found }: { found: Comparison }): JSX.Element {
  return (
    <table class="study-table" aria-label="Policies">
      <thead>
        <tr>
          <td />
          {COLUMNS.map((environment) => (
            <th key={environment} scope="col" title={ENVIRONMENTS[environment].hint}>
              {ENVIRONMENTS[environment].title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {found.policies.map((row) => (
          <tr key={row.policy}>
            <th scope="row" title={POLICIES[row.policy].hint}>
              {POLICIES[row.policy].title} policy
            </th>
            {COLUMNS.map((environment) => (
              <td key={environment} class={MADE_FOR[row.policy] === environment ? "is-optimal" : undefined}>
                <Enclosed value={row[environment]} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Differences({ found: { listed, differing } }: { found: Comparison }): JSX.Element {
  const unlisted = differing.length - listed.length;
  return (
    <div class="study-text">
      <ul class="bare-list" aria-label="Differences">
        {listed.map(({ robust, isDrawn, nominal, stepsLeft }) => (
          <li key={robust.state}>
            <span aria-hidden="true">≠ </span>In <StateLink at={robust} />
            {stepsLeft !== undefined && ` with ${count(stepsLeft, "step")} left`}, robust {isDrawn && "at times "}takes{" "}
            <b>{robust.action}</b> and nominal <b>{nominal}</b>.
          </li>
        ))}
        {unlisted > 0 && <li>And in {count(unlisted, "more state")}.</li>}
      </ul>
    </div>
  );
}

/** The robust and the nominal policy in each environment, and where they act differently. */
export function CompareView(): JSX.Element {
  const outcome = useAnalysis({ kind: "comparison", ...ownPolicy.value });
  const { found, isBusy } = outcome;
  useEffect(() => {
    if (!isBusy) differing.value = new Set(found?.differing);
  }, [found, isBusy]);
  return (
    <div class="study stack scrolling">
      <Waiting outcome={outcome} doing="Comparing the policies" />
      {found && (
        <div class="study-text" aria-busy={isBusy}>
          <Values found={found} />
          <p>
            {found.verdict} {found.differing.length > 0 && `They differ in ${count(found.differing.length, "state")}.`}
          </p>
        </div>
      )}
      {found && <ModelPicture />}
      {found && found.listed.length > 0 && <Differences found={found} />}
    </div>
  );
}
