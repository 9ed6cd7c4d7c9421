import { useRef } from "preact/hooks";
import type { AnalysisKind, AnalysisRequest, Findings } from "rmdp";
import { request } from "../worker/client";
import { headStart, outdated, run } from "./run";
import { type Outcome, useTask } from "./useTask";
import { opening } from "./workspace";

type ByKind = { [Each in Findings as Each["kind"]]: Each["found"] };
type Found<Kind extends AnalysisKind> = ByKind[Kind];

export async function analyse<Kind extends AnalysisKind>(
  asked: AnalysisRequest & { kind: Kind },
  signal?: AbortSignal,
): Promise<Found<Kind>> {
  return (await request("analyse", asked, { signal })).found as Found<Kind>;
}

/** Keeps an analysis up to date with the run, while it is wanted. Any change cancels the work in hand. */
export function useAnalysis<Kind extends AnalysisKind>(
  asked: AnalysisRequest & { kind: Kind },
  isWanted = true,
): Outcome<Found<Kind>> {
  const opened = opening.value;
  const canStart = isWanted && run.value !== null && !outdated.value && !headStart.value;
  const answered = useRef(opened);
  const outcome = useTask((signal) => analyse(asked, signal), [JSON.stringify(asked), run.value], canStart);
  if (!outcome.isBusy && run.value) answered.current = opened;
  // The findings about another model do not stay.
  return answered.current === opened ? outcome : { problems: [], isBusy: outcome.isBusy };
}
