import type { ComponentChildren, JSX } from "preact";
import { type Axis, Chart, type Scales } from "../../chart/Chart";
import { type Range, ticks } from "../../chart/ticks";
import { clamp } from "../../ui/numbers";
import { useSize } from "../../ui/useSize";

interface WalkChartProps {
  title: string;
  /** The chart in words. */
  description: string;
  xAxis: (length: number) => Axis;
  yRange: Range;
  /** The least distance between two levels. */
  leastLevel?: number;
  children: (scales: Scales) => ComponentChildren;
}

/** A range around the finite ones of these numbers. */
export function around(numbers: number[], margin: number): Range {
  const finite = numbers.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [least, most] = [Math.min(...finite), Math.max(...finite)];
  const room = most - least > 1e-5 * Math.abs(most) ? (most - least) * margin : Math.abs(most) / 10 || 1;
  return [least - room, most + room];
}

/** What lies beyond the axes is drawn at their ends. */
function confined(scales: Scales): Scales {
  const { x, y, left, right, top, bottom } = scales;
  return { ...scales, x: (value) => clamp(x(value), left, right), y: (value) => clamp(y(value), top, bottom) };
}

/** A chart under a title, which fills the room that it is given. */
export function WalkChart({ title, description, xAxis, yRange, leastLevel, children }: WalkChartProps): JSX.Element {
  const [size, ref] = useSize();
  const yAxis = (length: number): Axis => ({ range: yRange, ticks: ticks(yRange, length / 2.4, leastLevel) });
  return (
    <figure class="walk-chart stack">
      <figcaption>{title}</figcaption>
      <div ref={ref}>
        {size.width > 0 && (
          <Chart description={`${title}. ${description}`} margins={[1.3, 1.5, 1.7, 1]} {...{ size, xAxis, yAxis }}>
            {(scales) => children(confined(scales))}
          </Chart>
        )}
      </div>
    </figure>
  );
}
