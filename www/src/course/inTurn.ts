let queue: Promise<unknown> = Promise.resolve();

/** One job at a time, so that a lesson whose answers are all marked at once still needs only one worker. */
export function inTurn<T>(job: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  const done = queue.then(() => signal?.throwIfAborted()).then(job);
  queue = done.catch(() => {});
  return done;
}
