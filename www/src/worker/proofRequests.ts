import type { ProofRequest, Task } from "rmdp";
import * as solver from "rmdp";
import type { Context } from "./protocol";

/** A proof cannot pause, and needs no session. Send it with `requestAside`. */
export const proofRequests = {
  prove: ({ report }: Context<{ stage: string; share: number }>, asked: { task: Task; request: ProofRequest }) =>
    solver.prove(asked.task, asked.request, (stage, share) => report({ stage, share })),
};
