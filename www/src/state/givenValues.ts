import { effect, untracked } from "@preact/signals";
import { outline } from "./run";
import { edit, opening, workspace } from "./workspace";

/** A given value overrides a constant's definition, but not one that has been written since. */
export function dropOutdatedValues(): void {
  let seen = { opening: -1, definitions: new Map<string, string | undefined>() };
  effect(() => {
    const declared = outline.value?.constants ?? [];
    untracked(() => {
      if (seen.opening !== opening.value) seen = { opening: opening.value, definitions: new Map() };
      const { definitions } = seen;
      const redefined = declared.filter(
        ({ name, definition }) =>
          definition !== undefined && definitions.has(name) && definitions.get(name) !== definition,
      );
      for (const { name, definition } of declared) definitions.set(name, definition);
      const given = Object.entries(workspace.value.constants);
      const kept = given.filter(([name]) => !redefined.some((constant) => constant.name === name));
      if (kept.length < given.length) edit({ constants: Object.fromEntries(kept) });
    });
  });
}
