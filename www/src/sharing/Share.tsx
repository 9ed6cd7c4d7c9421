import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { embedded } from "../state/modes";
import { whilePending } from "../state/run";
import { Dialog } from "../ui/Dialog";
import { notify } from "../ui/notices";
import { count } from "../ui/numbers";
import { screenToShare } from "./current";
import { saveLinkFile } from "./linkFile";
import { fragmentOf, linkTo } from "./routes";
import type { Screen } from "./screen";
import { showInAddressBar } from "./visit";
import "./sharing.css";

/** Mail and chat programs break links that are longer. */
export const SAFE_LINK_LENGTH = 2000;
const NOTICE_MILLISECONDS = 8000;

interface Shared {
  screen: Screen;
  fragment: string | null;
}

const inDialog = signal<Shared | null>(null);
let dismissNotice: (() => void) | undefined;

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain http and some frames have no clipboard.
    return false;
  }
}

/** Why a file would serve better than the link, if it would. */
function lengthWarning(fragment: string | null): string | undefined {
  if (fragment === null) return "This is too large for a link. Send it as a file, which Open reads.";
  const { length } = linkTo(fragment);
  if (length <= SAFE_LINK_LENGTH) return undefined;
  return `At ${count(length, "character")}, the link is too long for mail or chat. A file is safer, and Open reads it.`;
}

/** Writes the link of the screen to the address bar and the clipboard. */
export function share(): Promise<void> {
  return whilePending(shareScreen());
}

async function shareScreen(): Promise<void> {
  const screen = screenToShare();
  const fragment = await fragmentOf(screen);
  if (fragment) showInAddressBar(fragment);
  const isCopied = fragment !== null && (await copy(linkTo(fragment)));
  const showDialog = () => {
    inDialog.value = { screen, fragment };
  };
  if (embedded.peek() && !isCopied) return showDialog();

  dismissNotice?.();
  const done = isCopied ? "Link copied." : "The link is in the address bar.";
  const warning = lengthWarning(fragment);
  if (warning) {
    const action = { label: "Save as a file", run: () => saveLinkFile(screen) };
    dismissNotice = notify(fragment ? `${done} ${warning}` : warning, { action });
  } else {
    dismissNotice = notify(done, { action: { label: "Embed or save…", run: showDialog } });
    setTimeout(dismissNotice, NOTICE_MILLISECONDS);
  }
}

/** Shows the link, the code for a frame and the file of any screen. */
export async function showShareDialog(screen: Screen): Promise<void> {
  inDialog.value = { screen, fragment: await fragmentOf(screen) };
}

export function ShareButton(): JSX.Element {
  return (
    <button type="button" class="quiet" title="Copy a link to this screen" onClick={share}>
      Share
    </button>
  );
}

/** For an embedded page: the same screen in a tab of its own. */
export function PopOutButton(): JSX.Element {
  async function popOut(): Promise<void> {
    const screen = screenToShare();
    const fragment = await fragmentOf(screen);
    if (fragment) window.open(linkTo(fragment), "_blank", "noopener");
    else inDialog.value = { screen, fragment };
  }
  return (
    <button type="button" onClick={popOut}>
      Open in a new tab
    </button>
  );
}

const copied = signal<string | null>(null);

export function CopyField({ label, text }: { label: string; text: string }): JSX.Element {
  async function copyText({ currentTarget }: { currentTarget: HTMLElement }): Promise<void> {
    // Without a clipboard, the text is at least ready for the keyboard.
    currentTarget.parentElement?.querySelector("input")?.select();
    if (await copy(text)) copied.value = text;
  }
  return (
    <div class="copy-field">
      <label>
        {label}
        <input readOnly value={text} onFocus={({ currentTarget }) => currentTarget.select()} />
      </label>
      <button type="button" aria-label={`Copy the ${label.toLowerCase()}`} onClick={copyText}>
        <span aria-live="polite">{copied.value === text ? "Copied" : "Copy"}</span>
      </button>
    </div>
  );
}

export function frameCode(fragment: string): string {
  const attributes = 'title="rmdp playground" width="100%" height="720" style="border: 0" allow="clipboard-write"';
  return `<iframe src="${linkTo(fragment, { embed: true })}" ${attributes}></iframe>`;
}

export function ShareDialog(): JSX.Element | null {
  if (!inDialog.value) return null;
  const { screen, fragment } = inDialog.value;
  function close(): void {
    inDialog.value = null;
    copied.value = null;
  }
  return (
    <Dialog title="Hand it out" onClose={close}>
      <div class="share-ways">
        {fragment && <CopyField label="Link" text={linkTo(fragment)} />}
        {fragment && <CopyField label="Code for a course page" text={frameCode(fragment)} />}
        <div class="copy-field">
          <p class="muted">{lengthWarning(fragment) ?? "Everything is in the link itself. No server stores it."}</p>
          <button type="button" onClick={() => saveLinkFile(screen)}>
            Save as a file
          </button>
        </div>
      </div>
    </Dialog>
  );
}
