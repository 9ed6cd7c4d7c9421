import { overlap, type Piece, stretch, tangle, trespass } from "./flaws";
import type { Box, Size, Sketch } from "./types";

/** A box or a label. The search is several times as fast for their having one shape. */
export class Part implements Box {
  x = 0.5;
  y = 0.5;
  width = 0.5;
  height = 0.5;
  /** A label goes where its link goes: this far along the straight line, and this many pixels aside. */
  along = 0.5;
  aside = 0.5;

  constructor(
    { width, height }: Size,
    readonly link?: { from: Part; to: Part },
  ) {
    this.width = width;
    this.height = height;
  }
}

/** Some parts of a drawing that move together, the pieces that touch them, and all the others. */
export interface Group {
  boxes: Part[];
  labels: Part[];
  parts: Box[];
  pieces: Piece[];
  otherParts: Box[];
  otherPieces: Piece[];
}

const TENSION = 0.004;
const STEM_TENSION = 0.014;
const COST_PER_PIXEL_ASIDE = 0.016;
/** Keeps a label in the middle half of its link. */
const OFF_CENTRE = 100;
/** How strongly the first box is drawn to the left and the top. */
const PULL_LEFT = 0.014;
const PULL_UP = 0.002;

/** A sketch with places, which a search can change and judge. */
export class Drawing {
  readonly boxes: Part[];
  /** One for each link that has one. */
  readonly labels: (Part | undefined)[];
  private readonly pieces: Piece[];

  /** A `skeleton` has no labels, only links that are long enough for them. It is quicker to judge and to untangle. */
  constructor(
    sketch: Sketch,
    /** Absent for a picture that may lie anywhere. */
    private readonly room: Size | undefined,
    detail: "skeleton" | "full",
  ) {
    this.boxes = sketch.boxes.map((size) => new Part(size));
    const links = sketch.links.map((link) => ({ ...link, from: this.box(link.from), to: this.box(link.to) }));
    this.labels = links.map(({ from, to, label }) =>
      label && detail === "full" ? new Part(label, { from, to }) : undefined,
    );
    this.pieces = links.flatMap(({ from, to, isStem, label: size }, at): Piece[] => {
      const label = this.labels[at];
      const leastLength = size ? 30 + (size.width + size.height) / 2 : 20;
      if (!label) return [{ from, to, leastLength, tension: isStem ? STEM_TENSION : TENSION }];
      return [
        { from, to: label, leastLength: 11, tension: TENSION * 1.3 },
        { from: label, to, leastLength: 19, tension: TENSION },
      ];
    });
  }

  box(index: number): Part {
    return this.boxes[index] as Part;
  }

  /** These boxes with the labels of their links, or one label alone. */
  group(boxes: Part[], only?: Part): Group {
    const all = this.labels.filter((label) => label !== undefined);
    const labels = only
      ? [only]
      : all.filter(({ link }) => link && (boxes.includes(link.from) || boxes.includes(link.to)));
    const parts: Box[] = [...boxes, ...labels];
    const touches = ({ from, to }: Piece): boolean => parts.includes(from) || parts.includes(to);
    return {
      boxes,
      labels,
      parts,
      pieces: this.pieces.filter(touches),
      otherParts: [...this.boxes, ...all].filter((part) => !parts.includes(part)),
      otherPieces: this.pieces.filter((piece) => !touches(piece)),
    };
  }

  /** Moves the group's labels to where their links now are. */
  settle({ labels }: Pick<Group, "labels">): void {
    for (const label of labels) {
      const { link, along, aside } = label;
      if (!link) continue;
      const { from, to } = link;
      const dx = to.x - from.x;
      const dy = to.y - from.y;
      const turned = aside / Math.sqrt(dx * dx + dy * dy + 1);
      label.x = from.x + along * dx - turned * dy;
      label.y = from.y + along * dy + turned * dx;
    }
  }

  /** All costs that the group has a part in. The sum may stop early once it is past `limit`. */
  cost({ labels, parts, pieces, otherParts, otherPieces }: Group, limit: number): number {
    const first = this.box(0);
    let cost = first.x * PULL_LEFT + first.y * PULL_UP;
    for (const label of labels)
      cost += Math.abs(label.aside) * COST_PER_PIXEL_ASIDE + OFF_CENTRE * (label.along - 0.5) ** 4;
    for (const piece of pieces) cost += stretch(piece);
    for (let at = 0; at < parts.length && cost <= limit; at++) {
      const part = parts[at] as Box;
      cost += this.overhang(part);
      for (let before = 0; before < at; before++) cost += overlap(part, parts[before] as Box);
      for (const other of otherParts) cost += overlap(part, other);
      for (const piece of otherPieces) cost += trespass(piece, part);
    }
    for (let at = 0; at < pieces.length && cost <= limit; at++) {
      const piece = pieces[at] as Piece;
      for (let before = 0; before < at; before++) cost += tangle(piece, pieces[before] as Piece);
      for (const other of otherPieces) cost += tangle(piece, other);
      for (const part of parts) cost += trespass(piece, part);
      for (const part of otherParts) cost += trespass(piece, part);
    }
    return cost;
  }

  /** Leaving the room is allowed at a price, since that only makes the picture smaller. */
  private overhang({ x, y, width, height }: Box): number {
    if (!this.room) return 0;
    const across = Math.abs(x - this.room.width / 2) + (width - this.room.width) / 2;
    const down = Math.abs(y - this.room.height / 2) + (height - this.room.height) / 2;
    return (Math.max(0, across) + Math.max(0, down)) * 0.1;
  }
}
