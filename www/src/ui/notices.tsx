import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { IconButton } from "./Icon";
import { WithCode } from "./ProblemText";

const SHOWN_MILLISECONDS = 5000;

interface NoticeOptions {
  /** An error is announced at once, and stays until it is dismissed. */
  isError?: boolean;
  /** A button. A notice that has one stays too. */
  action?: { label: string; run: () => void; takesFocus?: boolean };
}

type Notice = NoticeOptions & { message: string };

const notices = signal<Notice[]>([]);

function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

/** Shows a message at the foot of the page. Returns a function that takes it away. */
export function notify(message: string, options: NoticeOptions = {}): () => void {
  const notice = { message, ...options };
  notices.value = [...notices.peek().filter((other) => other.message !== message), notice];
  if (!options.isError && !options.action) setTimeout(dismiss, SHOWN_MILLISECONDS, notice);
  return () => dismiss(notice);
}

/** For when what they were about has left the screen. */
export function dismissErrors(): void {
  if (notices.peek().some(({ isError }) => isError)) notices.value = notices.peek().filter(({ isError }) => !isError);
}

function focus(button: HTMLElement | null): void {
  button?.focus({ preventScroll: true });
}

export function Notices(): JSX.Element {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div key={notice.message} class="notice row floating" role={notice.isError ? "alert" : undefined}>
          <p>
            <WithCode text={notice.message} />
          </p>
          {notice.action && (
            <button
              ref={notice.action.takesFocus ? focus : undefined}
              type="button"
              onClick={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </button>
          )}
          <IconButton icon="close" class="quiet" name="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
