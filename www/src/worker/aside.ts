import { Client, Refusal, type RequestOptions } from "./client";
import type { Loss } from "./protocol";
import type { Argument, Reply, RequestName } from "./requests";

const USUAL_LIMIT_SECONDS = 30;
/** A worker's memory never shrinks, so one that has grown beyond this is not kept. */
const MAX_IDLE_BYTES = 64e6;

export type AsideOptions<Name extends RequestName> = RequestOptions<Name> & { limitSeconds?: number | null };

/** By their names. Only the one called `course` loads what lessons and marking need. */
const idle = new Map<string, Client>();

function describe(loss: Loss): string {
  return loss.cause === "fault"
    ? `The solver failed: ${loss.reason}`
    : "The solver failed, perhaps for want of memory.";
}

/**
 * Gives a request a worker of its own, so that it neither waits for the run on screen nor disturbs it. Aborting ends
 * that worker. The time limit counts from when the solver has loaded. Unless aborted, it rejects only with a `Refusal`.
 */
export async function requestAside<Name extends RequestName>(
  name: Name,
  argument: Argument<Name>,
  { limitSeconds = USUAL_LIMIT_SECONDS, ...options }: AsideOptions<Name> = {},
): Promise<Reply<Name>> {
  const kind = name === "prove" ? "aside" : "course";
  const waiting = idle.get(kind);
  const client = waiting && !waiting.isStopped ? waiting : new Client(kind);
  idle.delete(kind);
  const stop = () => client.stop();
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    // A worker that is still loading has no work to be stopped, and serves the next request.
    await client.request("ready", undefined, { signal: options.signal });
    options.signal?.addEventListener("abort", stop);
    if (limitSeconds !== null) timer = setTimeout(stop, limitSeconds * 1000);
    return await client.request(name, argument, options);
  } catch (error) {
    if (options.signal?.aborted || !client.isStopped) throw error;
    const message = client.loss ? describe(client.loss) : `The solver was stopped after ${limitSeconds} seconds.`;
    throw new Refusal([{ message }]);
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener("abort", stop);
    if (idle.has(kind) || client.isStopped || client.memoryBytes > MAX_IDLE_BYTES) stop();
    else idle.set(kind, client);
  }
}
