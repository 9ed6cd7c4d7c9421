import type { HandInEntry, MarksRow, Submission, Work } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";

/**
 * These cannot pause, and need no session. Send them with `requestAside`: on the built site, only its worker has the
 * solver's functions that this file calls.
 */
export const courseRequests = {
  readExercise: (_: Context, text: string) => solver.readExercise(text),
  exerciseKey: (_: Context, text: string) => solver.exerciseKey(text),
  checkExercise: (_: Context, { text, submission }: { text: string; submission: Submission }) =>
    solver.checkExercise(text, submission),
  readLesson: (_: Context, text: string) => solver.readLesson(text),
  lessonKeys: (_: Context, text: string) => solver.lessonKeys(text),
  identifyLesson: (_: Context, { text, id }: { text: string; id: string }) => solver.identifyLesson(text, id),
  traceSheet: (_: Context, { sheet, outlines }: { sheet: string; outlines: string[] }) =>
    solver.traceSheet(sheet, outlines),

  writeHandIn: (_: Context, { sheet, work }: { sheet: string; work: Work }) => ({
    file: solver.writeHandIn(sheet, work),
    unreadable: solver.unreadableAnswers(sheet, work),
  }),
  readHandIns: (_: Context, { source, bytes, folder }: { source: string; bytes: Uint8Array; folder: string }) =>
    solver.readHandIns(source, bytes, folder),
  markHandIn: (_: Context, { sheet, entry }: { sheet: string; entry: HandInEntry }) => solver.markHandIn(sheet, entry),
  tabulateMarks: (_: Context, { sheet, rows }: { sheet: string; rows: MarksRow[] }) =>
    solver.tabulateMarks(sheet, rows),
};
