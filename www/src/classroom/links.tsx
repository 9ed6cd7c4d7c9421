import type { JSX } from "preact";
import { DeadEnd, PageFrame } from "../course/PageFrame";
import { packText, unpackText } from "../sharing/link";
import { linkTo } from "../sharing/routes";
import { CopyField, SAFE_LINK_LENGTH } from "../sharing/Share";
import { useTask } from "../state/useTask";
import { notify } from "../ui/notices";
import { count } from "../ui/numbers";
import "../course/text.css";
import "./classroom.css";

// Sheets, their printed forms and hand-ins travel as `#ROUTE/v1/LENGTH/DATA`.

/** Undefined while it is being packed, and null if the text is too large. Never that of another text. */
export function useFragment(route: string, text: string | undefined): string | null | undefined {
  const { found: packed, isBusy } = useTask(() => packText(text ?? ""), [text], text !== undefined);
  return isBusy ? undefined : packed && `${route}/${packed}`;
}

export async function goTo(route: string, text: string): Promise<void> {
  const packed = await packText(text);
  if (packed) location.hash = `${route}/${packed}`;
  else notify("This text is too large to open here.", { isError: true });
}

/** The link to copy, and a warning if a file would serve better. */
export function LinkField({ fragment }: { fragment: string | null }): JSX.Element {
  if (fragment === null) return <p class="marking">This is too large for a link. Send it as a file.</p>;
  const link = linkTo(fragment);
  return (
    <>
      <CopyField label="Link" text={link} />
      {link.length > SAFE_LINK_LENGTH && (
        <p class="muted">At {count(link.length, "character")}, mail or chat may break the link. A file is safer.</p>
      )}
    </>
  );
}

export function Opening(): JSX.Element {
  return (
    <PageFrame title="Opening">
      <div class="lesson-text" aria-busy="true">
        <p role="status">Opening…</p>
      </div>
    </PageFrame>
  );
}

/** The page that `show` makes of the text in a link, or why the link cannot be opened. */
export function Unpacked({ packed, show }: { packed: string; show: (text: string) => JSX.Element }): JSX.Element {
  const { found, refusal } = useTask(() => unpackText(packed, (text) => text), [packed]);
  if (refusal) return <DeadEnd title="This link cannot be opened">{refusal}</DeadEnd>;
  return found === undefined ? <Opening /> : show(found);
}
