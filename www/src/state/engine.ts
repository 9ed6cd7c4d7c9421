import { batch, computed, effect, untracked } from "@preact/signals";
import type { Frame, Question } from "rmdp";
import { notify } from "../ui/notices";
import { Refusal, request, solverListeners, stopWorker } from "../worker/client";
import type { Loss } from "../worker/protocol";
import type { Source } from "../worker/sessionRequests";
import { dropOutdatedValues } from "./givenValues";
import { concealed } from "./modes";
import { likelyTarget, proposeQuery } from "./proposal";
import {
  activity,
  built,
  frame,
  headStart,
  isStandIn,
  memoryBytes,
  model,
  outline,
  pendingEdits,
  refusal,
  run,
  running,
  selectedState,
} from "./run";
import { inEffect, tableChoices } from "./table";
import { edit, field, opening, show, type Workspace, workspace } from "./workspace";

// Keeps the worker in step with the workspace: builds the model, asks the question and seeks the step, each only if
// it changed. Any change aborts the work in hand.

/** Up to this size, every state is solved to the precision unless the user says otherwise. */
const SMALL_STATES = 10_000;
/** From this size on, the old run leaves memory and screen before the next is made. */
const LARGE_TRANSITIONS = 100_000;
const LARGE_TEXT = 100_000;
/** Most large runs end within this time, and drawing their steps would only slow them down. */
const HEAD_START_MILLISECONDS = 800;
const TYPING_PAUSE_MILLISECONDS = { small: 30, large: 400 };

const files = field("files");
const constants = field("constants");
const step = field("step");
const source = computed<Source>(() => ({
  files: files.value,
  constants: constants.value,
  table: inEffect(tableChoices.value),
}));
/** A formula's product would give its answer away, so it is asked again once that may be seen. */
const questionKey = computed(() => JSON.stringify([questionOf(workspace.value), concealed.value]));

/** What the worker holds, as far as is certain. */
let held: { source?: Source; questionKey?: string } = {};
let work = new AbortController();
let wasKilled = false;
/** The last query that was proposed. One that is a guess, for want of a label, follows the model as it changes. */
let proposed: { query: string; isGuess: boolean } | undefined;

export function isProposed(query: string): boolean {
  return query === proposed?.query;
}

export function isEveryStateAsked({ allStates }: Workspace, states = built.peek()?.states): boolean {
  return allStates ?? (states ?? 0) <= SMALL_STATES;
}

export function questionOf(chosen: Workspace): Question {
  const { query, uncertainty, algorithm, epsilon, relative, allStates, treatEndComponents } = chosen;
  return {
    query,
    uncertainty: uncertainty ? `${uncertainty.kind}:${uncertainty.radius}` : undefined,
    algorithm,
    epsilon,
    relative,
    allStates: allStates ?? undefined,
    treatEndComponents,
  };
}

function clearScreen(): void {
  model.value = null;
  run.value = null;
  isStandIn.value = false;
  frame.value = null;
}

export function isLarge(): boolean {
  return (model.peek()?.transitions ?? 0) > LARGE_TRANSITIONS;
}

/** Clears a large run off the screen. Returns whether the worker should forget it too. */
function makeRoom(): boolean {
  if (isLarge()) batch(clearScreen);
  return run.peek() === null;
}

async function build(signal: AbortSignal): Promise<void> {
  const wanted = source.peek();
  held = {};
  activity.value = { is: "building", states: 0 };
  const summary = await request(
    "build",
    { source: wanted, query: workspace.peek().query, forget: makeRoom() },
    {
      signal,
      onProgress: (progress) => {
        if ("outline" in progress) outline.value = progress.outline;
        else activity.value = { is: "building", ...progress };
      },
    },
  );
  held = { source: wanted };
  built.value = summary;
  const { query } = workspace.peek();
  if (query.trim() === "" || (isProposed(query) && proposed?.isGuess)) {
    const isGuess = likelyTarget(summary) === undefined && summary.properties.length === 0;
    proposed = { query: proposeQuery(summary), isGuess };
    if (proposed.query !== query) edit({ query: proposed.query, step: step.peek() });
  }
  signal.throwIfAborted();
}

function display(shown: Frame): void {
  batch(() => {
    frame.value = shown;
    if (step.peek() === null) running.value = shown.status === "running";
  });
}

function giveHeadStart(signal: AbortSignal): void {
  headStart.value = true;
  const timer = setTimeout(end, HEAD_START_MILLISECONDS);
  signal.addEventListener("abort", end);
  function end(): void {
    clearTimeout(timer);
    signal.removeEventListener("abort", end);
    headStart.value = false;
  }
}

async function ask(signal: AbortSignal): Promise<void> {
  const chosen = workspace.peek();
  held.questionKey = undefined;
  activity.value = { is: "analysing" };
  const question = { ...questionOf(chosen), allStates: isEveryStateAsked(chosen), modelOnly: concealed.peek() };
  const { selectedState: selected, step } = chosen;
  const answer = await request("ask", { question, step, selected, forget: makeRoom() }, { signal });
  held.questionKey = questionKey.peek();
  batch(() => {
    refusal.value = null;
    model.value = answer.run.product ?? built.peek();
    run.value = answer.run;
    isStandIn.value = answer.run.verdict !== undefined && answer.run.watched === undefined;
    selectedState.value = answer.selected ?? model.peek()?.initial ?? 0;
    display(answer.frame);
    if (isLarge() && running.peek()) giveHeadStart(signal);
  });
}

