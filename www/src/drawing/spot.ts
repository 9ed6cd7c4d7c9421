import type { DrawnAction, DrawnModel, DrawnState, Part } from "rmdp";

/** A state, one of its actions, or one of that action's successors, by positions, which outlast a renaming. */
export interface Spot {
  state: number;
  action?: number;
  successor?: number;
}

export function keyOf({ state, action, successor }: Spot): string {
  return [state, action, successor].filter((position) => position !== undefined).join("-");
}

/** The spot that an element or one around it is marked with. */
export function spotAt(target: EventTarget | null): Spot | undefined {
  const key = (target as Element | null)?.closest("[data-spot]")?.getAttribute("data-spot");
  const [state, action, successor] = key?.split("-").map(Number) ?? [];
  return state === undefined ? undefined : { state, action, successor };
}

/** What a spot stands for, unless that has gone. */
export function partsAt(model: DrawnModel, spot: Spot): { state: DrawnState; action?: DrawnAction } | undefined {
  const state = model.states[spot.state];
  if (spot.action === undefined) return state && { state };
  const action = state?.actions[spot.action];
  return state && action?.successors[spot.successor ?? 0] && { state, action };
}

export function spotOf(model: DrawnModel, { state, action, successor }: Part): Spot {
  return { state: model.states.findIndex(({ name }) => name === state), action, successor };
}

/** An action without a name goes by its number, as in the other pictures. */
export function nameOf(model: DrawnModel, spot: Spot): string {
  const { state, action } = partsAt(model, spot) ?? {};
  return action ? action.name || `#${(spot.action ?? 0) + 1}` : (state?.name ?? "");
}
