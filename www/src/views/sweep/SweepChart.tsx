import type { JSX } from "preact";
import type { SweepFindings, SweepSample } from "rmdp";
import { type Axis, Chart, type Scales } from "../../chart/Chart";
import { ticks, ticksAround } from "../../chart/ticks";
import type { Size } from "../../ui/useSize";
import type { Parameter } from "./parameters";

/** In the order in which they are drawn. */
export const SERIES = [
  { key: "best", title: "best case" },
  { key: "nominal", title: "nominal" },
  { key: "worst", title: "worst case" },
] as const;

type Series = (typeof SERIES)[number]["key"];

interface ChartProps {
  findings: SweepFindings;
  parameter: Parameter;
  range: [number, number];
  size: Size;
  /** The sample whose numbers are shown. */
  pointed?: SweepSample;
  onPoint: (parameter: number) => void;
}

type PartProps = ChartProps & { scales: Scales };

/** The range of the finite values, with room around a flat line. */
function valueRange(samples: SweepSample[]): [number, number] {
  const ends = samples.flatMap(({ values }) => (values ? SERIES.flatMap(({ key }) => values[key]) : []));
  const finite = ends.filter(Number.isFinite).map((end) => Number(end.toPrecision(5)));
  if (finite.length === 0) return [0, 1];
  const [least, most] = [Math.min(...finite), Math.max(...finite)];
  const slack = most - least > 1e-3 * Math.abs(most) ? 0 : Math.abs(most) / 10 || 1;
  return [least >= 0 ? Math.max(0, least - slack) : least - slack, most + slack];
}

function Curves({ findings: { samples }, parameter, pointed, scales: { x, y } }: PartProps): JSX.Element {
  const [ceiling, floor] = [y(Infinity), y(-Infinity)];
  function curve(key: Series): JSX.Element {
    // A line joins only values that are known closely. The others are shown as the range that holds them.
    const points = samples.map(({ parameter, values }) => {
      const [lower, upper] = values?.[key].map(y) ?? [];
      return lower === undefined || upper === undefined ? undefined : { x: x(parameter), lower, upper };
    });
    const band = (at: number): number | undefined => {
      const point = points[at];
      return point && point.lower - point.upper < 2 ? [ceiling, floor].indexOf(point.lower) : undefined;
    };
    const line = points.map((point, at) =>
      point && band(at) !== undefined ? `${band(at - 1) === band(at) ? "L" : "M"}${point.x} ${point.lower}` : "",
    );
    const isAlone = (at: number): boolean =>
      parameter.isWhole || (band(at - 1) !== band(at) && band(at + 1) !== band(at));
    return (
      <g key={key} class={`series ${key}`}>
        <path d={line.join("")} />
        {points.map((point, at) => {
          if (!point) return null;
          if (band(at) === undefined)
            return <path key={at} class="whisker" d={`M${point.x} ${point.lower}V${point.upper}`} />;
          return (isAlone(at) || samples[at] === pointed) && <circle key={at} cx={point.x} cy={point.lower} r={3.2} />;
        })}
      </g>
    );
  }

  return <>{SERIES.map(({ key }) => curve(key))}</>;
}

function Changes({ findings: { changes }, size, scales: { x, em, bottom } }: PartProps): JSX.Element {
  // Numbers of changes that lie close together move apart.
  let free = -Infinity;
  const badges = changes.map(({ after, by }) => {
    const at = x((after + by) / 2);
    const badge = Math.max(at, free);
    free = badge + em * 1.5;
    return { at, badge };
  });
  const overhang = Math.max(0, free - em * 0.6 - size.width);

  return (
    <>
      {badges.map(({ at, badge }, index) => (
        <g key={index} class="change">
          <path d={`M${badge - overhang} ${em}L${at} ${em * 2.2}V${bottom}`} />
          <circle cx={badge - overhang} cy={em} r={em * 0.72} />
          <text x={badge - overhang} y={em} dy="0.35em" text-anchor="middle">
            {index + 1}
          </text>
        </g>
      ))}
    </>
  );
}

export function SweepChart(props: ChartProps): JSX.Element {
  const { findings, parameter, range, size, pointed, onPoint } = props;
  const infinities = [Infinity, -Infinity].filter((infinity) =>
    findings.samples.some(({ values }) => SERIES.some(({ key }) => values?.[key].every((end) => end === infinity))),
  );
  function yAxis(length: number): Axis {
    const levels = ticksAround(valueRange(findings.samples), length / 3);
    return { range: [levels[0] ?? 0, levels.at(-1) ?? 1], ticks: levels, name: "value" };
  }
  return (
    <Chart
      class="sweep-chart"
      margins={[2.2, 1.6, 3, 2.4]}
      xAxis={(length) => ({
        range,
        ticks: ticks(range, length / 4.5, parameter.isWhole ? 1 : 0),
        name: parameter.title,
      })}
      {...{ size, yAxis, infinities, onPoint }}
    >
      {(scales) => (
        <>
          {pointed && <path class="axis" d={`M${scales.x(pointed.parameter)} ${scales.top}V${scales.bottom}`} />}
          <Changes {...props} scales={scales} />
          <Curves {...props} scales={scales} />
        </>
      )}
    </Chart>
  );
}
