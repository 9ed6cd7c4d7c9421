//! The exported classes.

use std::io::{self, BufWriter, Write};

use js_sys::{Float64Array, Uint8Array};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::analysis::Analysis;
use super::now;
use crate::formats::{Format, Tool};
use crate::inspect::{
    self, AnalysisRequest, AutomatonShape, BellmanUpdate, Constants, Detail, Failure, Frame, GivenPolicy, GraphRequest,
    GraphShape, GraphValues, GridCells, GridShape, GridWindow, ModelSummary, Outline, PickRequest, Place, Question,
    Recognised, ResultsFormat, RunSummary, Sample, SourceFile, StateReport, StateSchedule, SweepFindings, SweepRequest,
    TableChoices, TriedPick,
};
use crate::solver::Side;

/// The result over the steps so far: at most about a thousand of them, evenly spread.
#[derive(Serialize, Tsify)]
pub struct Trace {
    #[serde(with = "serde_wasm_bindgen::preserve")]
    steps: Float64Array,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    lower: Float64Array,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    upper: Float64Array,
    /// NaN where there is none.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    estimate: Float64Array,
}

/// Moves what is written out of the module's memory, which never shrinks.
struct Pieces(Vec<Uint8Array>);

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(bytes.into());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One model and one run on it: `read`, `startBuild`, `build`, `ask`, `seek`, in that order.
///
/// Long work is done in slices, so that a worker can listen between them. A run stays until the next is accepted.
#[wasm_bindgen]
pub struct Session(inspect::Session);

