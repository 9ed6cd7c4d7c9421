import type { DrawnModel } from "rmdp";
import type { Workspace } from "../state/workspace";
import { freePlace } from "../views/layout/placed";
import type { Layout, Point } from "../views/layout/types";

/** A searched layout is tight, and a drawing needs room for what is added. */
const SPREAD = 1.2;

/** Finds a place for each state that the user has not put anywhere, and remembers it. */
export class Placer {
  private readonly found = new Map<string, Point>();
  private last: { name: string; at: Point }[] = [];

  /** Whether so few states have a place that the model is better laid out as a whole. */
  isNew({ states }: DrawnModel, places: Workspace["places"]): boolean {
    const placed = new Set([
      ...places.map(([name]) => name),
      ...this.found.keys(),
      ...this.last.map(({ name }) => name),
    ]);
    return states.length > 2 && !states.some(({ name }) => placed.has(name));
  }

  adopt({ states }: DrawnModel, { boxes }: Layout): void {
    for (const [at, { name }] of states.entries()) {
      const { x = 0, y = 0 } = boxes[at] ?? {};
      this.found.set(name, { x: Math.round(x * SPREAD), y: Math.round(y * SPREAD) });
    }
  }

  positions({ states }: DrawnModel, places: Workspace["places"]): Point[] {
    const names = new Set(states.map(({ name }) => name));
    const known = new Map<string, Point>([
      ...this.last.map(({ name, at }) => [name, at] as const),
      ...this.found,
      ...places.map(([name, x, y]) => [name, { x, y }] as const),
    ]);
    this.last = states.map(({ name }, index) => {
      let at = known.get(name);
      if (at) return { name, at };
      // A name that has taken the place of another in the text is the same state, renamed by typing.
      const former = this.last[index];
      const from = states.find((state) => state.actions.some((it) => it.successors.some((to) => to.state === name)));
      const taken = [...names].flatMap((other) => known.get(other) ?? []);
      const near = known.get(from?.name ?? "") ?? taken.at(-1) ?? { x: 0, y: 0 };
      at = former && !names.has(former.name) ? former.at : freePlace(taken, near);
      known.set(name, at);
      this.found.set(name, at);
      return { name, at };
    });
    return this.last.map(({ at }) => at);
  }
}
