import type { Problem } from "rmdp";
import { notify } from "../ui/notices";
import type { FromWorker, Loss, ToWorker } from "./protocol";
import type { Argument, Progress, Reply, RequestName } from "./requests";

/** The solver refused a request. Any other rejection means that it was cancelled, or that the worker was lost. */
export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems.map(({ message }) => message).join("\n"));
  }
}

interface RequestOptions<Name extends RequestName> {
  /** Aborting rejects the request at once; whatever the worker still sends for it is dropped. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress<Name>) => void;
}

interface Pending {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  onProgress?(progress: unknown): void;
}

/** A part that loads sooner than this, as one from the cache does, is not worth a word. */
const PATIENCE_MILLISECONDS = 400;

const pending = new Map<number, Pending>();
let lastId = 0;
let worker: Worker | undefined;
let onLoss: (loss: Loss) => void = () => {};
let onMemory: (bytes: number) => void = () => {};

let endHint: (() => void) | undefined;

function hintAtLoading(isLoading: boolean): void {
  endHint?.();
  if (!isLoading) return;
  const timer = setTimeout(() => {
    endHint = notify("Loading the rest of the solver…");
  }, PATIENCE_MILLISECONDS);
  endHint = () => clearTimeout(timer);
}

export function whenWorkerIsLost(listener: (loss: Loss) => void): void {
  onLoss = listener;
}

export function whenMemoryChanges(listener: (bytes: number) => void): void {
  onMemory = listener;
}

/** Ends the worker and all its requests. The next request starts a new one, with an empty session. */
export function stopWorker(): void {
  worker?.terminate();
  worker = undefined;
  hintAtLoading(false);
  for (const { reject } of pending.values()) reject(new DOMException("The solver was stopped.", "AbortError"));
  pending.clear();
}

function startWorker(): Worker {
  const started = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "solver" });
  function lose(loss: Loss): void {
    if (worker !== started) return;
    stopWorker();
    onLoss(loss);
  }
  started.onerror = (event) => {
    event.preventDefault();
    lose({ cause: "fault", reason: event.message ?? "its code could not be loaded" });
  };
  started.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if (data.type === "alive") return void navigator.locks.request(data.lock, () => lose({ cause: "killed" }));
    if (data.type === "crash") return lose(data.loss);
    if (data.type === "memory") return onMemory(data.bytes);
    if (data.type === "loading") return hintAtLoading(data.isLoading);
    const request = pending.get(data.id);
    if (data.type === "progress") return request?.onProgress?.(data.value);
    pending.delete(data.id);
    if (data.type === "result") request?.resolve(data.value);
    else request?.reject(new Refusal(data.problems));
  };
  return started;
}

export function request<Name extends RequestName>(
  name: Name,
  argument: Argument<Name>,
  { signal, onProgress }: RequestOptions<Name> = {},
): Promise<Reply<Name>> {
  const id = ++lastId;
  const send = (message: ToWorker) => worker?.postMessage(message);
  function cancel(): void {
    pending.get(id)?.reject(signal?.reason);
    if (pending.delete(id)) send({ id, cancel: true });
  }
  return new Promise<Reply<Name>>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", cancel);
    pending.set(id, { resolve, reject, onProgress });
    worker ??= startWorker();
    send({ id, name, argument });
  }).finally(() => signal?.removeEventListener("abort", cancel));
}
