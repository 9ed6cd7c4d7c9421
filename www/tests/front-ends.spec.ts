import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { expect, test } from "@playwright/test";
import init, { answer, decodeFile, Session, solve } from "../pkg/rmdp.js";

// The same inputs go through the command line, the package's `answer` and `solve`, the session behind the page, and
// the Python package, which `scripts/python` installs.

const RMDP = resolve("../target/debug/rmdp");
const PYTHON = resolve("../target/python/bin/python");
const sample = (name: string) => resolve("../tests/formats/samples", name);

const FORMATS = [
  ["trip-v1.rmdp"],
  ["trip-v1.json"],
  ["trip.prism"],
  ["trip.csv"],
  ["clinic.csv"],
  ["parcels.jani"],
  ["storm-interval.drn"],
  ["storm-rational.drn"],
  ["storm-double-xz.umb"],
  ["storm-interval-gzip.umb"],
  ["bounds.txt"],
  ["chain.pexp"],
  ["trip.tra", "trip.lab", "trip.sta", "trip1.trew", "trip2.srew"],
];
const SETS = [
  "a 1/2, w 1/3, l 1/6",
  "a [0.2, 0.6], w [0.2, 0.5], l [0, 0.3]",
  "a, w, l where a <= 0.5, w >= 2 * l, l >= 0.05",
  "a, w, l vertices (0.5, 0.5, 0), (0.1, 0.5, 0.4)",
  "a 0.5, w 0.3, l 0.2 within l1 0.1 weights (1, 2, 1)",
  "a 0.5, w 0.3, l 0.2 within wasserstein 0.1 cost (0, 1, 2), (1, 0, 1), (2, 1, 0)",
];
const KINDS = ["l1", "l2", "l3", "linf", "relative", "contamination", "kl", "chi2"];
const QUERIES = [
  'Pmaxmin=? [F "won"]',
  "Pmax=? [!l U<=3 w]",
  "Pminmax=? [G !l]",
  "Pmaxmax=? [X w]",
  "Rmaxmin=? [C]",
  "Rminmax=? [F w | l]",
  "Rmaxmin=? [Fc w]",
  "Rmaxmin=? [C<=4]",
  "Rmaxmin=? [Cdiscount=2/3]",
  "Rminmax=? [S]",
  "Rmaxmin=? [I=2]",
  "Smaxmin=? [w]",
  "Tminmax=? [F w | l]",
  "Pmaxmin=? [(X a) & (F w)]",
  "Pmaxmin=? [F{1}<=2 w]",
  "Pmaxmin>=0.5 [F w]",
  "P>0 [F l]",
  "Pmaxmin=? [X P<1 [X w]]",
  "filter(avg, Pmaxmin=? [F w], !l)",
  "filter(range, Pmaxmin=? [F w], true)",
  "1 - Pmaxmin=? [F w] < 2^3^2",
  "Pmaxmin=? [(G F w) & (X !w)]",
  "E [G a]",
  "Tmaxmin=? [G F w]",
  "Pmaxmin=? [F nowhere]",
];
const gamble = (set: string) =>
  `label won: w\nstate a\n try reward 1 -> ${set}\n leap reward 2 -> w 1/2, l 1/2\nstate w\nstate l\n`;

let folder: string;

test.describe.configure({ mode: "default" });
test.beforeAll(async () => {
  test.setTimeout(30 * 60_000);
  execFileSync("cargo", ["build", "--quiet"], { cwd: ".." });
  await init({ module_or_path: readFileSync("pkg/rmdp_bg.wasm") });
  folder = mkdtempSync(join(tmpdir(), "rmdp-"));
});
test.afterAll(() => rmSync(folder, { recursive: true }));

/** Python is slow to start, so it gets a test's cases all at once. */
const forPython = [];
test.afterEach(() => {
  const cases = forPython.splice(0);
  const input = JSON.stringify(cases.map(({ given }) => given));
  const answers = JSON.parse(execFileSync(PYTHON, ["../python/tests/front_end.py"], { input, encoding: "utf8" }));
  for (const [index, { given, expected }] of cases.entries()) {
    const [found, context] = [answers[index], JSON.stringify(given)];
    // Its arrays have no row for a state with a memory, and no column for the loop of a state without actions.
    const hasMemory = Object.keys(expected.q_values ?? {}).some((state) => state.includes(" | "));
    if (hasMemory) delete expected.q_values;
    for (const [state, actions] of Object.entries(found.q_values ?? {})) {
      if (Object.keys(actions).length === 0) delete expected.q_values[state].stay;
    }
    if (expected.refusal) expect(expected.refusal, context).toContain(found.refusal);
    else expect(found, context).toEqual(alike(expected));
  }
});

function written(name: string, text: string): string {
  const path = join(mkdtempSync(join(folder, "case-")), name);
  writeFileSync(path, text);
  return path;
}

function native(paths: string[], flags: string[]) {
  const { stdout, stderr } = spawnSync(RMDP, ["solve", ...paths, ...flags, "--json"], { encoding: "utf8" });
  return stdout ? JSON.parse(stdout) : { refusal: stderr };
}

function filesOf(paths: string[]) {
  return paths.map((path) => ({ name: path, text: decodeFile(basename(path), readFileSync(path)).text }));
}

/** Other platforms round `exp` and `pow` otherwise, so a run may end elsewhere within its precision. */
function alike(found: unknown, key = ""): unknown {
  if (key === "seconds" || key === "iterations") return expect.anything();
  if (typeof found === "number") return expect.closeTo(found, 5);
  if (typeof found !== "object" || found === null) return found;
  if (Array.isArray(found)) return found.map((item) => alike(item));
  return Object.fromEntries(Object.entries(found).map(([key, value]) => [key, alike(value, key)]));
}

