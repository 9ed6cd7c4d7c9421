import type { HandInEntry, MarksRow, ProofRequest, Submission, Task, Work } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";

/** These cannot pause, and need no session. Send them with `requestAside`. */
export const asideRequests = {
  prove: ({ report }: Context<{ stage: string; share: number }>, asked: { task: Task; request: ProofRequest }) =>
    solver.prove(asked.task, asked.request, (stage, share) => report({ stage, share })),

  readExercise: (_: Context, text: string) => solver.readExercise(text),
  reviewExercise: (_: Context, text: string) => solver.reviewExercise(text),
  checkExercise: (_: Context, { text, submission }: { text: string; submission: Submission }) =>
    solver.checkExercise(text, submission),
  readLesson: (_: Context, text: string) => solver.readLesson(text),
  reviewLesson: (_: Context, text: string) => solver.reviewLesson(text),

  writeHandIn: (_: Context, { sheet, work }: { sheet: string; work: Work }) => solver.writeHandIn(sheet, work),
  readHandIns: (_: Context, { source, bytes }: { source: string; bytes: Uint8Array }) =>
    solver.readHandIns(source, bytes),
  markHandIn: (_: Context, { sheet, entry }: { sheet: string; entry: HandInEntry }) => solver.markHandIn(sheet, entry),
  tabulateMarks: (_: Context, { sheet, rows }: { sheet: string; rows: MarksRow[] }) =>
    solver.tabulateMarks(sheet, rows),
};
