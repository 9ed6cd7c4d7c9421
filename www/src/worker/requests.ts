import { analysisRequests } from "./analysisRequests";
import { courseRequests } from "./courseRequests";
import { fileRequests } from "./fileRequests";
import { proofRequests } from "./proofRequests";
import type { Context } from "./protocol";
import { sessionRequests } from "./sessionRequests";
import { viewRequests } from "./viewRequests";
import { warmUpRequests } from "./warmUpRequests";

/** Everything that the page can ask of the worker. The types of `request` follow from these functions. */
export const handlers = {
  ...sessionRequests,
  ...fileRequests,
  ...viewRequests,
  ...analysisRequests,
  ...warmUpRequests,
  ...proofRequests,
  ...courseRequests,
  /** Answers once the solver has loaded. */
  ready: (_: Context): void => {},
};

type Handlers = typeof handlers;

export type RequestName = keyof Handlers;
export type Argument<Name extends RequestName> = Parameters<Handlers[Name]>[1];
export type Reply<Name extends RequestName> = Awaited<ReturnType<Handlers[Name]>>;
export type Progress<Name extends RequestName> =
  Parameters<Handlers[Name]>[0] extends Context<infer Reported> ? Reported : never;
