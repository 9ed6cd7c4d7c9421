import type { Side } from "rmdp";
import { token } from "../../ui/theme";

const SHADES = 256;

/** The colours of one bound's values: its soft colour for the least, and its full colour for the greatest. */
export interface Colouring {
  /** One pixel per cell. Infinite values are left clear. */
  image: HTMLCanvasElement;
  least: number;
  most: number;
  hasInfinite: boolean;
  hasGaps: boolean;
  /** Whether what is drawn on this value needs the colour of the surface to be seen. */
  isStrong(value: number): boolean;
}

/** A token's colour as red, green, blue and alpha. */
function channels(name: string, context: CanvasRenderingContext2D): number[] {
  context.fillStyle = token(name);
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data];
}

export function colour(values: Float64Array, columns: number, side: Side): Colouring | undefined {
  const image = Object.assign(document.createElement("canvas"), { width: columns, height: values.length / columns });
  const context = image.getContext("2d", { willReadFrequently: true });
  if (!context) return undefined;
  const [soft = [], full = [], gap = []] = [`--${side}-soft`, `--${side}`, "--surface"].map((name) =>
    channels(name, context),
  );
  const blend = (share: number): number[] => soft.map((from, at) => from + share * ((full[at] ?? 0) - from));
  const bytes = [...Array.from({ length: SHADES }, (_, shade) => blend(shade / (SHADES - 1))).flat(), ...gap];
  const palette = new Uint32Array(Uint8ClampedArray.from(bytes).buffer);

  let [least, most, hasInfinite, hasGaps] = [Infinity, -Infinity, false, false];
  for (const value of values) {
    if (Number.isFinite(value)) {
      least = Math.min(least, value);
      most = Math.max(most, value);
    } else if (Number.isNaN(value)) hasGaps = true;
    else hasInfinite = true;
  }
  // Values that differ only by rounding get one colour.
  const span = Math.max(most - least, 1e-4 * Math.abs(most), Number.MIN_VALUE);
  const share = (value: number): number => (value - least) / span;

  const picture = context.createImageData(image.width, image.height);
  const pixels = new Uint32Array(picture.data.buffer);
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell] ?? Number.NaN;
    pixels[cell] = palette[Number.isNaN(value) ? SHADES : Math.round(share(value) * (SHADES - 1))] ?? 0;
  }
  context.putImageData(picture, 0, 0);
  return {
    image,
    least,
    most,
    hasInfinite,
    hasGaps,
    isStrong: (value) => Number.isFinite(value) && share(value) > 0.65,
  };
}
