import { useTask } from "../state/useTask";
import { plainNumber } from "../ui/numbers";
import { request } from "../worker/client";

/** Where a typed number lies, for a slider or an axis. Undefined until the solver has read it, and if it is none. */
export function useNumber(text: string): number | undefined {
  const plain = plainNumber(text);
  const { found } = useTask((signal) => request("readNumber", text, { signal }), [text], plain === undefined);
  return plain ?? found?.value;
}
