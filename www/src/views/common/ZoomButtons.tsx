import type { JSX } from "preact";
import { IconButton } from "../../ui/Icon";
import type { PanZoom } from "./usePanZoom";

export function ZoomButtons({ panZoom }: { panZoom: PanZoom }): JSX.Element {
  return (
    <div class="zoom-buttons">
      <IconButton icon="plus" name="Zoom in" title="Zoom in (+)" onClick={() => panZoom.zoom(1)} />
      <IconButton icon="minus" name="Zoom out" title="Zoom out (−)" onClick={() => panZoom.zoom(-1)} />
      <IconButton icon="fit" name="Fit" title="Show all of the picture (0)" onClick={panZoom.fit} />
    </div>
  );
}
