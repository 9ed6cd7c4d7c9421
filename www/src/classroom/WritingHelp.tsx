import type { JSX } from "preact";
import { ExerciseFields } from "../teaching/help/ExerciseFields";
import { type Entries, Glossary } from "../teaching/help/Glossary";
import { Dialog } from "../ui/Dialog";

const TEXT: Entries = [
  ["`id:`", "In the header. Keep it when you correct the sheet, so that answers and hand-ins carry over."],
  ["`## Heading`", "The text is Markdown: `**bold**`, `*italic*`, lists, tables and links. HTML stays text."],
  ["`$x^2$`", "A formula in TeX. `$$…$$` gives it a line of its own."],
  ["`model NAME`", "A block between lines of three backticks. It is not shown: figures and exercises name it."],
  ["`figure`", "A block with the fields below."],
  ["`exercise NAME`", "A block with an exercise's fields. The name heads its column in the marks."],
];

const FIGURE: Entries = [
  ["`model` `query`", "A model's name, and what is asked of it."],
  [
    "`show`",
    "One or two panels, such as `graph`, `grid`, `sets`, `update`, `plot` or `table`; and controls, such as `value`, `steps`, `radius` or `environment`.",
  ],
  ["`caption`", "Say what to try."],
  ["`uncertainty`", "Such as `l1:0.1`. `state`, `step` and `algorithm` also set how the figure starts."],
];

export function WritingHelp({ onClose }: { onClose: () => void }): JSX.Element {
  return (
    <Dialog title="How to write" width="74rem" onClose={onClose}>
      <div class="writing-help">
        <section>
          <h3>The text</h3>
          <Glossary entries={TEXT} />
          <h3>A figure</h3>
          <Glossary entries={FIGURE} />
        </section>
        <section>
          <h3>An exercise</h3>
          <ExerciseFields />
        </section>
      </div>
    </Dialog>
  );
}
