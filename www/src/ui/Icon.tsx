import type { JSX } from "preact";

const PATHS = {
  chevron: "M4 6l4 4 4-4",
  close: "M4 4l8 8M12 4l-8 8",
  check: "M3 8.5l3.2 3.2L13 5",
  warning: "M8 2.2l6.3 11.3H1.7zM8 6.6v3M8 11.6v.1",
  reset: "M3.5 3v10M13 3.5L6.5 8l6.5 4.5z",
  back: "M10 3.5L5.5 8l4.5 4.5",
  step: "M6 3.5L10.5 8 6 12.5",
  run: "M4.5 3l8.5 5-8.5 5z",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3",
  enlarge: "M9.5 3H13v3.5M13 3L9 7M6.5 13H3V9.5M3 13l4-4",
  shrink: "M9 3.5V7h3.5M13 3L9 7M7 12.5V9H3.5M3 13l4-4",
  pencil: "M3 13l.7-3L11 2.7 13.3 5 6 12.3zM9.5 4.2l2.3 2.3",
  undo: "M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 010 7H7",
  redo: "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 000 7H9",
  arrow: "M2.5 8h11M9.5 4l4 4-4 4",
  bin: "M3 4.5h10M6.5 4.5V2.8h3v1.7M4.5 4.5l.6 8.7h5.8l.6-8.7",
  pause: "M5.5 3.5v9M10.5 3.5v9",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  /** What it does. */
  name: string;
  title?: string;
  class?: string;
  onClick: () => void;
}

export function IconButton({ icon, name, ...button }: IconButtonProps): JSX.Element {
  return (
    <button type="button" aria-label={name} {...button}>
      <Icon name={icon} />
    </button>
  );
}
