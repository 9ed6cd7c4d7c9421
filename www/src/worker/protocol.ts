import type { Problem, Session } from "rmdp";

/** How long a handler works before it lets other requests in. */
export const SLICE_MILLISECONDS = 12;

/** What a handler is given besides its argument. */
export interface Context<Progress = never> {
  session: Session;
  /** Lets other requests in, and throws if this one was cancelled meanwhile. Call it between slices of work. */
  pause(): Promise<void>;
  /** Calls the requester's `onProgress`. */
  report(progress: Progress): void;
}

/** Why a worker was lost. */
export type Loss = { cause: "killed" | "memory" } | { cause: "fault"; reason: string };

export type ToWorker = { id: number; name: string; argument: unknown } | { id: number; cancel: true };

export type FromWorker =
  | { type: "progress"; id: number; value: unknown }
  | { type: "result"; id: number; value: unknown }
  | { type: "failure"; id: number; problems: Problem[] }
  /** The size of the solver's memory, which any request can change. */
  | { type: "memory"; bytes: number }
  /** The worker holds this lock for as long as it lives. */
  | { type: "alive"; lock: string }
  /** The solver trapped, and its memory can no longer be trusted. */
  | { type: "crash"; loss: Loss };
