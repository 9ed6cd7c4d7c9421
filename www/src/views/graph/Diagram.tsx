import type { JSX, SVGAttributes } from "preact";
import type { GraphState } from "rmdp";
import { concealed } from "../../state/modes";
import { textWidth } from "../../ui/theme";
import { formatProbability, formatRange, formatShare, isExact } from "../common/text";
import type { Box, Layout, Point, Size } from "../layout/types";
import { chanceOf, type Findings, isChosen, isPicked, isPinned, isWalked, pickOf, staysInside } from "./marks";
import { Badge, StateBox } from "./StateBox";
import { type Figure, FONT, LINE, type Link, type Move, type Scene } from "./scene";
import "./diagram.css";

/** A scene with a place for everything. */
export interface Picture {
  scene: Scene;
  layout: Layout;
}

/** A click on a move's reward, or on the probability of one of its successors. */
export type NumberClick = (move: Move, successor: number | undefined, event: MouseEvent) => void;

export interface Clicks {
  onNumber?: NumberClick;
  /** A click on one of a state's several actions. */
  onAction?: (move: Move) => void;
}

interface DiagramProps extends Clicks {
  picture: Picture;
  findings: Findings;
  /** Further attributes of a state's group. */
  stateAttributes?: (state: GraphState) => SVGAttributes<SVGGElement>;
}

