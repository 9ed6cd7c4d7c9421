import type { AnalysisRequest, Findings } from "rmdp";
import { type Context, SLICE_MILLISECONDS } from "./protocol";

const PLACES_PER_SLICE = 1000;

/** What is asked about the run's policy, and about one that the user brings. */
export const analysisRequests = {
  async analyse({ session, pause }: Context, request: AnalysisRequest): Promise<Findings> {
    const analysis = session.analyse(request);
    try {
      for (;;) {
        const findings = analysis.advance(SLICE_MILLISECONDS);
        if (findings) return findings;
        await pause();
      }
    } finally {
      analysis.free();
    }
  },

  actions: ({ session }: Context, state: number) => ({ name: session.stateName(state), all: session.actions(state) }),

  schedule: ({ session }: Context, range: { first: number; count: number } | null) =>
    range ? session.schedule(range.first, range.count) : [],

  /** The column and row of each of these states. */
  async gridPlaces({ session, pause }: Context, states: number[]): Promise<[number, number][]> {
    const places: [number, number][] = [];
    for (const state of states) {
      const [cell] = session.gridCells(state, { columns: [0, 0], rows: [0, 0], stride: 1 }).cells;
      if (cell && places.push([cell.column, cell.row]) % PLACES_PER_SLICE === 0) await pause();
    }
    return places;
  },

  describePolicy: ({ session }: Context, text: string) => session.describePolicy(text),
};
