import init, { lastPanic, memoryBytes, type Problem, Session } from "rmdp";
import type { Context, FromWorker, Loss, ToWorker } from "./protocol";
import { handlers, type RequestName } from "./requests";

type Handler = (context: Context<unknown>, argument: unknown) => unknown;

const CANCELLED = Symbol("cancelled");

const active = new Set<number>();
const ready = init().then(() => new Session());
// If the solver cannot be loaded, the first request reports that.
ready.catch(() => {});

function send(message: FromWorker): void {
  postMessage(message);
}

let reportedBytes = 0;

function reportMemory(): void {
  const bytes = memoryBytes();
  if (bytes !== reportedBytes) send({ type: "memory", bytes });
  reportedBytes = bytes;
}

const ticks = new MessageChannel();
const waiting: (() => void)[] = [];
ticks.port1.onmessage = () => waiting.shift()?.();

/** Lets queued messages in. A timer would do, but browsers stretch it to 4 ms or more. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    ticks.port2.postMessage(null);
  });
}

function hasProblems(error: unknown): error is { problems: Problem[] } {
  return error instanceof Error && "problems" in error;
}

/** Rust traps without a panic only when an allocation fails. */
function diagnose(error: unknown): Loss {
  if (!(error instanceof WebAssembly.RuntimeError)) return { cause: "fault", reason: String(error) };
  const reason = lastPanic();
  return reason === undefined ? { cause: "memory" } : { cause: "fault", reason };
}

async function serve(id: number, name: RequestName, argument: unknown): Promise<void> {
  async function pause(): Promise<void> {
    reportMemory();
    await nextTask();
    if (!active.has(id)) throw CANCELLED;
  }
  const report = (value: unknown) => send({ type: "progress", id, value });
  active.add(id);
  try {
    const session = await ready;
    // Requests that queued up behind a long slice are often cancelled by the messages right after them.
    await pause();
    const value = await (handlers[name] as Handler)({ session, pause, report }, argument);
    reportMemory();
    send({ type: "result", id, value });
  } catch (error) {
    if (hasProblems(error)) {
      reportMemory();
      send({ type: "failure", id, problems: error.problems });
    } else if (error !== CANCELLED) send({ type: "crash", loss: diagnose(error) });
  }
  active.delete(id);
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if ("cancel" in data) active.delete(data.id);
  else void serve(data.id, data.name as RequestName, data.argument);
});

// A worker that the browser kills sends no event, but its locks are released. Plain http has no locks.
const lock = `rmdp-worker-${Math.random()}`;
void navigator.locks
  ?.request(lock, () => new Promise(() => send({ type: "alive", lock })))
  // Some frames may not take locks either.
  .catch(() => {});
