import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { TypedNumber } from "rmdp";
import { whilePending } from "../state/run";
import { WithCode } from "../ui/ProblemText";
import { sentence } from "../ui/text";
import { request } from "../worker/client";

interface NumberInputProps {
  id: string;
  /** Its accessible name, where no label points to it. */
  name?: string;
  /** The number in force. */
  text: string;
  /** Why a number is not allowed, if it is not. */
  objection: (typed: TypedNumber) => string | undefined;
  onChange: (value: number, text: string) => void;
}

/**
 * Keeps what is being typed, and passes it on whenever the solver reads it as an allowed number. If it goes on into a
 * mistake, the number from before comes back, so that the `1` of `1/` or `1,5` does not stay in force.
 */
export function NumberInput({ id, name, text: inForce, objection, onChange }: NumberInputProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const [mistake, setMistake] = useState<string>();
  const latest = useRef({ text: "", before: inForce, isPassedOn: false });

  async function read(text: string): Promise<void> {
    const goesOn = typed !== undefined && text.startsWith(typed);
    const entry = goesOn ? { ...latest.current, text } : { text, before: inForce, isPassedOn: false };
    latest.current = entry;
    setTyped(text);
    if (typed === undefined) setMistake(undefined);
    try {
      const number = await request("readNumber", text);
      const reason = objection(number);
      if (reason) throw new Error(reason);
      if (latest.current !== entry) return;
      entry.isPassedOn = true;
      setMistake(undefined);
      onChange(number.value, text.trim());
    } catch (error) {
      const before = entry.isPassedOn && (await request("readNumber", entry.before).catch(() => undefined));
      if (latest.current !== entry) return;
      setMistake(sentence((error as Error).message));
      if (before) onChange(before.value, entry.before);
    }
  }

  const isWrong = typed !== undefined && mistake !== undefined;
  return (
    <>
      <input
        id={id}
        class="number"
        value={typed ?? inForce}
        aria-label={name}
        aria-invalid={isWrong}
        aria-describedby={isWrong ? `${id}-mistake` : undefined}
        autocomplete="off"
        onInput={({ currentTarget }) => whilePending(read(currentTarget.value))}
        onBlur={() => setTyped(undefined)}
      />
      {isWrong && (
        <span id={`${id}-mistake`} class="field-mistake">
          <WithCode text={mistake} />
        </span>
      )}
    </>
  );
}
