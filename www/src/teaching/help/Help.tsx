import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { SHORTCUTS } from "../../controls/shortcuts";
import { Dialog } from "../../ui/Dialog";
import { Tabs } from "../../ui/Tabs";
import sample from "./format.rmdp?raw";
import { Glossary } from "./Glossary";
import reference from "./reference.json";
import { TERMS } from "./terms";

function Syntax({ rows }: { rows: string[][] }): JSX.Element {
  return <Glossary entries={rows.map(([code, meaning = ""]) => [`\`${code}\``, meaning])} />;
}

function Format(): JSX.Element {
  return (
    <div class="help-format">
      <section>
        <h3>A model</h3>
        <pre>{sample}</pre>
        <p class="muted">
          A statement goes on after <code>,</code> or <code>-&gt;</code>. A number can be an expression, and a name in
          quotes can be any text. <code>state s within l1 0.3</code> gives its actions one budget. The editor also reads
          the PRISM language, JANI, JSON, DRN and CSV tables.
        </p>
      </section>
      <section>
        <h3>
          Sets, after the <code>-&gt;</code>
        </h3>
        <Syntax rows={reference.sets} />
        <h3>Queries: the agent's aim, then the environment's</h3>
        <Syntax rows={reference.queries} />
      </section>
    </div>
  );
}

function Terms(): JSX.Element {
  return (
    <div class="help-terms">
      <Glossary entries={TERMS} />
      <p class="muted">
        The algorithms follow Meggendorfer, Weininger and Wienhöft,{" "}
        <cite>Solving Robust Markov Decision Processes: Generic, Reliable, Efficient</cite>, AAAI 2025.
      </p>
    </div>
  );
}

function Shortcuts(): JSX.Element {
  return (
    <div class="help-keys">
      <Glossary entries={SHORTCUTS.map(({ keys, does }) => [`\`${keys}\``, does])} />
      <p class="muted">They work wherever the focus is not in a field that needs the key.</p>
    </div>
  );
}

const TABS = [
  { id: "format", title: "The text format", Page: Format },
  { id: "terms", title: "Terms", Page: Terms },
  { id: "shortcuts", title: "Shortcuts", Page: Shortcuts },
];

export function HelpDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const [shown, show] = useState("format");
  const tab = TABS.find(({ id }) => id === shown);
  return (
    <Dialog title="Help" width="74rem" onClose={onClose}>
      <div class="help">
        <Tabs label="Help" tabs={TABS} selected={shown} onSelect={show}>
          {tab && <tab.Page />}
        </Tabs>
      </div>
    </Dialog>
  );
}
