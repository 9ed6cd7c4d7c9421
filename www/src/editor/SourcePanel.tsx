import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Constant, Problem, Syntax } from "rmdp";
import { isExpression } from "../dials/expressions";
import { NumberInput, wholeNumber } from "../dials/NumberInput";
import { isBinary } from "../state/binary";
import { readOnly } from "../state/modes";
import { built, frame, memoryBytes, outline, refusal } from "../state/run";
import { edit, field, isBlank } from "../state/workspace";
import { Icon } from "../ui/Icon";
import { count, formatSeconds } from "../ui/numbers";
import { ProblemText } from "../ui/ProblemText";
import { Tabs } from "../ui/Tabs";
import { fileNames } from "./fileNames";
import { ModelEditor } from "./ModelEditor";
import { Reading } from "./Reading";
import { isPreview, reveal, showFile, shownFile, shownText } from "./shownFile";
import "./editor.css";

const SYNTAX_TITLES: Record<Syntax, string> = {
  rmdp: "Text format",
  json: "JSON",
  prism: "PRISM",
  jani: "JANI",
  drn: "DRN",
  explicit: "PRISM explicit",
  csv: "Table",
  umb: "UMB",
  properties: "Properties",
};

const files = field("files");
const constants = field("constants");

function Editor(): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const editor = new ModelEditor(host.current as HTMLElement);
    return () => editor.destroy();
  }, []);
  return <div ref={host} class="editor" />;
}

function ConstantField({ constant: { name, definition, isBoolean, isInteger } }: { constant: Constant }): JSX.Element {
  const value = Object.hasOwn(constants.value, name) ? constants.value[name] : "";
  return (
    <span class="constant row">
      <span aria-hidden="true">{name} =</span>
      <NumberInput
        name={name}
        text={value ?? ""}
        placeholder={definition ?? (isBoolean ? "true or false" : isInteger ? "integer" : "number")}
        isFaulty={!value && definition === undefined && refusal.value?.of === "model"}
        readOnly={readOnly.value}
        objection={isBoolean ? () => "Type true or false." : isInteger ? wholeNumber : undefined}
        isAlsoAllowed={(text) => text === "" || isExpression(text)}
        onChange={(_, text) => edit({ constants: { ...constants.peek(), [name]: text } })}
      />
    </span>
  );
}

/** Fields for the constants that the text leaves open, and for those whose definition a given value overrides. */
function Constants(): JSX.Element | null {
  const shown = (outline.value?.constants ?? []).filter(
    ({ name, definition }) => definition === undefined || Object.hasOwn(constants.value, name),
  );
  if (shown.length === 0) return null;
  return (
    <fieldset class="constants">
      <legend class="small-print">Constants</legend>
      {shown.map((constant) => (
        <ConstantField key={constant.name} constant={constant} />
      ))}
    </fieldset>
  );
}

function ProblemItem({ problem }: { problem: Problem }): JSX.Element {
  const { place } = problem;
  const file = files.value.length > 1 && place ? `${fileNames.value[place.file ?? 0]}, line` : "Line";
  return (
    <li>
      {place && (
        <button type="button" class="problem-place link-button" onClick={() => reveal(place)}>
          {file} {place.line}:{place.column}
        </button>
      )}{" "}
      <ProblemText problem={problem} />
    </li>
  );
}

function Problems({ problems }: { problems: Problem[] }): JSX.Element {
  return (
    <div class="problems">
      <h2 class="row">
        <Icon name="warning" />
        {count(problems.length, "problem")}
      </h2>
      <ul class="problem-list bare-list" aria-label="Problems">
        {problems.map((problem) => (
          <ProblemItem key={`${problem.place?.from} ${problem.message}`} problem={problem} />
        ))}
      </ul>
    </div>
  );
}

/** The size of the model and what it cost. The benchmark reads the data attributes. */
function Figures(): JSX.Element {
  const [model, solveSeconds] = [built.value, frame.value?.solveSeconds];
  if (!model) return <p class="figures small-print" />;
  return (
    <p
      class="figures small-print"
      data-states={model.states}
      data-build-seconds={model.buildSeconds}
      data-solve-seconds={solveSeconds}
      data-memory-bytes={memoryBytes.value}
    >
      <span title={count(model.transitions, "transition")}>
        {count(model.states, "state")}, {count(model.choices, "action")}
      </span>
      {model.stopsAtTarget && (
        <span title="The model is too large to draw, and what comes after a state that decides the query cannot change its value.">
          built only up to the target
        </span>
      )}
      <span>
        build {formatSeconds(model.buildSeconds)} · solve {formatSeconds(solveSeconds ?? 0)} ·{" "}
        <span title="The solver's memory">{Math.ceil(memoryBytes.value / 1e6)} MB</span>
      </span>
    </p>
  );
}

export function SourcePanel(): JSX.Element {
  const syntax = outline.value?.syntaxes[shownFile.value];
  const note = [syntax && SYNTAX_TITLES[syntax], readOnly.value && "read only"].filter(Boolean).join(" · ");
  return (
    <>
      <Tabs
        label="Files"
        tabs={fileNames.value.map((title, id) => ({ id, title }))}
        selected={shownFile.value}
        onSelect={showFile}
        tools={<span class="editor-note small-print">{note}</span>}
      >
        {isPreview.value && (
          <p class="editor-banner">
            {isBinary(shownText.value)
              ? "This file is binary. To read or edit the model, export it as .rmdp and open that."
              : "This file is too long to edit here, so only its start is shown. All of it is solved."}
          </p>
        )}
        <Editor />
      </Tabs>
      <Constants />
      <Reading />
      {refusal.value?.of === "model" && !isBlank.value ? <Problems problems={refusal.value.problems} /> : <Figures />}
    </>
  );
}
