export type Range = [number, number];

/** A round distance that cuts the range into at most about `most` parts, none shorter than `least`. */
function spacingIn([low, high]: Range, most: number, least: number): number {
  const rough = Math.max((high - low) / Math.max(most, 2), least);
  const unit = 10 ** Math.floor(Math.log10(rough));
  return unit * ([1, 2, 5].find((factor) => factor * unit >= rough * 0.999) ?? 10);
}

function multiples(spacing: number, first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => Number(((first + at) * spacing).toPrecision(14)));
}

/** At most about `most` round numbers in the range, no closer than `least`. */
export function ticks(range: Range, most: number, least = 0): number[] {
  const spacing = spacingIn(range, most, least);
  return multiples(spacing, Math.ceil(range[0] / spacing - 1e-9), Math.floor(range[1] / spacing + 1e-9));
}

/** The same, from the last one before the range to the first one after it. */
export function ticksAround(range: Range, most: number): number[] {
  const spacing = spacingIn(range, most, 0);
  return multiples(spacing, Math.floor(range[0] / spacing + 1e-9), Math.ceil(range[1] / spacing - 1e-9));
}
