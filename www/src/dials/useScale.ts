import { useRef } from "preact/hooks";
import { type Scale, scaleAround } from "../ui/scales";

/** A scale that stays while its slider moves, and is chosen anew for a value outside it. */
export function useScale(value: number | undefined, isWhole = false): Scale {
  const kept = useRef<Scale | undefined>(undefined);
  const isWithin = value === undefined || (kept.current && value >= kept.current.min && value <= kept.current.max);
  if (!isWithin) kept.current = scaleAround(value, isWhole);
  return kept.current ?? scaleAround(0, isWhole);
}
