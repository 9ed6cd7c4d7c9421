import type { Problem, Session } from "rmdp";
import { record, replay } from "./history";
import type { Context, FromWorker, Loss, ToWorker } from "./protocol";
import { handlers, type RequestName } from "./requests";
import { loadWholeSolver, solver, solverIsLoaded } from "./solver";

type Handler = (context: Context<unknown>, argument: unknown) => unknown;

const OVERTAKEN = Symbol("overtaken");

const active = new Set<number>();
let ready = solverIsLoaded.then(() => new solver.Session());

function send(message: FromWorker): void {
  postMessage(message);
}

let reportedBytes = 0;

function reportMemory(): void {
  const bytes = solver.memoryBytes();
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

function refusal(...problems: Problem[]): Error {
  return Object.assign(new Error("refused"), { problems });
}

/** Rust traps without a panic only when an allocation fails. */
function diagnose(error: unknown): Loss {
  if (!(error instanceof WebAssembly.RuntimeError)) return { cause: "fault", reason: String(error) };
  const reason = solver.lastPanic();
  return reason === undefined ? { cause: "memory" } : { cause: "fault", reason };
}

/** Changes to the whole solver. Requests wait for it, and those under way start again. */
async function upgrade(old: Session): Promise<Session> {
  send({ type: "loading", isLoading: true });
  try {
    await loadWholeSolver();
  } catch {
    return old;
  } finally {
    send({ type: "loading", isLoading: false });
  }
  const session = new solver.Session();
  await replay({ session, pause: nextTask, report: () => {} }, old);
  old.free();
  return session;
}

/** Throws OVERTAKEN if the request must be made again, with another session. */
async function attempt(id: number, name: RequestName, argument: unknown): Promise<unknown> {
  const mine = ready;
  const session = await mine;
  let wantsMore = false;
  const isLacking = (): boolean => {
    wantsMore ||= solver.wasWholePackageWanted();
    return wantsMore;
  };
  async function pause(): Promise<void> {
    if (isLacking()) throw OVERTAKEN;
    reportMemory();
    await nextTask();
    if (!active.has(id)) throw refusal();
    if (ready !== mine) throw OVERTAKEN;
  }
  const report = (value: unknown) => isLacking() || send({ type: "progress", id, value });
  try {
    // Requests that queued up behind a long slice are often cancelled by the messages right after them.
    await pause();
    const succeed = record(name, argument);
    const value = await (handlers[name] as Handler)({ session, pause, report }, argument);
    if (!isLacking()) {
      succeed();
      reportMemory();
      return value;
    }
  } catch (error) {
    if (!(error === OVERTAKEN || hasProblems(error)) || !isLacking()) throw error;
  }
  if (ready === mine) ready = upgrade(session);
  if ((await ready) !== session) throw OVERTAKEN;
  const message = "the part of the solver that this needs could not be loaded";
  throw refusal({ message, suggestion: "check the connection, and reload the page" });
}

async function serve(id: number, name: RequestName, argument: unknown): Promise<void> {
  active.add(id);
  while (active.has(id)) {
    try {
      send({ type: "result", id, value: await attempt(id, name, argument) });
    } catch (error) {
      if (error === OVERTAKEN) continue;
      if (hasProblems(error)) send({ type: "failure", id, problems: error.problems });
      else send({ type: "crash", loss: diagnose(error) });
    }
    active.delete(id);
  }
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