/** The pictures need a run, so a new model whose question is refused gets one that no model refuses. */
async function standIn(signal: AbortSignal): Promise<(() => void) | undefined> {
  const summary = built.peek();
  if (!summary || summary === model.peek() || summary.transitions > LARGE_TRANSITIONS) return undefined;
  const question = { query: summary.earnsRewards ? "Rmaxmin=? [C<=1]" : "Pmaxmin=? [X false]" };
  const selected = workspace.peek().selectedState;
  const answer = await request("ask", { question, step: 0, selected, forget: false }, { signal });
  return () => {
    model.value = summary;
    run.value = answer.run;
    frame.value = answer.frame;
    isStandIn.value = true;
    selectedState.value = answer.selected ?? summary.initial;
  };
}

async function seek(signal: AbortSignal): Promise<void> {
  activity.value = { is: "stepping" };
  display(await request("seek", step.peek(), { signal, onProgress: display }));
}

function rest(): void {
  batch(() => {
    activity.value = { is: "idle" };
    headStart.value = false;
    if (frame.peek()?.status === "running") return;
    running.value = false;
    wasKilled = false;
    if (step.peek() !== null) show({ step: null });
  });
}

/** Whether the model was built up to the target of another query. */
async function isTooShort(signal: AbortSignal): Promise<boolean> {
  if (!built.peek()?.stopsAtTarget || held.questionKey === questionKey.peek()) return false;
  return request("isTooShortFor", workspace.peek().query, { signal });
}

async function catchUp(signal: AbortSignal): Promise<void> {
  try {
    if (held.source !== source.peek() || (await isTooShort(signal))) await build(signal);
    const isNewRun = held.questionKey !== questionKey.peek();
    if (isNewRun) await ask(signal);
    // A small model's run has ended with the first reply.
    if (!isNewRun || frame.peek()?.status === "running") await seek(signal);
    rest();
  } catch (error) {
    if (error instanceof DOMException && error.name === "AbortError") return;
    if (!(error instanceof Refusal)) throw error;
    const showStandIn = held.source && (await standIn(signal).catch(() => undefined));
    if (signal.aborted) return;
    batch(() => {
      showStandIn?.();
      refusal.value = { of: held.source ? "question" : "model", problems: error.problems };
      activity.value = { is: "idle" };
    });
  }
}

function typingPause(): number {
  const isLong = files.peek().some(({ text }) => text.length > LARGE_TEXT);
  if (isLong || isLarge()) return TYPING_PAUSE_MILLISECONDS.large;
  // A change that has been through the worker, as a gesture has, is whole.
  return pendingEdits.peek() > 0 ? 0 : TYPING_PAUSE_MILLISECONDS.small;
}

function restart(delay: number): void {
  work.abort();
  work = new AbortController();
  const { signal } = work;
  const isSameRun = held.source === source.peek() && held.questionKey === questionKey.peek();
  activity.value = { is: isSameRun ? "stepping" : "waiting" };
  if (!isSameRun) running.value = false;
  const start = () => signal.aborted || catchUp(signal);
  // With no timer, the worker builds while the page is still drawing the change.
  if (isSameRun || delay > 0) setTimeout(start, isSameRun ? 0 : delay);
  else queueMicrotask(start);
}

function halt(reason: string): void {
  work.abort();
  stopWorker();
  held = {};
  batch(() => {
    clearScreen();
    built.value = null;
    running.value = false;
    refusal.value = null;
    activity.value = { is: "halted", reason };
  });
}

/** Ends the worker, which stops even a call that cannot be sliced, and gives its memory back. */
export function cancel(): void {
  halt("Cancelled. Your text is kept.");
}

export function tryAgain(): void {
  restart(0);
}

/** Stops a run where it stands. */
export async function pause(): Promise<void> {
  work.abort();
  work = new AbortController();
  running.value = false;
  const reached = await request("frame", undefined, { signal: work.signal }).catch(() => undefined);
  if (!reached) return;
  batch(() => {
    show({ step: reached.step });
    display(reached);
    activity.value = { is: "idle" };
  });
}

function recover(loss: Loss): void {
  const advice = "The command line, rmdp solve, can use all of the machine's memory.";
  if (loss.cause === "memory") halt(`The solver ran out of memory. Your text is kept. ${advice}`);
  else if (loss.cause === "fault") halt(`The solver failed: ${loss.reason}. Your text is kept.`);
  else if (wasKilled) halt(`The browser stopped the solver again, perhaps for want of memory. ${advice}`);
  else {
    wasKilled = true;
    halt("The solver stopped.");
    notify("The solver stopped unexpectedly, so a new one was started. Your text is kept.", { isError: true });
    tryAgain();
  }
}

export function startEngine(): void {
  solverListeners.onLoss = recover;
  solverListeners.onMemory = (bytes) => {
    memoryBytes.value = bytes;
  };
  dropOutdatedValues();
  let lastOpening = -1;
  effect(() => {
    const [opened] = [opening.value, source.value, questionKey.value, step.value];
    untracked(() => {
      const isNew = opened !== lastOpening;
      lastOpening = opened;
      if (isNew) {
        held = {};
        proposed = undefined;
        clearScreen();
        outline.value = null;
        built.value = null;
        refusal.value = null;
      }
      restart(isNew ? 0 : typingPause());
    });
  });
}
