import { useRef, useState } from "preact/hooks";
import { type PanZoom, positionIn } from "../views/common/usePanZoom";
import type { Box, Point } from "../views/layout/types";
import type { Pad } from "./Pad";
import { keyOf, type Spot, spotAt } from "./spot";

/** In pixels of the screen. A pointer that moves less has tapped, and a finger is less steady than a mouse. */
const SLOP = { mouse: 5, finger: 10 };
const DOUBLE_TAP = { milliseconds: 450, pixels: 24 };
/** In the picture's units: what states snap to, and how near to one an arrow counts as ending in it. */
const GRID = 10;
const CATCH = 10;
/** An arrow that ends nearer than this to where it began was a slip, and makes no state. */
const LEAST_ARROW = 45;

/** What a drag would do if it ended now. */
export type Drag = { of: "state"; state: number; at: Point } | { of: "arrow"; from: Spot; at: Point; to?: number };

interface Press {
  pointer: number;
  spot?: Spot;
  startsArrow: boolean;
  isOnKnob: boolean;
  start: Point;
  /** The boxes of the states, as they stood. */
  states: Box[];
  drag?: Drag;
  hasLeft: boolean;
}

/** A press that has ended where it began. */
interface Tap extends Press {
  /** On the screen. */
  at: Point;
  time: number;
  /** The tap before it, if that was in the same place and nothing has been dragged since. */
  first?: { time: number };
}

export function snapped({ x, y }: Point): Point {
  return { x: Math.round(x / GRID) * GRID, y: Math.round(y / GRID) * GRID };
}