export function classes(flags: Record<string, unknown>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

export function around({ width, height }: Size): { x: number; y: number; width: number; height: number } {
  return { x: -width / 2, y: -height / 2, width, height };
}

/** The outline of a state of the environment. */
export function hexagon(width: number, height: number): string {
  const tip = Math.min(8, width / 2);
  const side = width - 2 * tip;
  return `M${-width / 2} 0l${tip} ${-height / 2}h${side}l${tip} ${height / 2}l${-tip} ${height / 2}h${-side}z`;
}

interface DetailProps<Kind = Figure["kind"]> extends Clicks {
  figure: Extract<Figure, { kind: Kind }>;
  findings: Findings;
  isGame: boolean;
}

function Action({ figure, findings, isGame, onNumber, onAction }: DetailProps<"action">): JSX.Element {
  const { move, name, reward, width, height } = figure;
  const pin = move.state.actions.length > 1 && onAction && (() => onAction(move));
  const change =
    onNumber &&
    ((event: MouseEvent): void => {
      event.stopPropagation();
      onNumber(move, undefined, event);
    });
  const [pinned, chance] = [isPinned(findings, move), chanceOf(findings, move)];
  const flags = { chosen: isChosen(findings, move), opponent: isGame, pinned, walked: isWalked(findings, move) };
  return (
    <g class={classes({ action: true, ...flags, clickable: pin || change })} {...{ onClick: pin || change }}>
      <title>{pin ? `${move.action.name}: click to ${pinned ? "unpin" : "pin"} it` : move.action.name}</title>
      {isGame ? <path d={hexagon(width, height)} /> : <rect {...around(figure)} rx={height / 2} />}
      <text y={4.3}>
        {name}
        {name && reward && " "}
        <tspan class={classes({ reward: true, changeable: change })} {...{ onClick: change }}>
          {reward}
        </tspan>
      </text>
      {chance !== undefined && (
        <text class="chance" y={-height / 2 - 4}>
          {formatShare(chance)}
        </text>
      )}
      {pinned && <Badge sign="⚑" kind="pin" x={-width / 2} y={-height / 2} />}
    </g>
  );
}

/** In an exercise a range that follows from the set may be the answer, so there only what the text says is shown. */
function oddsText({ move: { action }, successor, range }: DetailProps<"odds">["figure"]): string {
  if (!concealed.value || action.isGivenByRanges) return formatRange(range);
  const centre = action.centre?.[successor];
  return centre === undefined ? "" : `≈${formatProbability(centre)}`;
}

function Odds({ figure, findings, onNumber }: DetailProps<"odds">): JSX.Element {
  const { move, successor, reward } = figure;
  const pick = isExact(figure.range) ? undefined : pickOf(findings, move)?.[successor];
  const range = oddsText(figure);
  const change = onNumber && ((event: MouseEvent) => onNumber(move, successor, event));
  const size = {
    width: textWidth(`${range} ${reward}`.trim(), FONT.small) + 2,
    height: pick === undefined ? LINE - 1 : figure.height,
  };
  return (
    <g class={classes({ odds: true, changeable: change })} {...{ onClick: change }}>
      {change && <title>Click to change it</title>}
      {(range || reward) && <rect {...around(size)} rx={7} />}
      {pick !== undefined && (
        <text class="pick" y={-2}>
          {formatProbability(pick)}
        </text>
      )}
      <text y={pick === undefined ? 4 : 11}>
        {range}
        {reward && <tspan class="reward"> {reward}</tspan>}
      </text>
    </g>
  );
}

/** Any figure but a state, drawn around the origin. */
function Detail({ figure, ...props }: DetailProps): JSX.Element | null {
  const { findings } = props;
  switch (figure.kind) {
    case "action":
      return <Action figure={figure} {...props} />;
    case "odds":
      return <Odds figure={figure} {...props} />;
    case "corner":
      return (
        <g class={classes({ corner: true, picked: isPicked(findings, figure.move, figure.corner) })}>
          <rect {...around(figure)} rx={3} />
          {figure.lines.map((line, at) => (
            <text key={at} x={6 - figure.width / 2} y={14.5 - figure.height / 2 + at * (LINE - 1)}>
              {line}
            </text>
          ))}
        </g>
      );
    case "start":
      return <circle class="start" r={3} />;
    case "note":
      return (
        <text class="note" y={4}>
          {figure.text}
        </text>
      );
    default:
      return null;
  }
}

function linkClasses({ kind, move, successor, corner }: Link, findings: Findings): string {
  const picked = move && corner && isPicked(findings, move, corner);
  const isPlayed = !corner || picked || move?.action.corners.length === 1;
  const isCut = move && !corner && successor !== undefined && pickOf(findings, move)?.[successor] === 0;
  const chosen = isPlayed && isChosen(findings, move);
  const isOutcome = kind === "arrow" && move?.action.successors.length !== 1;
  return classes({
    link: true,
    outcome: isOutcome,
    start: kind === "start",
    rest: kind === "rest",
    cut: isCut,
    chosen,
    picked: picked && successor === undefined,
  });
}

/** A band behind the states of each end component and the actions that stay in it. */
function Components({ picture: { scene, layout }, findings }: DiagramProps): JSX.Element {
  const componentOf = (id: number | undefined): number | undefined => findings.values.get(id ?? -1)?.component;
  function isInside({ move, successor, corner }: Link): boolean {
    if (!move || !staysInside(findings, move)) return false;
    const stays = (at: number): boolean => componentOf(move.action.successors[at]) === componentOf(move.state.id);
    return corner ? corner.every((p, at) => p === 0 || stays(at)) : successor === undefined || stays(successor);
  }
  const band = ({ x, y, width, height }: Box, key: string): JSX.Element => (
    <rect key={key} x={x - width / 2} y={y - height / 2} width={width} height={height} rx={9} />
  );
  const isMember = (figure: Figure): boolean =>
    figure.kind === "state"
      ? componentOf(figure.state.id) !== undefined && figure.state.actions.length + figure.state.moreActions > 0
      : figure.kind === "action" && staysInside(findings, figure.move);
  return (
    <g class="components">
      {scene.boxes.map((figure, at) => isMember(figure) && band(layout.boxes[at] as Box, `box ${at}`))}
      {scene.links.map((link, at) => {
        const label = link.label?.kind === "action" && layout.routes[at]?.label;
        return isInside(link) && [<path key={at} d={layout.routes[at]?.path} />, label && band(label, `label ${at}`)];
      })}
    </g>
  );
}

/** The picture as SVG, in the layout's coordinates. */
export function Diagram({ picture, findings, stateAttributes, ...clicks }: DiagramProps): JSX.Element {
  const { scene, layout } = picture;
  const moveTo = (box: Box | undefined): string => `translate(${box?.x} ${box?.y})`;
  const headsAround = ({ x, y }: Box): Point[] => layout.routes.map(({ end }) => ({ x: end.x - x, y: end.y - y }));
  const details = [
    ...scene.boxes.map((figure, at) => ({ figure, box: layout.boxes[at] })),
    ...scene.links.map(({ label }, at) => ({ figure: label, box: layout.routes[at]?.label })),
  ];
  return (
    <g class="diagram">
      {/* biome-ignore lint/a11y/noAriaHiddenOnFocusable: nothing in it takes the focus */}
      <g aria-hidden="true">
        <Components picture={picture} findings={findings} />
        {scene.links.map((link, at) => (
          <g key={at} class={linkClasses(link, findings)}>
            <path class="line" d={layout.routes[at]?.path} />
            <path class="head" d={layout.routes[at]?.head} />
          </g>
        ))}
        {details.map(
          ({ figure, box }, at) =>
            figure &&
            figure.kind !== "state" && (
              <g key={at} transform={moveTo(box)}>
                <Detail figure={figure} findings={findings} isGame={scene.isGame} {...clicks} />
              </g>
            ),
        )}
      </g>
      {scene.boxes.map(
        (figure, at) =>
          figure.kind === "state" && (
            <g
              key={figure.state.id}
              class="state"
              transform={moveTo(layout.boxes[at])}
              {...stateAttributes?.(figure.state)}
            >
              <StateBox
                {...figure}
                values={findings.values.get(figure.state.id)}
                mark={findings.marks.get(figure.state.id)}
                heads={findings.marks.has(figure.state.id) ? headsAround(layout.boxes[at] as Box) : undefined}
                isSettled={findings.isSettled}
                differs={findings.differing?.has(figure.state.id)}
                hasWalker={findings.walker?.state === figure.state.id}
                pin={findings.pins?.get(figure.state.name)}
              />
            </g>
          ),
      )}
    </g>
  );
}