function throughSession(files, question) {
  const session = new Session();
  session.read(files);
  session.startBuild({});
  session.build(Infinity);
  const { verdict, warnings } = session.ask(question);
  session.seek(Infinity, Infinity);
  // This warning takes a solve of its own, so the page asks for it once the run has ended.
  const leaning = session.analyse({ kind: "leaning" }).advance(Infinity).found ?? [];
  return { ...(verdict ?? session.frame()), warnings: [...session.summary().warnings, ...warnings].concat(leaning) };
}

/** Returns whether the query was answered. */
function compare(paths: string[], query: string, uncertainty?: string): boolean {
  const flags = [`--prop=${query}`, ...(uncertainty ? ["--uncertainty", uncertainty] : [])];
  const [model, question, context] = [filesOf(paths), { query, uncertainty }, [...paths, ...flags].join(" ")];
  const expected = native(paths, flags);
  const ways = [() => solve({ model, ...question }), () => throughSession(model, question)];
  if (expected.refusal) {
    for (const way of [() => answer({ model, ...question }), ...ways]) {
      let cause = "it was answered";
      try {
        way();
      } catch (error) {
        cause = error.problems[0].message;
      }
      expect(expected.refusal, context).toContain(cause);
    }
    forPython.push({ given: { paths, ...question }, expected });
    return false;
  }
  const { status, holds, warnings } = expected;
  const number = (bound, none) =>
    typeof bound === "number" ? alike(bound) : ({ inf: Infinity, "-inf": -Infinity }[bound] ?? none);
  const bounds = { lower: number(expected.lower, -Infinity), upper: number(expected.upper, Infinity) };
  for (const way of ways) {
    const found = way();
    expect(found, context).toMatchObject({ status, warnings, ...bounds });
    expect(found.holds ?? null, context).toBe(holds ?? null);
  }
  const whole = answer({ model, ...question, allStates: true, give: ["q-values"] });
  const expectedWhole = native(paths, [...flags, "--all-states", "--q-values"]);
  expect(whole, context).toEqual(alike(expectedWhole));
  forPython.push({ given: { paths, ...question }, expected: expectedWhole });
  return true;
}

test("every format gives the same answers and warnings", () => {
  for (const names of FORMATS) {
    const queries = ['Pmax=? [X "init"]', 'Pmaxmin>0.1 [X X !"init"]', "Rmin=? [C<=3]"];
    const answered = queries.flatMap((query) =>
      [undefined, "l1:0.1"].map((it) => compare(names.map(sample), query, it)),
    );
    expect(answered.filter(Boolean).length, names[0]).toBeGreaterThanOrEqual(4);
  }
});

test("every kind of set and of query does", () => {
  const cases = [...SETS.map((set) => [set]), ...KINDS.map((kind) => [SETS[0], `${kind}:1/9`])];
  for (const [set, uncertainty] of cases) {
    const answered = QUERIES.filter((query) => compare([written("m.rmdp", gamble(set))], query, uncertainty));
    expect(answered, `${set} ${uncertainty}`).toEqual(QUERIES.slice(0, -2));
  }
});

test("so do budgets that actions share, and the wider sets", () => {
  const paths = ["../models/replacement.rmdp"];
  const queries = ["Rminmax=? [Cdiscount=0.8]", "Rminmax=? [C<=6]", "Rminmax=? [S]", "Pminmax=? [F<=9 broken]"];
  for (const kind of ["s-l1", "s-l2", "s-kl", "s-chi2", "any-l1", "linf:0.04,l1"])
    expect(queries.filter((query) => compare(paths, query, `${kind}:1/11`))).toEqual(queries);
});

test("a tie at a radius that is no decimal has one truth", () => {
  const paths = [written("coin.rmdp", "state s\n toss -> w 1/2, l 1/2\nstate w\nstate l")];
  for (const [query, holds] of [
    ["Pmaxmin>=1/3 [F w]", true],
    ["Pmaxmin>1/3 [F w]", false],
  ]) {
    compare(paths, query, "l1:1/3");
    expect(solve({ model: filesOf(paths), query, uncertainty: "l1:1/3" }).holds).toBe(holds);
  }
});

test("so do lists, ranges, names, given policies and an example's own query", () => {
  const same = (paths: string[], flags: string[], task: object) => {
    const expected = native(paths, flags);
    expect(expected.refusal).toBeUndefined();
    expect(answer({ model: filesOf(paths), query: "", ...task })).toEqual(alike(expected));
  };
  const trip = ["trip.prism", "trip.props"].map(sample);
  same(trip, [], {});
  same(trip, ["--prop", "2", "--prop", "T=? [G F true]"], { queries: ["2", "T=? [G F true]"] });
  same([resolve("../models/courier.rmdp")], [], {});

  const model = [written("m.rmdp", `const k\n${gamble(SETS[0])}`)];
  const [query, withPolicy] = ["Pmaxmin=? [F<=k w]", "state,action,probability,note\na,try,1/3\na,leap,2/3"];
  const flags = ["--prop", query, "--const", "k=1:3", "--uncertainty", "l1:0:0.1:0.2", "--policy", "--exact"];
  const task = { query, constants: { k: "1:3" }, uncertainty: "l1:0:0.1:0.2", give: ["policy", "exact"] };
  same(model, flags, task);
  same(model, [...flags, "--with-policy", written("policy.csv", withPolicy)], { ...task, withPolicy });
  same(model, [...flags, "--time-limit", "0"], { ...task, timeLimit: 0 });
});
