import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isProposed } from "../state/engine";
import { concealed } from "../state/modes";
import { refusal, run } from "../state/run";
import { isWishOpen } from "../state/table";
import { edit, field } from "../state/workspace";
import { Icon } from "../ui/Icon";
import { ProblemText, WithCode } from "../ui/ProblemText";
import { ObjectiveControls } from "./ObjectiveControls";
import { Properties } from "./Properties";
import "./controls.css";

const query = field("query");
const uncertainty = field("uncertainty");
const mistake = computed(() =>
  refusal.value?.of === "question" && !isWishOpen.value ? refusal.value.problems[0] : undefined,
);

/** The query in words, or what is wrong with it. */
function Words(): JSX.Element {
  if (isWishOpen.value)
    return (
      <p id="query-words" class="words muted">
        Say what you want, beside the result. Or write a query.
      </p>
    );
  const problem = mistake.value;
  if (!problem) {
    return (
      <p id="query-words" class="words">
        <WithCode text={run.value?.words ?? ""} />
        {run.value?.warnings.map((message) => (
          <span key={message} class="warning">
            <WithCode text={message} />
          </span>
        ))}
      </p>
    );
  }
  return (
    <p id="query-words" class="words words-mistake row">
      <Icon name="warning" />
      <span>
        {problem.place && `Column ${problem.place.column}: `}
        <ProblemText problem={problem} />
      </span>
    </p>
  );
}

/** The query as text, and what it means. */
export function QueryField(): JSX.Element {
  const around = uncertainty.value;
  const [input, typed] = [useRef<HTMLInputElement>(null), useRef<string | null>(null)];

  // A proposal can arrive just as the user starts to type, who means to replace it.
  useLayoutEffect(() => {
    const hasArrived = isProposed(query.value) && query.value !== typed.current;
    typed.current = null;
    if (hasArrived && document.activeElement === input.current) input.current?.select();
  }, [query.value]);

  function type(text: string): void {
    typed.current = text;
    edit({ query: text });
  }

  return (
    <div class="query row-wrapping">
      <input
        ref={input}
        class="code"
        aria-label="Query"
        title="The query, in PRISM's property syntax"
        placeholder='Pmaxmin=? [F "goal"]'
        size={Math.min(48, Math.max(24, query.value.length + 1))}
        value={query.value}
        readOnly={concealed.value}
        aria-invalid={mistake.value?.place !== undefined}
        aria-describedby="query-words"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={({ currentTarget }) => type(currentTarget.value)}
      />
      {!concealed.value && <Properties />}
      <Words />
      {concealed.value && around && (
        <p class="muted">
          Uncertainty: {around.kind}, radius {around.radius}
        </p>
      )}
    </div>
  );
}

export function QuestionPanel(): JSX.Element {
  return (
    <div class="fields">
      {!concealed.value && <ObjectiveControls />}
      <QueryField />
    </div>
  );
}
