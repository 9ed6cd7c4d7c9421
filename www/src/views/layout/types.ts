import type { Size } from "../../ui/useSize";
import type { Point } from "../common/usePanZoom";

export type { Point, Size };

/** A rectangle, by its centre. */
export interface Box extends Point, Size {}

/** It names boxes by their positions. */
export interface SketchLink {
  from: number;
  to: number;
  /** Whether its ends belong together, as a state and its action do, and should stay close. */
  isStem: boolean;
  label?: Size;
}

/** All that a layout depends on. The picture is read from the first box. */
export interface Sketch {
  boxes: Size[];
  links: SketchLink[];
  /** Width over height of the room that there is. */
  aspect: number;
  /** Whether the picture is about its layers, however small it is. */
  isLayered: boolean;
}

/** SVG paths of a line and of its arrow's head. */
export interface Route {
  path: string;
  head: string;
  /** The middle of the head. */
  end: Point;
  label?: Box;
}

export interface Layout extends Size {
  boxes: Box[];
  routes: Route[];
}

export const MARGIN = 12;
export const HEAD_LENGTH = 8;
export const HEAD_HALF_WIDTH = 3.8;
