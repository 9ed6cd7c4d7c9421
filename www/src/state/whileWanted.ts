/** Starts a job that is only a nicety, so that its failure is no news. Returns a function that aborts it. */
export function whileWanted(job: (signal: AbortSignal) => Promise<unknown>): () => void {
  const controller = new AbortController();
  job(controller.signal).catch(() => {});
  return () => controller.abort();
}
