import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { ModelSummary } from "rmdp";
import { canPin } from "../state/pins";
import { run } from "../state/run";
import { selectState } from "../state/selection";
import { field, showTab } from "../state/workspace";
import { Tabs } from "../ui/Tabs";
import { SelectedState } from "../views";
import { request } from "../worker/client";
import { BoundsRows } from "./BoundsRows";
import { PinBar } from "./PinBar";
import { ScheduleRows } from "./ScheduleRows";
import { StateTable } from "./StateTable";
import "./table.css";

const TABS = [
  { id: "selected", title: "Selected state" },
  { id: "all", title: "All states" },
];
const SCHEDULE = { id: "schedule", title: "Schedule" };

const tabs = field("tabs");

function StateFinder(): JSX.Element {
  const isUnknown = useSignal(false);
  async function find(input: HTMLInputElement): Promise<void> {
    const name = input.value.trim();
    const state = await request("findState", name).catch(() => undefined);
    if (input.value.trim() !== name) return;
    isUnknown.value = name !== "" && state === undefined;
    if (state !== undefined) selectState(state);
  }
  return (
    <input
      type="search"
      class="state-finder"
      aria-label="Find a state"
      title="A state's whole name, such as home or x=3,y=4"
      placeholder="Find…"
      aria-invalid={isUnknown.value}
      spellcheck={false}
      onInput={({ currentTarget }) => find(currentTarget)}
    />
  );
}

export function StatesPanel({ model }: { model: ModelSummary }): JSX.Element {
  const offered = run.value?.isStepBounded ? [...TABS, SCHEDULE] : TABS;
  // Who brings a table asks what to do.
  const usual = model.table ? "all" : "selected";
  const shown = offered.find(({ id }) => id === tabs.value.states)?.id ?? usual;
  return (
    <Tabs
      label="States"
      tabs={offered}
      selected={shown}
      onSelect={(id) => showTab("states", id)}
      tools={shown !== "selected" && <StateFinder />}
    >
      <div class="state-body">
        {shown === "selected" ? (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
          <div class="state-scroller scrolling" tabIndex={0}>
            <SelectedState />
          </div>
        ) : (
          <StateTable model={model} Rows={shown === "all" ? BoundsRows : ScheduleRows} />
        )}
      </div>
      {canPin.value && <PinBar />}
    </Tabs>
  );
}
