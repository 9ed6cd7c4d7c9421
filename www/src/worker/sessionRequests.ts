import type {
  Frame,
  ModelSummary,
  Outline,
  Place,
  PropertyVerdict,
  QueryForm,
  Question,
  RunSummary,
  Session,
  SourceFile,
  StateReport,
  TableChoices,
  Trace,
} from "rmdp";
import * as solver from "rmdp";
import { type Context, SLICE_MILLISECONDS } from "./protocol";

/** The page redraws for each report, so they are kept this far apart. */
const REPORT_MILLISECONDS = 80;
/** A run that ends within this time is shown only at its end, without a flicker of its first steps. */
const FIRST_SLICE_MILLISECONDS = 40;

export interface Source {
  files: SourceFile[];
  constants: Record<string, string>;
  table: TableChoices;
}

interface BuildRequest {
  source: Source;
  /** A large model is built only as far as this needs. */
  query?: string;
  /** Whether to free the present run first. Otherwise it stays until the next is accepted. */
  forget: boolean;
}

interface AskRequest {
  question: Question;
  step: number | null;
  selected: string | null;
  forget: boolean;
}

/** Calls `slice` until it returns true, and `report` now and then. */
export async function inSlices(pause: Context["pause"], slice: () => boolean, report?: () => void): Promise<void> {
  let reported = performance.now();
  while (!slice()) {
    if (performance.now() - reported > REPORT_MILLISECONDS) {
      report?.();
      reported = performance.now();
    }
    await pause();
  }
}

async function askInSlices(session: Session, question: Question, pause: Context["pause"]): Promise<RunSummary> {
  session.startAsking(question);
  await inSlices(pause, () => session.evaluate(SLICE_MILLISECONDS));
  return session.finishAsking();
}

export const sessionRequests = {
  async build(
    { session, pause, report }: Context<{ outline: Outline } | { states: number; share?: number }>,
    { source, query, forget }: BuildRequest,
  ): Promise<ModelSummary> {
    if (forget) session.forgetRun();
    const outline = session.read(source.files, source.table);
    report({ outline });
    // A value typed for a constant that has since been deleted from the text is no mistake.
    const given = Object.entries(source.constants).filter(
      ([name, value]) => value.trim() !== "" && outline.constants.some((constant) => constant.name === name),
    );
    session.startBuild(Object.fromEntries(given));
    if (query !== undefined) session.buildFor(query);
    await inSlices(
      pause,
      () => session.build(SLICE_MILLISECONDS),
      () => report({ states: session.statesFound(), share: session.shareBuilt() }),
    );
    return session.summary();
  },

  async ask(
    { session, pause }: Context,
    { question, step, selected, forget }: AskRequest,
  ): Promise<{ frame: Frame; run: RunSummary; selected?: number }> {
    if (forget) session.forgetRun();
    const run = await askInSlices(session, question, pause);
    session.seek(step ?? Infinity, FIRST_SLICE_MILLISECONDS);
    return { frame: session.frame(), run, selected: selected === null ? undefined : session.findState(selected) };
  },

  async seek({ session, pause, report }: Context<Frame>, step: number | null): Promise<Frame> {
    await inSlices(
      pause,
      () => session.seek(step ?? Infinity, SLICE_MILLISECONDS),
      () => report(session.frame()),
    );
    return session.frame();
  },

  /** Answers another question about the same model, and leaves the run on screen alone. */
  async solveAside(
    { session, pause }: Context,
    { question, wantsRun }: { question: Question; wantsRun: boolean },
  ): Promise<{ frame: Frame; verdict?: PropertyVerdict }> {
    const aside = session.fork();
    try {
      aside.buildFor(question.query);
      await inSlices(pause, () => aside.build(SLICE_MILLISECONDS));
      const { verdict } = await askInSlices(aside, question, pause);
      if (wantsRun || !verdict) await inSlices(pause, () => aside.seek(Infinity, SLICE_MILLISECONDS));
      return { frame: aside.frame(), verdict };
    } finally {
      aside.free();
    }
  },

  isTooShortFor: ({ session }: Context, query: string): boolean => session.isTooShortFor(query),
  frame: ({ session }: Context): Frame => session.frame(),
  trace: ({ session }: Context): Trace => session.trace(),
  states: ({ session }: Context, range: { first: number; count: number; policy: boolean }): StateReport[] =>
    session.states(range.first, range.count, range.policy ? "action" : "bounds"),
  stateName: ({ session }: Context, state: number): string => session.stateName(state),
  findState: ({ session }: Context, name: string): number | undefined => session.findState(name),
  stateAt: ({ session }: Context, at: { file: number; index: number }): number | undefined =>
    session.stateAt(at.file, at.index),
  placeOfState: ({ session }: Context, state: number): Place | undefined => session.placeOfState(state),
  readNumber: (_: Context, text: string) => solver.readNumber(text),
  parseQuery: (_: Context, text: string): QueryForm => solver.parseQuery(text),
  writeQuery: (_: Context, form: QueryForm): string => solver.writeQuery(form),
};
