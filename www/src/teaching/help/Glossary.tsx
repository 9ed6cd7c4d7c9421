import type { JSX } from "preact";
import { WithCode } from "../../ui/ProblemText";
import "./help.css";

export type Entries = [term: string, meaning: string][];

/** Terms beside their meanings. Backticks mark code in both. */
export function Glossary({ entries }: { entries: Entries }): JSX.Element {
  return (
    <dl class="glossary">
      {entries.map(([term, meaning]) => (
        <div key={term}>
          <dt>
            <WithCode text={term} />
          </dt>
          <dd>
            <WithCode text={meaning} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
