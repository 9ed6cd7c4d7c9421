import { type Context, SLICE_MILLISECONDS } from "./protocol";
import { inSlices } from "./sessionRequests";
import { solver } from "./solver";
import text from "./warmUp.prism?raw";

const QUERIES = ["Rmaxmin=? [F t=900]", "Pminmax=? [k<25 U t=900]"];

/** The build of the solver that has been through it. */
let warm: typeof solver | undefined;

export const warmUpRequests = {
  /**
   * Builds and solves a model of 30,000 states aside, once. A browser runs wasm as slow code until it has seen which
   * functions are hot, and would otherwise find that out on the user's first large model.
   */
  async warmUp({ pause }: Context): Promise<void> {
    if (warm === solver) return;
    const aside = new solver.Session();
    try {
      aside.read([{ name: "warmUp.prism", text }]);
      aside.startBuild({});
      await inSlices(pause, () => aside.build(SLICE_MILLISECONDS));
      for (const query of QUERIES) {
        aside.forgetRun();
        aside.ask({ query, relative: true });
        await inSlices(pause, () => aside.seek(Infinity, SLICE_MILLISECONDS));
      }
      warm = solver;
    } finally {
      aside.free();
    }
  },
};
