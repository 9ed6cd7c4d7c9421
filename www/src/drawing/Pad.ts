import { batch, computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import type { Change, DrawnModel, ModelText, Part, SourceFile } from "rmdp";
import type { Undoing } from "../controls/UndoButtons";
import { whilePending } from "../state/run";
import type { Workspace } from "../state/workspace";
import { sentence } from "../ui/text";
import { layOut } from "../views/layout/client";
import { freePlace } from "../views/layout/placed";
import type { Point } from "../views/layout/types";
import { request } from "../worker/client";
import { Placer } from "./Placer";
import { firstSketchOf } from "./scene";
import { nameOf, partsAt, type Spot, spotOf } from "./spot";

export type Work = Pick<Workspace, "files" | "query" | "places">;

/** Whoever keeps the text that is drawn on: the playground, or an exercise. */
export interface Keeper {
  text: ReadonlySignal<ModelText>;
  query: ReadonlySignal<string>;
  places: ReadonlySignal<Work["places"]>;
  write(change: Partial<Work>): void;
  /** Hears of a new name for a state, or for one of its actions, so that what goes by names can follow. */
  followName?(renamed: { state: string; action?: string }, to: string): void;
  history: Undoing & { beginStep(): void };
  /** Whether the states show what the solver finds. */
  isSolved: boolean;
}

interface GestureOptions {
  /** Where a state goes that the gesture adds. */
  at?: Point;
  /** The moves of one drag share this. Each starts from the text before the first, and they are undone as one. */
  drag?: { before?: ModelText; newest?: Change };
}

/** An arrow that waits to be told its end, by a tap or by keys. */
export interface Aim {
  from: Spot;
  to?: number;
  typed: string;
}

const NO_MODEL: DrawnModel = { states: [], labels: [], structures: [""], isChain: false };

/** A model while it is drawn. The text is its one source: a gesture changes that, and the picture follows. */
export class Pad {
  /** The last text that could be drawn. */
  readonly model = signal(NO_MODEL);
  /** Why the present one cannot. */
  readonly obstacle = signal<string | undefined>();
  readonly isReady = signal(false);
  /** Why the last gesture changed nothing. */
  readonly refusal = signal<string | undefined>();
  /** The parts that wait for a name. The first has a field over it. */
  readonly naming = signal<Spot[]>([]);
  readonly aim = signal<Aim | undefined>();
  /** The label or the state that the query asks to reach. */
  readonly target = signal<string | undefined>();
  /** The keys of a name that came before its field. A line break stands for Enter. */
  typedAhead = "";

  private readonly chosen = signal<Spot | undefined>();
  private readonly placer = new Placer();
  private drawn?: SourceFile[];
  private queue: Promise<unknown> = Promise.resolve();
  private isOpen = false;
  private gesturesUnderWay = 0;

  readonly selected = computed(
    () => this.chosen.value && partsAt(this.model.value, this.chosen.value) && this.chosen.value,
  );
  /** Of each state. */
  readonly positions = computed(() => this.placer.positions(this.model.value, this.keeper.places.value));

  constructor(readonly keeper: Keeper) {}

  /** Follows the keeper, until the function that it returns is called. */
  open(): () => void {
    this.isOpen = true;
    const stops = [
      effect(() => {
        void this.keeper.text.value;
        untracked(() => this.inTurn(() => this.catchUp()));
      }),
      effect(() => {
        const query = this.keeper.query.value;
        untracked(() => this.inTurn(() => this.findTarget(query)));
      }),
    ];
    return () => {
      this.isOpen = false;
      for (const stop of stops) stop();
    };
  }

  select(spot: Spot | undefined): void {
    batch(() => {
      this.chosen.value = spot;
      this.refusal.value = undefined;
      this.aim.value = undefined;
    });
  }

  askForName(spot: Spot): void {
    this.typedAhead = "";
    this.naming.value = [spot];
  }

  /** Whether the field for a name may be about to open. */
  mayAskForName(): boolean {
    return this.gesturesUnderWay > 0 || this.naming.peek().length > 0;
  }

  partAt({ state, action, successor }: Spot): Part {
    return { state: this.model.peek().states[state]?.name ?? "", action, successor };
  }

  move(state: number, to: Point): void {
    this.keeper.history.beginStep();
    this.keeper.write({ places: this.placesOf(this.model.peek(), this.positions.peek().with(state, to)) });
  }

  /** Resolves to the reason if the gesture is refused. */
  apply(spot: Spot | undefined, change: Change, options: GestureOptions = {}): Promise<string | undefined> {
    if (options.drag) options.drag.newest = change;
    if (!this.mayAskForName()) this.typedAhead = "";
    this.gesturesUnderWay++;
    const outcome = this.inTurn(() => this.carryOut(spot, change, options)).then(
      () => undefined,
      (error: Error) => sentence(error.message),
    );
    return outcome.finally(() => this.gesturesUnderWay--);
  }

  /** Like `apply`, for a gesture that has no field to show a refusal in. */
  async act(spot: Spot | undefined, change: Change, options?: GestureOptions): Promise<void> {
    this.aim.value = undefined;
    this.refusal.value = await this.apply(spot, change, options);
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = whilePending(this.queue.then(task));
    this.queue = done.catch(() => {});
    return done;
  }

  private placesOf({ states }: DrawnModel, positions: Point[]): Work["places"] {
    return positions.flatMap(({ x, y }, at) => (states[at] ? [[states[at].name, Math.round(x), Math.round(y)]] : []));
  }

  private async findTarget(query: string): Promise<void> {
    const form = await request("parseQuery", query).catch(() => undefined);
    this.target.value = form?.objective === "safety" ? undefined : form?.target?.replace(/^"([^"]*)"$/, "$1");
  }

  private async catchUp(): Promise<void> {
    const text = this.keeper.text.peek();
    if (text.files === this.drawn) return;
    try {
      const model = await request("drawnModel", text);
      if (this.placer.isNew(model, this.keeper.places.peek()))
        this.placer.adopt(model, await layOut(firstSketchOf(model, this.keeper.isSolved)));
      this.show(model, text.files);
    } catch (error) {
      this.drawn = undefined;
      this.obstacle.value = sentence((error as Error).message);
    }
    this.isReady.value = true;
    // A state that was typed into a drawing keeps the place that it got, also in a link.
    const placed = new Set(this.keeper.places.peek().map(([name]) => name));
    const isCurrent = this.isOpen && this.drawn === this.keeper.text.peek().files;
    if (isCurrent && placed.size > 0 && this.model.peek().states.some(({ name }) => !placed.has(name)))
      this.keeper.write({ places: this.placesOf(this.model.peek(), this.positions.peek()) });
  }

  private show(model: DrawnModel, files: SourceFile[]): void {
    this.drawn = files;
    batch(() => {
      this.model.value = model;
      this.obstacle.value = undefined;
      this.refusal.value = undefined;
    });
  }

  private async carryOut(spot: Spot | undefined, change: Change, { at, drag }: GestureOptions): Promise<void> {
    if (drag && drag.newest !== change) return;
    await this.catchUp();
    const [present, before, query] = [this.keeper.text.peek(), this.model.peek(), this.keeper.query.peek()];
    const gesture = { part: spot && this.partAt(spot), change, query };
    const { texts, model, part, query: asked } = await request("draw", { text: drag?.before ?? present, gesture });
    // What was typed or opened meanwhile must not be lost.
    if (this.keeper.text.peek().files !== present.files) throw new Error("The text has changed meanwhile");

    if (!drag?.before) this.keeper.history.beginStep();
    if (drag) drag.before ??= present;
    const added = model.states.length > before.states.length ? [{ state: before.states.length }] : [];
    const gone = model.states.length < before.states.length ? spot?.state : undefined;
    const positions = this.positions.peek().filter((_, state) => state !== gone);
    // Two quick presses ask for the same place.
    if (at && added[0])
      positions.push(positions.some(({ x, y }) => x === at.x && y === at.y) ? freePlace(positions, at) : at);
    const files = present.files.map((file, index) => ({ ...file, text: texts[index] ?? file.text }));
    const touched = part && spotOf(model, part);
    batch(() => {
      this.keeper.write({ files, places: this.placesOf(model, positions), ...(asked !== query && { query: asked }) });
      if (spot && typeof change === "object" && "rename" in change) {
        const action = spot.action === undefined ? undefined : nameOf(before, spot);
        this.keeper.followName?.({ state: nameOf(before, { state: spot.state }), action }, nameOf(model, spot));
      }
      this.show(model, this.keeper.text.peek().files);
      if (change === "delete") this.chosen.value = touched;
      if (!touched || (change !== "addState" && !(typeof change === "object" && "connect" in change))) return;
      const isNewAction = touched.action !== undefined && spot?.action === undefined && !model.isChain;
      const isNamed = typeof change === "object" && change.connect !== "";
      this.chosen.value = { ...touched, successor: undefined };
      this.naming.value = [...(isNamed ? [] : added), ...(isNewAction ? [touched] : [])];
    });
  }
}
