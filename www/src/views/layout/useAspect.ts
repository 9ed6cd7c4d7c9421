import { useRef } from "preact/hooks";
import type { Size } from "../../ui/useSize";

/**
 * Width over height, or 0 while there is no room. It changes in steps, and only after a real change, so that a picture
 * does not jump when a line of text comes or goes.
 */
export function useAspect({ width, height }: Size): number {
  const kept = useRef(0);
  const octaves = Math.log2(width / height);
  if (Number.isFinite(octaves) && Math.abs(octaves - Math.log2(kept.current)) > 0.45) {
    kept.current = 2 ** (Math.round(octaves * 4) / 4);
  }
  return kept.current;
}
