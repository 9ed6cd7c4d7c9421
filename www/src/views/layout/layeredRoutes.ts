import { type Box, HEAD_HALF_WIDTH, HEAD_LENGTH, type Point, type Route } from "./types";

/** A link as dagre placed it. */
interface PlacedLink {
  from: number;
  to: number;
  bends: Point[];
  label?: Box;
}

const PORT_SPACING = 13;
/** Lines keep this far from the corners of a box. */
const CORNER = 9;

/** A point by its place along the flow of the picture and across it. */
interface Place {
  along: number;
  across: number;
}

/** Where a link meets a box. `side` is 1 on the side that the flow leaves by, and −1 on the other. */
interface Port extends Place {
  side: number;
  towards: number;
}

/** Smooth lines that meet each box square on, each at a place of its own, and run straight through their labels. */
export function route(boxes: Box[], links: PlacedLink[], isVertical: boolean): Route[] {
  const placeOf = ({ x, y }: Point): Place => (isVertical ? { along: y, across: x } : { along: x, across: y });
  const extentOf = ({ width, height }: Box): Place => placeOf({ x: width / 2, y: height / 2 });
  const write = ({ along, across }: Place): string =>
    (isVertical ? [across, along] : [along, across]).map((value) => value.toFixed(1)).join(" ");

  const sides = new Map<string, { box: Box; ports: Port[] }>();
  function portAt(index: number, next: Place): Port {
    const box = boxes[index] as Box;
    const { along, across } = placeOf(box);
    const side = next.along > along ? 1 : -1;
    const port = { along: along + side * extentOf(box).along, across, side, towards: next.across };
    const key = `${index} ${side}`;
    sides.set(key, { box, ports: [...(sides.get(key)?.ports ?? []), port] });
    return port;
  }

  const lines = links.map(({ from, to, bends, label }) => {
    const [start, end] = [from, to].map((index) => placeOf(boxes[index] as Box)) as [Place, Place];
    const flow = Math.sign(end.along - start.along);
    // The bends beside a box only crowd the line, unless they hold its label.
    const stops = bends.flatMap((bend, at) => {
      const { along, across } = placeOf(bend);
      if (!label || Math.abs(placeOf(label).along - along) > 0.5) {
        return at === 0 || at === bends.length - 1 ? [] : [{ along, across }];
      }
      return [-1, 1].map((edge) => ({ along: along + edge * flow * extentOf(label).along, across }));
    });
    return { start: portAt(from, stops[0] ?? end), stops, end: portAt(to, stops.at(-1) ?? start), label };
  });
  for (const { box, ports } of sides.values()) spread(ports, placeOf(box).across, extentOf(box).across);

  return lines.map(({ start, stops, end, label }) => {
    const neck = { along: end.along + end.side * HEAD_LENGTH, across: end.across };
    let previous: Place = start;
    const curves = [...stops, neck].map((stop) => {
      const along = (previous.along + stop.along) / 2;
      const handles = [previous, stop].map(({ across }) => write({ along, across }));
      previous = stop;
      return `C${handles.join(" ")} ${write(stop)}`;
    });
    const barbs = [-1, 1].map((side) => write({ ...neck, across: neck.across + side * HEAD_HALF_WIDTH }));
    const along = (neck.along + end.along) / 2;
    return {
      path: `M${write(start)}${curves.join("")}`,
      head: `M${write(end)}L${barbs.join("L")}Z`,
      end: isVertical ? { x: end.across, y: along } : { x: along, y: end.across },
      label,
    };
  });
}

/** Moves each port as near to where its line goes as the box and the other ports allow. */
function spread(ports: Port[], centre: number, halfWidth: number): void {
  const reach = Math.max(halfWidth - CORNER, halfWidth / 2);
  const spacing = Math.min(PORT_SPACING, (2 * reach) / Math.max(1, ports.length - 1));
  let least = centre - reach;
  for (const [at, port] of ports.sort((a, b) => a.towards - b.towards).entries()) {
    port.across = Math.min(Math.max(port.towards, least), centre + reach - (ports.length - 1 - at) * spacing);
    least = port.across + spacing;
  }
}
