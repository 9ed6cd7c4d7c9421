import type { JSX } from "preact";
import { concealed } from "../state/modes";
import { type Wish as Wanted, wishesFor } from "../state/proposal";
import { built, refusal } from "../state/run";
import { edit, field } from "../state/workspace";
import { options, Picker } from "../ui/Select";
import "./beside.css";

const query = field("query");

function Group({ label, wishes }: { label: string; wishes: Wanted[] }): JSX.Element | null {
  if (wishes.length === 0) return null;
  return <optgroup label={label}>{options(wishes.map((wish) => [wish.query, wish.title]))}</optgroup>;
}

/** A table does not say which of its ends is good, or whether its numbers are gains or costs. So the page asks. */
export function Wish(): JSX.Element | null {
  const model = built.value;
  if (!model?.table || concealed.value || refusal.value?.of === "model") return null;
  const { ends, rewards } = wishesFor(model);
  const asked = query.value.trim();
  const isOffered = [...ends, ...rewards].some((wish) => wish.query === asked);
  return (
    <div class="beside">
      <Picker
        class={asked ? "wish" : "wish wish-open"}
        name="What do you want?"
        value={isOffered ? asked : ""}
        onChoose={(chosen) => chosen && edit({ query: chosen })}
      >
        {!isOffered && <option value="">{asked ? "What the query says" : "Choose…"}</option>}
        <Group label="Which end is wanted?" wishes={ends} />
        <Group label="Is more better?" wishes={rewards} />
      </Picker>
    </div>
  );
}
