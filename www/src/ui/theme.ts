/** The present value of a property of the page, such as `--lower`, for drawing where CSS does not reach. */
export function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

/** How much larger than on a laptop the page's text is. Pictures grow with it. */
export function textScale(): number {
  return Number.parseFloat(token("font-size")) / 14;
}

let ruler: { context: CanvasRenderingContext2D | null; family: string } | undefined;

/** The width of a line in the page's font. */
export function textWidth(text: string, size: number, weight = 400): number {
  ruler ??= { context: document.createElement("canvas").getContext("2d"), family: token("--font") };
  if (!ruler.context) return text.length * size * 0.6;
  ruler.context.font = `${weight} ${size}px ${ruler.family}`;
  return ruler.context.measureText(text).width;
}
