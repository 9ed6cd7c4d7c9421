import { useMemo, useState } from "preact/hooks";
import type { HandInEntry, MarksReport, MarksRow, Problem } from "rmdp";
import { useTask } from "../state/useTask";
import { requestAside } from "../worker/aside";

interface Marking {
  /** For the present sheet, but while `done` is set perhaps for earlier hand-ins. */
  report?: MarksReport;
  /** The row of each entry, by its key. */
  rows: Map<string, MarksRow>;
  /** How many entries are marked, while some are not. */
  done?: number;
  /** The sheet's mistakes. */
  problems: Problem[];
}

/** One request for each hand-in, so that one which stops the worker costs only its own row. */
function markOne(sheet: string, entry: HandInEntry, signal: AbortSignal): Promise<MarksRow> {
  return requestAside("markHandIn", { sheet, entry }, { signal }).catch(({ message }: Error) => {
    signal.throwIfAborted();
    return {
      name: "",
      saved: "",
      marks: [],
      total: 0,
      remarks: [],
      source: String(entry.source),
      folder: entry.folder ?? "",
      refusal: message,
    };
  });
}

export function useMarks(sheet: string | undefined, entries: Map<string, HandInEntry>): Marking {
  const rows = useMemo(() => new Map<string, MarksRow>(), [sheet]);
  const [done, setDone] = useState(0);
  async function markAll(sheet: string, signal: AbortSignal): Promise<{ sheet: string; report: MarksReport }> {
    const marked: MarksRow[] = [];
    const tabulate = () => requestAside("tabulateMarks", { sheet, rows: marked }, { signal });
    setDone(0);
    // This fails at once if the sheet has a mistake.
    await tabulate();
    for (const [key, entry] of entries) {
      const row = rows.get(key) ?? (await markOne(sheet, entry, signal));
      rows.set(key, row);
      setDone(marked.push(row));
    }
    return { sheet, report: await tabulate() };
  }
  const keys = [...entries.keys()].sort().join();
  const { found, problems, isBusy } = useTask(
    (signal) => markAll(sheet ?? "", signal),
    [sheet, keys],
    sheet !== undefined,
  );
  return {
    report: found?.sheet === sheet ? found?.report : undefined,
    rows,
    problems: isBusy ? [] : problems,
    done: isBusy && sheet !== undefined ? done : undefined,
  };
}
