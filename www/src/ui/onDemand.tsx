import { signal } from "@preact/signals";
import type { ComponentType, JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { notify } from "./notices";

/** How many parts are on their way. */
export const partsLoading = signal(0);

/** A component whose code is fetched when it is first shown. Until then, nothing is drawn. */
export function onDemand<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): (props: Props) => JSX.Element | null {
  let Loaded: ComponentType<Props> | undefined;
  return function OnDemand(props: Props): JSX.Element | null {
    const [, setLoaded] = useState(false);
    useLayoutEffect(() => {
      if (Loaded) return;
      partsLoading.value++;
      load()
        .then(
          (component) => {
            Loaded = component;
            setLoaded(true);
          },
          // Browsers remember a failed import until the page is loaded again.
          () =>
            notify("This part of the page could not be loaded. Check the connection.", {
              isError: true,
              action: { label: "Reload", run: () => location.reload() },
            }),
        )
        .finally(() => partsLoading.value--);
    }, []);
    return Loaded ? <Loaded {...props} /> : null;
  };
}
