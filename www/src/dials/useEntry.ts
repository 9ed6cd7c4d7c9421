import { useEffect, useRef, useState } from "preact/hooks";
import { whilePending } from "../state/run";
import { opening } from "../state/workspace";

/** How long the reason for a refusal stays once its field has been left. */
const LINGER_MILLISECONDS = 5000;

/** Why a text is refused, or else what puts it in force. That may still resolve to a reason to refuse it. */
export type Judge = (text: string) => Promise<string | (() => unknown)>;

interface Edit {
  before: string;
  /** The last text that was put in force. */
  latest: string;
  isOver?: boolean;
  /** The text that is being judged. Only once none is can the next edit begin. */
  turn?: object;
}

interface Entry {
  /** What is being typed, while it is. */
  typed?: string;
  mistake?: string;
  /** Shows a text, and tries it unless it `waits`. */
  type(text: string, waits: boolean): void;
  /** Tries a text that has waited. What is in force then is what later mistakes go back to. */
  confirm(): void;
  /** Confirms, and shows what is in force again. */
  leave(): void;
  /** Goes back to the text from before the edit. */
  cancel(): void;
}

/**
 * The editing of one field. An edit may put several texts in force as it goes. If it goes on into a mistake, the text
 * from before the edit comes back, so that the `1` of `1/` or `1,5` does not stay.
 */
export function useEntry(inForce: string, judge: Judge): Entry {
  const [typed, setTyped] = useState<string>();
  const [mistake, setMistake] = useState<string>();
  const own = useRef<{ judge: Judge; waiting?: string; edit?: Edit }>({ judge }).current;
  const opened = opening.value;
  own.judge = judge;

  /** Tries a text. With none, or if it is refused, goes back. */
  async function put(text?: string): Promise<void> {
    if (!own.edit || (own.edit.isOver && !own.edit.turn)) own.edit = { before: inForce, latest: inForce };
    const [edit, turn] = [own.edit, {}];
    Object.assign(edit, { turn, isOver: false });
    own.waiting = undefined;
    const isOvertaken = (): boolean => edit.turn !== turn || opening.peek() !== opened;

    async function attempt(tried: string): Promise<unknown> {
      const verdict = await own.judge(tried);
      if (typeof verdict === "string" || isOvertaken()) return verdict;
      edit.latest = tried;
      return verdict();
    }

    const outcome = text === undefined ? undefined : await attempt(text);
    if (isOvertaken()) return;
    const reason = typeof outcome === "string" ? outcome : undefined;
    setMistake(reason);
    if ((text === undefined || reason) && edit.latest !== edit.before) await attempt(edit.before);
    if (!isOvertaken()) edit.turn = undefined;
  }

  function confirm(): void {
    if (own.waiting !== undefined) void whilePending(put(own.waiting));
    if (own.edit) own.edit.isOver = true;
  }

  function leave(): void {
    confirm();
    setTyped(undefined);
  }

  useEffect(
    () => () => {
      Object.assign(own, { edit: undefined, waiting: undefined });
      setTyped(undefined);
      setMistake(undefined);
    },
    [opened],
  );

  useEffect(() => {
    if (typed !== undefined || mistake === undefined) return;
    const timer = setTimeout(() => setMistake(undefined), LINGER_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [typed, mistake]);

  return {
    typed,
    mistake,
    confirm,
    type(text, waits) {
      if (typed === undefined || waits) setMistake(undefined);
      setTyped(text);
      if (waits) own.waiting = text;
      else void whilePending(put(text));
    },
    leave,
    cancel() {
      void whilePending(put());
      leave();
    },
  };
}
