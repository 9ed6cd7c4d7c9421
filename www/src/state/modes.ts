import { signal } from "@preact/signals";

/** The page sits in a frame of another, and drops its header. */
export const embedded = signal(false);

/** The model is drawn, but nothing that the solver found: no bounds, policy, plot, table, sweep or export. */
export const concealed = signal(false);

/** The model and its constants cannot be edited. */
export const readOnly = signal(false);

/** The page is a single figure, which a text beside it may quote. */
export const isFigure = signal(false);
