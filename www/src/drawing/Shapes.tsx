import type { JSX } from "preact";
import type { DrawnModel, StateValues } from "rmdp";
import { shorten } from "../views/common/text";
import { around, classes } from "../views/graph/Diagram";
import { StateBox } from "../views/graph/StateBox";
import type { Box, Layout } from "../views/layout/types";
import { type Scene, signed, type Tag } from "./scene";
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

/** The model as SVG, in the layout's coordinates. Whatever can be pointed at names its spot. */
export function Shapes({ model, scene, layout, found, target, selected, aimedAt, prefix }: ShapesProps): JSX.Element {
  const isSelected = (spot: Spot): boolean =>
    spot.state === selected?.state &&
    spot.action === selected.action &&
    (spot.successor ?? selected.successor) === selected.successor;
  const isChosen = ({ state, action }: Spot): boolean =>
    !model.isChain && found?.values.get(model.states[state]?.name ?? "")?.chosen === action;
  const option = (spot: Spot) =>
    ({
      id: prefix + keyOf(spot),
      role: "option",
      "aria-selected": isSelected(spot),
      "data-spot": keyOf(spot),
    }) as const;
  // The actions come last, so that no odds can lie over one.
  const tags = [
    ...scene.arrows.map(({ label }, at) => ({ tag: label, box: layout.routes[at]?.label })),
    ...scene.others.map((tag, at) => ({ tag, box: layout.boxes[scene.states.length + at] })),
  ];

  function drawTag(tag: Tag | "start" | undefined, box: Box | undefined): JSX.Element | undefined {
    if (!tag || tag === "start") return tag && <circle key={moveTo(box)} class="start" r={3} transform={moveTo(box)} />;
    const { spot } = tag;
    return spot.successor === undefined ? (
      <g
        key={keyOf(spot)}
        class={classes({ action: true, chosen: isChosen(spot) })}
        transform={moveTo(box)}
        {...option(spot)}
      >
        <title>{describeAction(model, spot, tag)}</title>
        <rect class="reach" {...around({ width: tag.width + 8, height: tag.height + 12 })} />
        <rect class="pill" {...around(tag)} rx={tag.height / 2} />
        <Words {...tag} />
        <Knob x={tag.width / 2 + 7} />
      </g>
    ) : (
      <g
        key={keyOf(spot)}
        class={classes({ odds: true, selected: isSelected(spot) })}
        transform={moveTo(box)}
        data-spot={keyOf(spot)}
      >
        <rect {...around(tag)} rx={7} />
        <Words {...tag} />
      </g>
    );
  }

  return (
    <g class="diagram">
      {scene.arrows.map(({ spot }, at) => {
        const { path, head } = layout.routes[at] ?? {};
        const isMarked =
          spot &&
          (isSelected(spot) || (isSelected({ ...spot, successor: undefined }) && selected?.successor === undefined));
        return (
          <g key={at} class={classes({ link: true, start: !spot, selected: isMarked })} data-spot={spot && keyOf(spot)}>
            <path class="reach" d={path} />
            <path class="line" d={path} />
            <path class="head" d={head} />
          </g>
        );
      })}
      {model.states.map(({ name, isInitial, labels, rewards }, state) => {
        const size = scene.states[state] as Scene["states"][number];
        const isTarget =
          target !== undefined && (model.labels.includes(target) ? labels.includes(target) : name === target);
        const caption = [...labels.filter((label) => label !== target), signed(rewards)].filter(Boolean).join(" · ");
        return (
          <g
            key={state}
            class={classes({ state: true, "aimed-at": state === aimedAt })}
            transform={moveTo(layout.boxes[state])}
            {...option({ state })}
          >
            <rect
              class="rim"
              {...around({ width: size.width + 16, height: size.height + 16 })}
              rx={14}
              data-starts-arrow
            />
            <StateBox
              {...size}
              state={{ id: state, name, isInitial, role: isTarget ? "target" : "plain", actions: [], moreActions: 0 }}
              values={found?.values.get(name)}
              isSettled={found?.isSettled}
            />
            {caption && (
              <text class="note" y={size.height / 2 + 13}>
                {shorten(caption, 28)}
              </text>
            )}
            <Knob x={size.width / 2 + 4} />
          </g>
        );
      })}
      {tags.map(({ tag, box }) => drawTag(tag, box))}
    </g>
  );
}
