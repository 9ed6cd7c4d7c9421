import { useRef } from "preact/hooks";
import { type Scale, scaleAround } from "../ui/scales";

/** A scale that stays while its slider moves, and is chosen anew for a value outside it. */
export function useScale(value: number, isWhole = false): Scale {
  const kept = useRef(scaleAround(value, isWhole));
  if (value < kept.current.min || value > kept.current.max) kept.current = scaleAround(value, isWhole);
  return kept.current;
}
