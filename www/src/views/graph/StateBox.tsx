import type { JSX, SVGAttributes } from "preact";
import type { GraphState, StateValues } from "rmdp";
import { formatBound, formatNumber } from "../../ui/numbers";
import { textWidth } from "../../ui/theme";
import type { Size } from "../../ui/useSize";
import { agreedValue, formatShare, markedBound } from "../common/text";
import type { Point } from "../layout/types";
import { UPDATED } from "./marks";
import { FONT, isClosed, LINE } from "./scene";

interface StateBoxProps extends Size {
  state: GraphState;
  lines: string[];
  values?: StateValues;
  mark?: string;
  /** Where arrows end, seen from its middle. */
  heads?: Point[];
  isSettled?: boolean;
  /** Whether the robust and the nominal policy differ here. */
  differs?: boolean;
  hasWalker?: boolean;
  pin?: string;
}

/** The state in words, for those who do not see its box. */
function describeState({ state, values, mark, differs, hasWalker, pin }: StateBoxProps): string {
  const action = state.actions[values?.chosen ?? -1];
  const drawn = state.actions.flatMap(({ name }, at) =>
    values?.mixture?.[at] ? `${name} ${formatShare(values.mixture[at])}` : [],
  );
  const parts = [
    state.name,
    state.isInitial && "initial",
    state.role === "target" && "target",
    state.role === "avoid" && "to be avoided",
    values && `value from ${formatBound(values.lower, "lower")} to ${formatBound(values.upper, "upper")}`,
    action && `policy: ${drawn.join(", ") || action.name}`,
    values?.component !== undefined && state.actions.length > 0 && "in an end component",
    mark,
    pin !== undefined && `pinned: ${pin}`,
    differs && "the policies differ",
    hasWalker && "the walk is here",
  ];
  return parts.filter(Boolean).join(", ");
}

/** A line of text that is squeezed if it is wider than its box. */
function Value({ text, kind, y, room }: { text: string; kind: string; y: number; room: number }): JSX.Element {
  const isWide = text.length > 8 && textWidth(text, FONT.text) > room;
  return (
    <text class={`value ${kind}`} y={y} textLength={isWide ? room : undefined} lengthAdjust="spacingAndGlyphs">
      {text}
    </text>
  );
}

const MARK_HEIGHT = 14;

/** On the first corner of the box where it covers no arrowhead, or else where it covers the fewest. */
function Mark({
  mark,
  width: across,
  height: down,
  heads = [],
}: Size & { mark: string; heads?: Point[] }): JSX.Element {
  if (mark === UPDATED) return <circle class="mark-dot" cx={across / 2 - 2} cy={2 - down / 2} r={4} />;
  const width = textWidth(mark, FONT.small) + 8;
  const flush = across / 2 + 4 - width / 2;
  const corners = [flush, -flush, flush + width / 2, -flush - width / 2].flatMap((x) =>
    [-1, 1].map((side) => ({ x, y: side * (down / 2 + 3) })),
  );
  const covered = ({ x, y }: Point): number =>
    heads.filter((head) => Math.abs(head.x - x) < width / 2 + 5 && Math.abs(head.y - y) < MARK_HEIGHT / 2 + 5).length;
  const { x, y } = corners.reduce((best, corner) => (covered(corner) < covered(best) ? corner : best));
  return (
    <g class="mark" transform={`translate(${x} ${y})`}>
      <rect x={-width / 2} y={-MARK_HEIGHT / 2} width={width} height={MARK_HEIGHT} rx={4} />
      <text y={4}>{mark}</text>
    </g>
  );
}

export function Badge({
  sign,
  kind,
  x,
  y,
}: {
  sign: string;
  kind: "pin" | "differs";
  x: number;
  y: number;
}): JSX.Element {
  return (
    <g class={`badge ${kind}`} transform={`translate(${x} ${y})`}>
      <circle r={7.5} />
      <text y={4.2}>{sign}</text>
    </g>
  );
}

/** Drawn around the origin. */
export function StateBox(props: StateBoxProps): JSX.Element {
  const { state, lines, values, mark, width, height } = props;
  const [left, top] = [-width / 2, -height / 2];
  const baseline = (line: number): number => top + 17 + line * LINE;
  const frame = (inset: number): SVGAttributes<SVGRectElement> => ({
    x: left + inset,
    y: top + inset,
    width: width - 2 * inset,
    height: height - 2 * inset,
    rx: 9 - inset,
  });
  const settled = props.isSettled && values && values.estimate === undefined && agreedValue(values);
  const texts = values && [
    { kind: "upper", text: markedBound(values.upper, "upper") },
    { kind: "lower", text: markedBound(values.lower, "lower") },
    ...(values.estimate === undefined ? [] : [{ kind: "estimate", text: `≈ ${formatNumber(values.estimate)}` }]),
  ];
  return (
    <>
      <title>{describeState(props)}</title>
      <rect class="cursor" {...frame(-4)} />
      <rect class={`frame ${state.role} ${isClosed(state) ? "closed" : ""}`} {...frame(0)} />
      {state.role === "target" && <rect class="ring" {...frame(3)} />}
      {state.role === "avoid" && <path class="cross" d={`M${left - 3} ${top - 3}l9 9m0 -9l-9 9`} />}
      {lines.map((line, at) => (
        <text key={at} class="name" y={baseline(at)}>
          {line}
        </text>
      ))}
      {settled && <Value text={settled} kind="settled" y={baseline(lines.length + 0.55)} room={width - 10} />}
      {!settled &&
        texts?.map((text, at) => <Value key={text.kind} {...text} y={baseline(lines.length + at)} room={width - 10} />)}
      {mark && <Mark mark={mark} width={width} height={height} heads={props.heads} />}
      {props.differs && <Badge sign="≠" kind="differs" x={-left} y={-top} />}
      {props.hasWalker && <circle class="walker" cx={left} cy={0} r={8} />}
    </>
  );
}
