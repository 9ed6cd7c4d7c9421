import type { Problem } from "rmdp";
import type { FromWorker, Loss, ToWorker } from "./protocol";
import type { Argument, Progress, Reply, RequestName } from "./requests";

/** The solver refused a request. Any other rejection means that it was cancelled, or that the worker was lost. */
export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems.map(({ message }) => message).join("\n"));
  }
}

export interface RequestOptions<Name extends RequestName> {
  /** Aborting rejects the request at once; whatever the worker still sends for it is dropped. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress<Name>) => void;
}

interface Pending {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  onProgress?(progress: unknown): void;
}

interface Listeners {
  onLoss?(loss: Loss): void;
  onMemory?(bytes: number): void;
}

/** One worker, from its start to its end, and the requests that it has yet to answer. */
export class Client {
  memoryBytes = 0;
  isStopped = false;
  /** Why it has stopped, unless it was told to. */
  loss?: Loss;
  private readonly worker: Worker;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  constructor(
    name: string,
    private readonly listeners: Listeners = {},
  ) {
    this.worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.stop({ cause: "fault", reason: event.message ?? "its code could not be loaded" });
    };
  }

  request<Name extends RequestName>(
    name: Name,
    argument: Argument<Name>,
    { signal, onProgress }: RequestOptions<Name> = {},
  ): Promise<Reply<Name>> {
    const id = ++this.lastId;
    const send = (message: ToWorker) => this.worker.postMessage(message);
    const cancel = (): void => {
      this.pending.get(id)?.reject(signal?.reason);
      if (this.pending.delete(id)) send({ id, cancel: true });
    };
    return new Promise<Reply<Name>>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", cancel);
      this.pending.set(id, { resolve, reject, onProgress });
      send({ id, name, argument });
    }).finally(() => signal?.removeEventListener("abort", cancel));
  }

  /** Ends the worker and all its requests, even one that cannot pause, and gives its memory back. */
  stop(loss?: Loss): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.worker.terminate();
    for (const { reject } of this.pending.values()) reject(new DOMException("The solver was stopped.", "AbortError"));
    this.loss = loss;
    if (loss) this.listeners.onLoss?.(loss);
  }

  private receive(message: FromWorker): void {
    if (message.type === "alive") void navigator.locks.request(message.lock, () => this.stop({ cause: "killed" }));
    else if (message.type === "crash") this.stop(message.loss);
    else if (message.type === "memory") {
      this.memoryBytes = message.bytes;
      this.listeners.onMemory?.(message.bytes);
    } else {
      const request = this.pending.get(message.id);
      if (message.type !== "progress") this.pending.delete(message.id);
      if (message.type === "progress") request?.onProgress?.(message.value);
      else if (message.type === "result") request?.resolve(message.value);
      else request?.reject(new Refusal(message.problems));
    }
  }
}

// The worker that holds the model and the run on screen.

let solver: Client | undefined;

export const solverListeners: Listeners = {};

/** The next request starts a new worker, with an empty session. */
export function stopWorker(): void {
  solver?.stop();
}

export const request: Client["request"] = (name, argument, options) => {
  if (!solver || solver.isStopped) solver = new Client("solver", solverListeners);
  return solver.request(name, argument, options);
};