function stateAt(states: Box[], { x, y }: Point, margin = CATCH): number | undefined {
  const at = states.findLastIndex(
    (box) => Math.abs(x - box.x) <= box.width / 2 + margin && Math.abs(y - box.y) <= box.height / 2 + margin,
  );
  return at < 0 ? undefined : at;
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * Mouse, pen and finger. A state moves with a drag, but one that is dropped on another springs back and leaves an
 * arrow, so that both habits work. A drag on the background pans, and two fingers zoom.
 */
export function usePointer(pad: Pad, panZoom: PanZoom, states: Box[], onOdds: (spot: Spot) => void) {
  const [drag, setDrag] = useState<Drag>();
  const press = useRef<Press | undefined>(undefined);
  // A busy page may hear of the next press before the click of the last one, so a tap is noted when it ends.
  const taps = useRef<{ last?: Tap; unclicked?: Tap }>({}).current;
  const { view, handlers: panning } = panZoom;

  function pointOf(event: MouseEvent): Point {
    const { x, y } = positionIn(event);
    return { x: (x - view.x) / view.scale, y: (y - view.y) / view.scale };
  }

  function dragOf(pressed: Press, from: Spot, at: Point): Drag {
    const [over, box] = [stateAt(pressed.states, at), pressed.states[from.state] as Box];
    pressed.hasLeft ||= over !== from.state;
    const isBody = from.action === undefined && !pressed.startsArrow;
    if (!isBody || (over !== undefined && over !== from.state))
      return { of: "arrow", from, at, to: pressed.hasLeft ? over : undefined };
    return {
      of: "state",
      state: from.state,
      at: snapped({ x: box.x + at.x - pressed.start.x, y: box.y + at.y - pressed.start.y }),
    };
  }

  function connect(from: Spot, to: number | undefined, at: Point): void {
    void pad.act(from, { connect: to === undefined ? "" : pad.partAt({ state: to }).state }, { at: snapped(at) });
  }

  function drop({ drag: ended, start, hasLeft }: Press): void {
    if (ended?.of === "state") pad.move(ended.state, ended.at);
    else if (ended && hasLeft && (ended.to !== undefined || distance(ended.at, start) >= LEAST_ARROW))
      connect(ended.from, ended.to, ended.at);
  }

  function noteTap(pressed: Press, before: Tap | undefined, event: PointerEvent): void {
    const at = positionIn(event);
    const [own, other] = [pressed, before].map((it) => it?.spot && keyOf(it.spot));
    const first = before && own === other && distance(at, before.at) < DOUBLE_TAP.pixels ? before : undefined;
    taps.last = taps.unclicked = { ...pressed, at, time: event.timeStamp, first: first && { time: first.time } };
  }

  function tap({ spot, start, states, isOnKnob, time, first }: Tap, click: MouseEvent): void {
    const aim = pad.aim.peek();
    const isDouble = first && (time - first.time < DOUBLE_TAP.milliseconds || click.detail === 2);
    if (aim || isDouble) taps.last = undefined;
    if (aim && spot?.action === undefined) {
      connect(aim.from, spot?.state ?? stateAt(states, start), start);
      return;
    }
    pad.select(spot);
    if (!isDouble) pad.aim.value = spot && isOnKnob ? { from: spot, typed: "" } : undefined;
    else if (!spot) void pad.act(undefined, "addState", { at: snapped(start) });
    else if (spot.successor === undefined) pad.askForName(spot);
    else onOdds(spot);
  }

  const handlers = {
    onWheel: panning.onWheel,
    // The focus is given by hand, so that it stays in a name's field that the press opens.
    onMouseDown: (event: MouseEvent): void => event.preventDefault(),
    // After a swipe that it was left to handle, Chromium takes the next tap as the end of a fling.
    onTouchMove: (event: TouchEvent): void => event.preventDefault(),
    onPointerDown(event: PointerEvent): void {
      (event.currentTarget as HTMLElement).focus({ preventScroll: true });
      panning.onPointerDown(event);
      const target = event.target as Element;
      const startsArrow = target.closest("[data-starts-arrow]") !== null;
      const isOnKnob = target.closest(".knob") !== null;
      const pressed = { pointer: event.pointerId, spot: spotAt(target), startsArrow, isOnKnob, start: pointOf(event) };
      // A second finger turns whatever the first began into a pinch.
      press.current = event.isPrimary && event.button === 0 ? { ...pressed, states, hasLeft: false } : undefined;
      setDrag(undefined);
    },
    onPointerMove(event: PointerEvent): void {
      const [pressed, at, aim] = [press.current, pointOf(event), pad.aim.peek()];
      if (event.buttons === 0) {
        if (aim) setDrag({ of: "arrow", from: aim.from, at, to: stateAt(states, at) });
        return;
      }
      const slop = SLOP[event.pointerType === "mouse" ? "mouse" : "finger"];
      if (pressed && !pressed.drag && distance(at, pressed.start) * view.scale < slop) return;
      if (!pressed?.spot) {
        press.current = undefined;
        panning.onPointerMove(event);
        return;
      }
      if (!pressed.drag) pad.select(pressed.spot);
      (event.currentTarget as Element).setPointerCapture(pressed.pointer);
      pressed.drag = dragOf(pressed, pressed.spot, at);
      setDrag(pressed.drag);
    },
    onPointerUp(event: PointerEvent): void {
      panning.onPointerUp(event);
      const [pressed, before] = [press.current, taps.last];
      cancel();
      if (pressed?.drag) drop(pressed);
      else if (pressed) noteTap(pressed, before, event);
    },
    onPointerCancel(event: PointerEvent): void {
      panning.onPointerCancel(event);
      cancel();
    },
    // A tap acts at its last event, so that none is left to hit what it opens.
    onClick(event: MouseEvent): void {
      const [tapped, spot] = [taps.unclicked, spotAt(event.target)];
      taps.unclicked = undefined;
      if (tapped) tap(tapped, event);
      else if (spot && event.detail === 0) pad.select(spot);
    },
  };

  function cancel(): void {
    press.current = taps.last = taps.unclicked = undefined;
    setDrag(undefined);
  }

  return { drag: press.current?.drag || pad.aim.value ? drag : undefined, handlers, cancel };
}
