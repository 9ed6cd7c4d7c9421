import * as solver from "rmdp";
import { type Context, SLICE_MILLISECONDS } from "./protocol";
import { inSlices } from "./sessionRequests";
import text from "./warmUp.prism?raw";

const QUERIES = ["Rmaxmin=? [F t=900]", "Pminmax=? [k<25 U t=900]"];

let isWarm = false;

export const warmUpRequests = {
  /**
   * Builds and solves a model of 30,000 states aside, once. A browser runs wasm as slow code until it has seen which
   * functions are hot, and would otherwise find that out on the user's first large model.
   */
  async warmUp({ pause }: Context): Promise<void> {
    if (isWarm) return;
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
      isWarm = true;
    } finally {
      aside.free();
    }
  },
};
