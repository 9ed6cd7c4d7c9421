import { pack } from "../sharing/link";
import { linkTo } from "../sharing/routes";
import { useTask } from "../state/useTask";
import { DEFAULT_WORKSPACE, type Workspace } from "../state/workspace";

/** The address of the playground with these settings, or of a figure with these parts. Packing takes a moment. */
export function useLink(settings: Partial<Workspace>, figure?: string[]): string | undefined {
  const workspace = { ...DEFAULT_WORKSPACE, ...settings };
  const { found: fragment } = useTask(() => pack({ workspace }), [JSON.stringify(settings)]);
  return fragment ? linkTo(fragment, { figure }) : undefined;
}
