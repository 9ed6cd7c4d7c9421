import { computed } from "@preact/signals";
import { activity } from "../state/run";
import { useTask } from "../state/useTask";
import { plainNumber } from "../ui/numbers";
import { request } from "../worker/client";

/** A halted solver has dropped its requests, and is asked again once it runs. */
const isRunning = computed(() => activity.value.is !== "halted");

/** Where a typed number lies, for a slider or an axis. Undefined until the solver has read it, and if it is none. */
export function useNumber(text: string): number | undefined {
  const plain = plainNumber(text);
  const { found } = useTask(
    (signal) => request("readNumber", text, { signal }),
    [text],
    plain === undefined && isRunning.value,
  );
  return plain ?? found?.value;
}
