import { Component, type ComponentProps, type ComponentType, type JSX } from "preact";
import type { DrawnModel, DrawnState, StateValues } from "rmdp";
import { isSame } from "../sharing/screen";
import { shorten } from "../views/common/text";
import { around, classes } from "../views/graph/Diagram";
import { StateBox } from "../views/graph/StateBox";
import type { Box, Layout, Route } from "../views/layout/types";
import { type Arrow, type Scene, signed, type Tag } from "./scene";
import { keyOf, nameOf, partsAt, type Spot } from "./spot";
import "./shapes.css";

/** What the solver has found, by the names of the states. */
export interface Found {
  values: ReadonlyMap<string, StateValues>;
  isSettled: boolean;
}

interface ShapesProps {
  model: DrawnModel;
  scene: Scene;
  layout: Layout;
  found?: Found;
  target?: string;
  selected?: Spot;
  /** The state that an arrow would end in. */
  aimedAt?: number;
  /** Each state and action has this and its key for an id. */
  prefix: string;
}

function moveTo(box: Box | undefined): string {
  return `translate(${box?.x} ${box?.y})`;
}

function Words({ text, reward, note }: Tag): JSX.Element {
  return (
    <text y={4.3}>
      {text}
      {reward && <tspan class="reward"> {reward}</tspan>}
      {note && <tspan class="set-note"> {note}</tspan>}
    </text>
  );
}

/** Where an arrow is drawn from. */
function Knob({ x }: { x: number }): JSX.Element {
  return (
    <g class="knob" transform={`translate(${x} 0)`} data-starts-arrow>
      <circle class="reach" r={15} cx={4} />
      <circle r={8.5} />
      <path d="M-4 0h8M1 -3.2L4.2 0L1 3.2" />
    </g>
  );
}

function describeAction(model: DrawnModel, spot: Spot, { reward, note }: Tag): string {
  const successors = partsAt(model, spot)?.action?.successors.map(({ state, mass }) => `${state} ${mass}`.trim());
  const action = `action ${nameOf(model, spot)} of ${nameOf(model, { state: spot.state })}`;
  return [action, `to ${successors?.join(", ")}`, reward && `reward ${reward}`, note].filter(Boolean).join(", ");
}

/** Leaves a part alone while its props are the same, since a gesture changes only a few of hundreds. */
function still<Props extends object>(draw: (props: Props) => JSX.Element): ComponentType<Props> {
  return class extends Component<Props> {
    override shouldComponentUpdate = (next: Props): boolean => !isSame(next, this.props);
    override render = (): JSX.Element => draw(this.props);
  };
}

interface PartProps {
  spot: Spot;
  transform: string;
  isSelected: boolean;
  prefix: string;
}

function option({ spot, transform, isSelected, prefix }: PartProps) {
  const key = keyOf(spot);
  return { id: prefix + key, role: "option", "aria-selected": isSelected, "data-spot": key, transform } as const;
}

const Link = still(({ spot, route, isSelected }: { spot?: Spot; route?: Route; isSelected: boolean }) => (
  <g class={classes({ link: true, start: !spot, selected: isSelected })} data-spot={spot && keyOf(spot)}>
    <path class="reach" d={route?.path} />
    <path class="line" d={route?.path} />
    <path class="head" d={route?.head} />
  </g>
));

const Odds = still(({ tag, spot, transform, isSelected }: PartProps & { tag: Tag }) => (
  <g class={classes({ odds: true, selected: isSelected })} transform={transform} data-spot={keyOf(spot)}>
    <rect {...around(tag)} rx={7} />
    <Words {...tag} />
  </g>
));

const Action = still(
  ({ tag, title, isChosen, ...part }: PartProps & { tag: Tag; title: string; isChosen: boolean }) => (
    <g class={classes({ action: true, chosen: isChosen })} {...option(part)}>
      <title>{title}</title>
      <rect class="reach" {...around({ width: tag.width + 8, height: tag.height + 12 })} />
      <rect class="pill" {...around(tag)} rx={tag.height / 2} />
      <Words {...tag} />
      <Knob x={tag.width / 2 + 7} />
    </g>
  ),
);

type StateProps = PartProps & { box: ComponentProps<typeof StateBox>; caption: string; isAimedAt: boolean };

const State = still(({ box, caption, isAimedAt, ...part }: StateProps) => (
  <g class={classes({ state: true, "aimed-at": isAimedAt })} {...option(part)}>
    <rect class="rim" {...around({ width: box.width + 16, height: box.height + 16 })} rx={14} data-starts-arrow />
    <StateBox {...box} />
    {caption && (
      <text class="note" y={box.height / 2 + 13}>
        {shorten(caption, 28)}
      </text>
    )}
    <Knob x={box.width / 2 + 4} />
  </g>
));

/** The model as SVG, in the layout's coordinates. Whatever can be pointed at names its spot. */
export function Shapes({ model, scene, layout, found, target, selected, aimedAt, prefix }: ShapesProps): JSX.Element {
  /** An action is selected with any of its successors, and they are not with it. */
  const isSelected = (spot: Spot): boolean =>
    spot.state === selected?.state &&
    spot.action === selected.action &&
    (spot.successor ?? selected.successor) === selected.successor;
  const part = (spot: Spot, box: Box | undefined): PartProps => ({
    spot,
    transform: moveTo(box),
    isSelected: isSelected(spot),
    prefix,
  });

  function drawLink({ spot, to }: Arrow, at: number): JSX.Element {
    const isMarked = !!spot && isSelected(selected?.successor === undefined ? { ...spot, successor: undefined } : spot);
    return (
      <Link key={spot ? keyOf(spot) : `start ${to}`} spot={spot} route={layout.routes[at]} isSelected={isMarked} />
    );
  }

  function drawState({ name, isInitial, labels, rewards }: DrawnState, state: number): JSX.Element {
    const isTarget =
      target !== undefined && (model.labels.includes(target) ? labels.includes(target) : name === target);
    const box: StateProps["box"] = {
      ...(scene.states[state] as Scene["states"][number]),
      state: { id: state, name, isInitial, role: isTarget ? "target" : "plain", actions: [], moreActions: 0 },
      values: found?.values.get(name),
      isSettled: found?.isSettled,
    };
    const caption = [...labels.filter((label) => label !== target), signed(rewards)].filter(Boolean).join(" · ");
    const isAimedAt = state === aimedAt;
    return <State key={state} {...part({ state }, layout.boxes[state])} {...{ box, caption, isAimedAt }} />;
  }

  function drawTag(tag: Tag | "start" | undefined, box: Box | undefined): JSX.Element | undefined {
    if (!tag || tag === "start") return tag && <circle key={moveTo(box)} class="start" r={3} transform={moveTo(box)} />;
    const { spot } = tag;
    if (spot.successor !== undefined) return <Odds key={keyOf(spot)} {...part(spot, box)} tag={tag} />;
    const isChosen = !model.isChain && found?.values.get(nameOf(model, { state: spot.state }))?.chosen === spot.action;
    const title = describeAction(model, spot, tag);
    return <Action key={keyOf(spot)} {...part(spot, box)} {...{ tag, title, isChosen }} />;
  }

  // The actions come last, so that no odds can lie over one.
  const tags = [
    ...scene.arrows.map(({ label }, at) => drawTag(label, layout.routes[at]?.label)),
    ...scene.others.map((tag, at) => drawTag(tag, layout.boxes[scene.states.length + at])),
  ];
  return (
    <g class="diagram">
      {scene.arrows.map(drawLink)}
      {model.states.map(drawState)}
      {tags.filter(Boolean)}
    </g>
  );
}
