import type {
  Edit,
  Gesture,
  GraphRequest,
  GridWindow,
  ModelText,
  Part,
  PickRequest,
  Side,
  SweepFindings,
  SweepRequest,
} from "rmdp";
import * as solver from "rmdp";
import { type Context, SLICE_MILLISECONDS } from "./protocol";
import { inSlices } from "./sessionRequests";

/** What the views ask of the worker. */
export const viewRequests = {
  graphShape: ({ session }: Context, request: GraphRequest) => session.graphShape(request),

  graphValues: ({ session }: Context, { states, side }: { states: number[]; side?: Side }) => ({
    states: session.graphValues(Uint32Array.from(states), side).states,
    frame: session.frame(),
  }),

  bellmanUpdate: ({ session }: Context, { state, side }: { state: number; side: Side }) =>
    session.bellmanUpdate(state, side),

  tryPick: ({ session }: Context, request: PickRequest) => session.tryPick(request) ?? null,

  editModel: (_: Context, { text, change }: { text: ModelText; change: Edit }) => solver.editModel(text, change),

  actionNumbers: (_: Context, { text, state, action }: { text: ModelText; state: string; action: number }) =>
    solver.actionNumbers(text, state, action),

  drawnModel: (_: Context, text: ModelText) => solver.drawnModel(text),

  drawnSet: (_: Context, { text, action }: { text: ModelText; action: Part }) => solver.drawnSet(text, action) ?? null,

  draw: (_: Context, { text, gesture }: { text: ModelText; gesture: Gesture }) => solver.draw(text, gesture),

  /** Of the first `count` states, each after its name, since the drawing may be a gesture ahead of the run. */
  drawnValues({ session }: Context, count: number) {
    const { states } = session.graphValues(Uint32Array.from({ length: count }, (_, state) => state));
    const named = states.map((values) => [session.stateName(values.id), values] as const);
    return { states: named, isSettled: session.frame().status === "converged" };
  },

  gridShape: ({ session }: Context, _: null) => session.gridShape() ?? null,

  /** In a product, with the memory of `state`. */
  gridValues({ session }: Context, { side, state }: { side: Side; state?: number }) {
    if (state !== undefined) session.turnGridTo(state);
    return { side, values: session.gridValues(side) };
  },

  gridCells({ session }: Context, { state, window }: { state: number; window: GridWindow }) {
    session.turnGridTo(state);
    const { cells: all, labels, memory } = session.gridCells(state, window);
    const [selected, ...cells] = all;
    return { selected, cells, labels, memory, stride: window.stride };
  },

  gridState: ({ session }: Context, { column, row }: { column: number; row: number }) => session.gridState(column, row),

  automaton: ({ session }: Context, _: null) => session.automaton() ?? null,

  memoryOf: ({ session }: Context, state: number) => session.memoryOf(state) ?? null,

  withMemory: ({ session }: Context, { state, node }: { state: number; node: number }) =>
    session.withMemory(state, node) ?? null,

  async sweep({ session, pause, report }: Context<SweepFindings>, request: SweepRequest): Promise<SweepFindings> {
    const sweep = session.sweep(request);
    try {
      await inSlices(
        pause,
        () => sweep.advance(SLICE_MILLISECONDS),
        () => report(sweep.findings()),
      );
      return sweep.findings();
    } finally {
      sweep.free();
    }
  },
};