#[wasm_bindgen]
impl Session {
    /// An empty session.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Session {
        Session(inspect::Session::new(now))
    }

    /// Takes the files of a model, and how to read it if it is a table. Their mistakes are reported by `startBuild` and `build`.
    pub fn read(
        &mut self,
        files: Vec<Ts<SourceFile>>,
        table: Option<Ts<TableChoices>>,
    ) -> Result<Ts<Outline>, Failure> {
        let files: Vec<_> = files.iter().map(Ts::to_rust).collect::<Result<_, _>>()?;
        let table = table.map(|table| table.to_rust()).transpose()?;
        Ok(self.0.read_table(files, table.unwrap_or_default())?.into_ts()?)
    }

    /// Drops the model, and starts to build it with these constants.
    #[wasm_bindgen(js_name = startBuild)]
    pub fn start_build(&mut self, constants: Ts<Constants>) -> Result<(), Failure> {
        self.0.start_build(constants.to_rust()?)
    }

    /// Lets a large PRISM or JANI model leave out what comes after the target of `query`, or if that is empty, of its
    /// first property. Call it before `build`. A model that is too short for the query is dropped, to be built again.
    #[wasm_bindgen(js_name = buildFor)]
    pub fn build_for(&mut self, query: &str) -> Result<(), Failure> {
        self.0.build_for(query)
    }

    /// Whether `query` needs states that `buildFor` has left out.
    #[wasm_bindgen(js_name = isTooShortFor)]
    pub fn is_too_short_for(&self, query: &str) -> bool {
        self.0.is_too_short_for(query)
    }

    /// Builds for about this long. Returns whether the model is whole.
    pub fn build(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        self.0.build(milliseconds)
    }

    /// The number of states that the build has found so far.
    #[wasm_bindgen(js_name = statesFound)]
    pub fn states_found(&self) -> usize {
        self.0.states_found()
    }

    /// The share of the build that is done, from 0 to 1. Undefined for a PRISM program.
    #[wasm_bindgen(js_name = shareBuilt)]
    pub fn share_built(&self) -> Option<f64> {
        self.0.share_built()
    }

    /// Throws until the model is whole.
    pub fn summary(&self) -> Result<Ts<ModelSummary>, Failure> {
        Ok(self.0.summary()?.into_ts()?)
    }

    /// Starts a run, at step 0. The model is not built again.
    pub fn ask(&mut self, question: Ts<Question>) -> Result<Ts<RunSummary>, Failure> {
        Ok(self.0.ask(question.to_rust()?)?.into_ts()?)
    }

    /// The first part of `ask`, for a caller that wants a formula evaluated in slices.
    #[wasm_bindgen(js_name = startAsking)]
    pub fn start_asking(&mut self, question: Ts<Question>) -> Result<(), Failure> {
        self.0.start_asking(question.to_rust()?)
    }

    /// Evaluates for about this long. Returns whether nothing is left.
    pub fn evaluate(&mut self, milliseconds: f64) -> Result<bool, Failure> {
        self.0.evaluate(milliseconds)
    }

    /// The rest of `ask`.
    #[wasm_bindgen(js_name = finishAsking)]
    pub fn finish_asking(&mut self) -> Result<Ts<RunSummary>, Failure> {
        Ok(self.0.finish_asking()?.into_ts()?)
    }

    /// Works towards `step` (`Infinity` for the end of the run) for about this long. Returns whether it is there.
    pub fn seek(&mut self, step: f64, milliseconds: f64) -> Result<bool, Failure> {
        self.0.seek(step as u64, milliseconds)
    }

    /// Frees the run now, so that it and the next are never in memory together.
    #[wasm_bindgen(js_name = forgetRun)]
    pub fn forget_run(&mut self) {
        self.0.forget_run();
    }

    /// A session that shares this one's model, and has no run yet.
    pub fn fork(&self) -> Session {
        Session(self.0.fork())
    }

    /// Where the run stands.
    pub fn frame(&self) -> Result<Ts<Frame>, Failure> {
        Ok(self.0.run()?.frame().into_ts()?)
    }

    /// The result over the steps so far.
    pub fn trace(&self) -> Result<Ts<Trace>, Failure> {
        let samples = self.0.run()?.trace();
        let column = |read: fn(&Sample) -> f64| Float64Array::from(&samples.iter().map(read).collect::<Vec<_>>()[..]);
        let trace = Trace {
            steps: column(|sample| sample.step as f64),
            lower: column(|sample| sample.lower),
            upper: column(|sample| sample.upper),
            estimate: column(|sample| sample.estimate.unwrap_or(f64::NAN)),
        };
        Ok(trace.into_ts()?)
    }

    /// Up to `count` states, from number `first` on.
    pub fn states(&self, first: usize, count: usize, detail: Ts<Detail>) -> Result<Vec<Ts<StateReport>>, Failure> {
        let reports = self.0.run()?.states(first, count, detail.to_rust()?);
        Ok(reports.map(|report| report.into_ts()).collect::<Result<_, _>>()?)
    }

    /// The whole policy of up to `count` states, from number `first` on. Empty unless the query is step-bounded.
    pub fn schedule(&self, first: usize, count: usize) -> Result<Vec<Ts<StateSchedule>>, Failure> {
        Ok(self.0.run()?.schedule(first, count).iter().map(Tsify::into_ts).collect::<Result<_, _>>()?)
    }

    /// The names of a state's actions.
    pub fn actions(&self, state: u32) -> Result<Vec<String>, Failure> {
        self.0.run()?.actions(state)
    }

    /// The names of the states and actions in the text of a policy, where the state has a choice. Throws for a policy
    /// that has more than that.
    #[wasm_bindgen(js_name = readPolicy, unchecked_return_type = "[string, string][]")]
    pub fn read_policy(&self, text: &str) -> Result<JsValue, Failure> {
        Ok(serde_wasm_bindgen::to_value(&self.0.run()?.read_policy(text)?)?)
    }

    /// What a text is, going by its content and by the model of the run, if there is one.
    pub fn recognise(&self, text: &str) -> Result<Ts<Recognised>, Failure> {
        Ok(Recognised::of(text, self.0.run().ok()).into_ts()?)
    }

    /// What the text of a policy holds.
    #[wasm_bindgen(js_name = describePolicy)]
    pub fn describe_policy(&self, text: &str) -> Result<Ts<GivenPolicy>, Failure> {
        Ok(self.0.run()?.describe_policy(text)?.into_ts()?)
    }

    /// A proved bound on what the agent's choices earn from every initial state.
    #[wasm_bindgen(js_name = policyEarns)]
    pub fn policy_earns(&self) -> Result<f64, Failure> {
        Ok(self.0.run()?.policy_earns())
    }

    /// Starts an analysis of the run's question.
    pub fn analyse(&self, request: Ts<AnalysisRequest>) -> Result<Analysis, Failure> {
        inspect::Analysis::new(self.0.run()?, request.to_rust()?).map(Analysis)
    }

    /// Throws if no state has this number.
    #[wasm_bindgen(js_name = stateName)]
    pub fn state_name(&self, state: u32) -> Result<String, Failure> {
        self.0.run()?.state_name(state)
    }

    /// The number of the state with this name.
    #[wasm_bindgen(js_name = findState)]
    pub fn find_state(&self, name: &str) -> Result<Option<u32>, Failure> {
        Ok(self.0.run()?.find_state(name))
    }

    /// The state that is described at an index into a file's text, in the formats that list states.
    #[wasm_bindgen(js_name = stateAt)]
    pub fn state_at(&self, file: usize, index: usize) -> Result<Option<u32>, Failure> {
        Ok(self.0.run()?.state_at(file, index))
    }

    /// Where a state is described, in the formats that list states.
    #[wasm_bindgen(js_name = placeOfState)]
    pub fn place_of_state(&self, state: u32) -> Result<Option<Ts<Place>>, Failure> {
        Ok(self.0.run()?.place_of_state(state)?.map(|place| place.into_ts()).transpose()?)
    }

    /// The run's model, with the question's uncertainty, as the bytes of a file.
    #[wasm_bindgen(js_name = writeModel)]
    pub fn write_model(&self, format: Ts<Format>) -> Result<Vec<u8>, Failure> {
        self.0.run()?.write_model_bytes(format.to_rust()?)
    }

    /// Like `writeModel`, with sentences on what the format leaves out. A UMB file can be for one tool.
    #[wasm_bindgen(js_name = exportModel, unchecked_return_type = "[Uint8Array, string[]]")]
    pub fn export_model(&self, format: Ts<Format>, tool: Option<Ts<Tool>>) -> Result<Vec<JsValue>, Failure> {
        let tool = tool.map(|tool| tool.to_rust()).transpose()?;
        let (bytes, warnings) = self.0.run()?.export_model_for(format.to_rust()?, tool)?;
        Ok(vec![Uint8Array::from(&bytes[..]).into(), serde_wasm_bindgen::to_value(&warnings)?])
    }

    /// The results at the step that is shown, as the pieces of a file.
    #[wasm_bindgen(js_name = writeResults)]
    pub fn write_results(&self, format: Ts<ResultsFormat>) -> Result<Vec<Uint8Array>, Failure> {
        let mut out = BufWriter::with_capacity(1 << 20, Pieces(Vec::new()));
        self.0.run()?.write_results(format.to_rust()?, &mut out)?;
        Ok(out.into_inner().map_err(io::IntoInnerError::into_error)?.0)
    }

    /// The states and arrows to draw.
    #[wasm_bindgen(js_name = graphShape)]
    pub fn graph_shape(&self, request: Ts<GraphRequest>) -> Result<Ts<GraphShape>, Failure> {
        Ok(self.0.run()?.views().graph_shape(request.to_rust()?)?.into_ts()?)
    }

    /// The bounds and the play in these states. With a side, the play is that of this bound's update.
    #[wasm_bindgen(js_name = graphValues)]
    pub fn graph_values(&self, states: &[u32], side: Option<Ts<Side>>) -> Result<Ts<GraphValues>, Failure> {
        let side = side.map(|side| side.to_rust()).transpose()?;
        Ok(self.0.run()?.views().graph_values_on(states, side)?.into_ts()?)
    }

    /// Undefined unless the model has two integer variables and at most 512 × 512 cells.
    #[wasm_bindgen(js_name = gridShape)]
    pub fn grid_shape(&self) -> Result<Option<Ts<GridShape>>, Failure> {
        Ok(self.0.run()?.views().grid_shape().map(|shape| shape.into_ts()).transpose()?)
    }

    /// Lets the grid of a product show the memory of this state from now on, unless that decides the formula.
    #[wasm_bindgen(js_name = turnGridTo)]
    pub fn turn_grid_to(&self, state: u32) -> Result<(), Failure> {
        self.0.run()?.views().turn_grid_to(state)
    }

    /// One bound of every cell, row by row; NaN where there is no state.
    #[wasm_bindgen(js_name = gridValues)]
    pub fn grid_values(&self, side: Ts<Side>) -> Result<Vec<f64>, Failure> {
        self.0.run()?.views().grid_values(side.to_rust()?)
    }

    /// The cell of `state`, followed by those in the window.
    #[wasm_bindgen(js_name = gridCells)]
    pub fn grid_cells(&self, state: u32, window: Ts<GridWindow>) -> Result<Ts<GridCells>, Failure> {
        Ok(self.0.run()?.views().grid_cells(state, window.to_rust()?)?.into_ts()?)
    }

    /// The state in a cell, if there is one.
    #[wasm_bindgen(js_name = gridState)]
    pub fn grid_state(&self, column: usize, row: usize) -> Result<Option<u32>, Failure> {
        self.0.run()?.views().grid_state(column, row)
    }

    /// Undefined unless the run is on the product with an automaton.
    pub fn automaton(&self) -> Result<Option<Ts<AutomatonShape>>, Failure> {
        Ok(self.0.run()?.views().automaton().map(|shape| shape.into_ts()).transpose()?)
    }

    /// The position of a state's memory among the automaton's nodes.
    #[wasm_bindgen(js_name = memoryOf)]
    pub fn memory_of(&self, state: u32) -> Result<Option<u32>, Failure> {
        self.0.run()?.views().memory_of(state)
    }

    /// The state that is like this one but has that memory, or else the first that has it.
    #[wasm_bindgen(js_name = withMemory)]
    pub fn with_memory(&self, state: u32, node: u32) -> Result<Option<u32>, Failure> {
        self.0.run()?.views().with_memory(state, node)
    }

    /// The update of a state on one bound.
    #[wasm_bindgen(js_name = bellmanUpdate)]
    pub fn bellman_update(&self, state: u32, side: Ts<Side>) -> Result<Ts<BellmanUpdate>, Failure> {
        Ok(self.0.run()?.views().bellman_update(state, side.to_rust()?)?.into_ts()?)
    }

    /// The member of an action's set that is nearest to a point, and its worth.
    #[wasm_bindgen(js_name = tryPick)]
    pub fn try_pick(&self, request: Ts<PickRequest>) -> Result<Option<Ts<TriedPick>>, Failure> {
        Ok(self.0.run()?.try_pick(request.to_rust()?)?.map(|pick| pick.into_ts()).transpose()?)
    }

    /// Starts a sweep of the run's question, for its first initial state.
    pub fn sweep(&self, request: Ts<SweepRequest>) -> Result<Sweep, Failure> {
        inspect::Sweep::new(self.0.run()?, request.to_rust()?).map(Sweep)
    }
}

/// A sweep under way. It is independent of the session that it came from.
#[wasm_bindgen]
pub struct Sweep(inspect::Sweep);

#[wasm_bindgen]
impl Sweep {
    /// Works for about this long. Returns whether the sweep is done.
    pub fn advance(&mut self, milliseconds: f64) -> bool {
        self.0.advance(milliseconds)
    }

    /// What is known so far.
    pub fn findings(&self) -> Result<Ts<SweepFindings>, Failure> {
        Ok(self.0.findings().into_ts()?)
    }
}
