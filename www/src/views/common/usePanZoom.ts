import { useMemo, useRef, useState } from "preact/hooks";
import { embedded } from "../../state/modes";
import { clamp } from "../../ui/numbers";
import type { Size } from "../../ui/useSize";

export interface Point {
  x: number;
  y: number;
}

/** A point `p` of the content is shown at `p · scale + (x, y)`. */
export interface View extends Point {
  scale: number;
}

const ZOOM_STEP = 1.35;
const PAN_STEP = 60;
/** A picture that fits at this share of a comfortable scale is better seen whole. */
const NEARLY_FITS = 0.875;
/** A pointer that moves less than this has clicked. */
const DRAG_THRESHOLD = 5;

export const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

interface Options {
  content: Size;
  /** For content that grows and moves: its top left corner. The view is then free, and does not follow it. */
  origin?: Point;
  viewport: Size;
  /** The user's panning and zooming is forgotten when this changes. */
  subject: unknown;
  /** The scale of a first view lies in this range. If that cuts the content off, it shows `focus`. */
  comfortable: [number, number];
  focus?: Point;
  maxScale: number;
}

export interface PanZoom {
  view: View;
  isWhollyVisible: boolean;
  zoom(direction: 1 | -1): void;
  fit(): void;
  /** Pans until a point of the content is at least `margin` pixels inside the viewport. */
  reveal(point: Point, margin: number): void;
  /** Handles +, −, 0 and Shift with an arrow, and tells whether the key was one of them. */
  handleKey(event: KeyboardEvent): boolean;
  /** For the viewport's element. */
  handlers: {
    onPointerDown(event: PointerEvent): void;
    onPointerMove(event: PointerEvent): void;
    onPointerUp(event: PointerEvent): void;
    onPointerCancel(event: PointerEvent): void;
    onWheel(event: WheelEvent): void;
    onClickCapture(event: MouseEvent): void;
  };
}

export function positionIn(event: MouseEvent): Point {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** Panning and zooming by mouse, touch and keyboard. */
export function usePanZoom({ content, origin, viewport, subject, comfortable, focus, maxScale }: Options): PanZoom {
  const fitScale = Math.min(viewport.width / content.width, viewport.height / content.height, comfortable[1]) || 1;
  const middle = { x: viewport.width / 2, y: viewport.height / 2 };

  /** Content that fits is centred, and other content leaves no gap at an edge. */
  function confined({ scale, x, y }: View): View {
    if (origin) return { scale, x, y };
    const along = (offset: number, room: number): number => (room >= 0 ? room / 2 : clamp(offset, room, 0));
    return {
      scale,
      x: along(x, viewport.width - content.width * scale),
      y: along(y, viewport.height - content.height * scale),
    };
  }

  function wholeView(): View {
    const { x, y } = origin ?? { x: 0, y: 0 };
    const centred = (room: number, from: number, length: number): number => room - (from + length / 2) * fitScale;
    return { scale: fitScale, x: centred(middle.x, x, content.width), y: centred(middle.y, y, content.height) };
  }

  function firstView(): View {
    if (fitScale >= comfortable[0] * NEARLY_FITS) return wholeView();
    const scale = comfortable[0];
    return { scale, x: middle.x - (focus?.x ?? 0) * scale, y: middle.y - (focus?.y ?? 0) * scale };
  }

  const [chosen, setChosen] = useState<{ subject: unknown; view: View }>();
  const first = useMemo(firstView, [subject]);
  const view = confined(chosen && chosen.subject === subject ? chosen.view : origin ? first : firstView());
  // Several events can arrive between two renders.
  const latest = useRef(view);
  latest.current = view;
  const gesture = useRef({ pointers: new Map<number, Point>(), isDrag: false }).current;

  function move(by: Point, factor = 1, about = middle): void {
    const { scale: old, x, y } = latest.current;
    const scale = clamp(old * factor, origin ? Math.min(old, fitScale / 2) : fitScale, Math.max(maxScale, fitScale));
    const ratio = scale / old;
    latest.current = confined({
      scale,
      x: about.x + (x - about.x) * ratio + by.x,
      y: about.y + (y - about.y) * ratio + by.y,
    });
    setChosen({ subject, view: latest.current });
  }

  const still = { x: 0, y: 0 };
  const zoom = (direction: 1 | -1): void => move(still, ZOOM_STEP ** direction);
  const fit = (): void => setChosen({ subject, view: wholeView() });

  function reveal(point: Point, margin: number): void {
    const { scale, x, y } = latest.current;
    const shift = (at: number, length: number): number => clamp(at, margin, length - margin) - at;
    const by = { x: shift(point.x * scale + x, viewport.width), y: shift(point.y * scale + y, viewport.height) };
    if (!isWhollyVisible && (by.x || by.y)) move(by);
  }

  function handleKey(event: KeyboardEvent): boolean {
    const arrow = ARROW_KEYS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return false;
    if (arrow && event.shiftKey) move({ x: -arrow.x * PAN_STEP, y: -arrow.y * PAN_STEP });
    else if (event.key === "+" || event.key === "=") zoom(1);
    else if (event.key === "-") zoom(-1);
    else if (event.key === "0") fit();
    else return false;
    event.preventDefault();
    return true;
  }

  function onPointerMove(event: PointerEvent): void {
    const [from, to] = [gesture.pointers.get(event.pointerId), positionIn(event)];
    if (!from || event.buttons === 0 || (!gesture.isDrag && distance(from, to) < DRAG_THRESHOLD)) return;
    gesture.isDrag = true;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    gesture.pointers.set(event.pointerId, to);
    const other = [...gesture.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const share = other ? 0.5 : 1;
    const by = { x: (to.x - from.x) * share, y: (to.y - from.y) * share };
    if (other)
      move(by, distance(other, to) / (distance(other, from) || 1), {
        x: (other.x + from.x) / 2,
        y: (other.y + from.y) / 2,
      });
    else move(by);
  }

  function onWheel(event: WheelEvent): void {
    // Where the page itself scrolls, the wheel is left to it. A pinch on a touchpad arrives with Ctrl.
    const pageScrolls = embedded.peek() || document.documentElement.scrollHeight > innerHeight + 1;
    if (pageScrolls && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    move(still, Math.exp(-clamp(pixels * (event.ctrlKey ? 0.01 : 0.002), -0.3, 0.3)), positionIn(event));
  }

  const isWhollyVisible = !origin && view.scale <= fitScale * 1.001;
  const release = (event: PointerEvent): void => void gesture.pointers.delete(event.pointerId);
  const handlers: PanZoom["handlers"] = {
    onPointerDown(event) {
      if (event.isPrimary) Object.assign(gesture, { pointers: new Map(), isDrag: false });
      if (event.button === 0) gesture.pointers.set(event.pointerId, positionIn(event));
    },
    onPointerMove,
    onPointerUp: release,
    onPointerCancel: release,
    onWheel,
    onClickCapture(event) {
      if (gesture.isDrag) event.stopImmediatePropagation();
    },
  };
  return { view, isWhollyVisible, zoom, fit, reveal, handleKey, handlers };
}
