//! Evaluating a formula part by part, and again with more effort until its answer is settled.

use super::drawn::Drawn;
use super::filter::{self, Member, any_of, no_state};
use super::lowered::Lowered;
use super::measure::{self, Findings};
use super::needs::{needs, sorted};
use super::parity::Game;
use super::quantity::Quantity;
use super::runs::{Effort, Test};
use super::value::{Context, Finding, States, Table, Value, junction_of};
use crate::logic::property::formula::{Formula, Node, Part};
use crate::model::StateId;
use crate::solver::{Meter, Options, SolveError, Status};
use crate::uncertainty::Bracket;
use crate::work::Pace;

const EMPTY_FILTER: &str = "No state satisfies a filter, so its sum or count is 0, `forall` is true and `exists` is \
                            false, whatever it filters. PRISM refuses such a filter.";

/// What is known of each part of a formula.
pub(crate) struct Rounds {
    formula: Formula,
    options: Options,
    /// Whether a number is settled only once it is known exactly.
    wants_exact: bool,
    /// The initial states, sorted.
    starts: States,
    /// Present if the answer is about an initial distribution.
    drawn: Option<Drawn>,
    needs: Vec<States>,
    tables: Vec<Table>,
    /// The parts whose tables only tell 0 and 1 from all between.
    qualitative: Vec<usize>,
    obstacle: Option<String>,
}

/// The answer to a formula. It is true however the evaluation ended.
pub(crate) struct Evaluated {
    /// A truth value holds if it does in every initial state. Bounds enclose the value of each.
    pub finding: Finding,
    /// Whether the finding is about the states of a `range` filter, and not the initial ones.
    pub is_range: bool,
    /// For a threshold, bounds on the value that is compared with it, unless the graph alone decided.
    pub compared: Option<Bracket>,
    pub status: Status,
    /// The status in sentences.
    pub reason: String,
    /// On what was evaluated, but perhaps not as it was meant.
    pub warning: Option<String>,
    /// The steps of all runs together.
    pub iterations: u64,
    rounds: Rounds,
}

impl Evaluated {
    /// What is proved in one state: in an initial one, or in any if all were asked for.
    pub fn finding(&self, state: StateId) -> Option<Finding> {
        let Rounds { formula: Formula { model, root, .. }, options, starts, .. } = &self.rounds;
        let is_known = options.precision.all_states || (!self.is_range && starts.binary_search(&state).is_ok());
        (is_known && state.index() < model.state_count())
            .then(|| self.rounds.context().value(root, state).ok())
            .flatten()
            .as_ref()
            .map(Finding::from)
    }

    /// The run of the last outermost operator from the initial states, for its policy or to watch it. `None` if there
    /// is no operator, or what it nests is undecided.
    pub async fn main_run(&self, pace: &Pace) -> Result<Option<Lowered>, SolveError> {
        self.rounds.main_run(&mut Meter::new(pace, self.rounds.options.max_iterations)).await
    }
}

impl Rounds {
    /// [`Options::max_iterations`] counts the steps of all runs together.
    pub fn new(formula: &Formula, options: Options, wants_exact: bool) -> Result<Rounds, SolveError> {
        options.precision.check().map_err(SolveError)?;
        let (needs, (tables, qualitative, obstacle)) =
            (needs(formula, options.precision.all_states)?, Default::default());
        let starts = sorted(formula.model.initial_states().to_vec());
        let drawn = Drawn::of(formula);
        Ok(Rounds {
            formula: formula.clone(),
            options,
            wants_exact,
            starts,
            drawn,
            needs,
            tables,
            qualitative,
            obstacle,
        })
    }

    /// A game is solved, and its stand-in is given.
    async fn main_run(&self, meter: &mut Meter) -> Result<Option<Lowered>, SolveError> {
        let last = self.formula.measures().next_back();
        let run = last.map_or(Ok(None), |measure| self.formula.lowered(measure, self.context()))?;
        let Some(game) = run.as_ref().and_then(Game::of) else { return Ok(run) };
        let (play, worths) = game.settle(self.options, meter).await?;
        Ok(run.map(|run| Lowered { play, priorities: None, worths: Some(worths), ..run }))
    }

    pub async fn evaluate(self, pace: &Pace) -> Result<Evaluated, SolveError> {
        let meter = Meter::new(pace, self.options.max_iterations);
        self.evaluate_within(meter).await
    }

    /// Also gives the [main run](Evaluated::main_run). A game that is the whole formula is solved once for both.
    pub async fn evaluate_with_run(mut self, pace: &Pace) -> Result<(Evaluated, Option<Lowered>), SolveError> {
        if !self.formula.sole_measure().is_some_and(|it| it.measured.is_game() && self.needs[0] == self.starts) {
            let found = self.evaluate(pace).await?;
            return found.main_run(pace).await.map(|run| (found, run));
        }
        let mut meter = Meter::new(pace, self.options.max_iterations);
        let run = self.main_run(&mut meter).await?;
        if let Some(worths) = run.as_ref().and_then(|run| run.worths.as_ref()) {
            // The first states of a product are its starts, in their order.
            let mut values = vec![Value::Truth(None); self.starts.len()];
            for (start, &bounds) in self.formula.model.initial_states().iter().zip(&worths.values) {
                values[self.starts.partition_point(|state| state < start)] = Value::Number(bounds.into());
            }
            self.tables.push(Table::Each(self.starts.clone(), values));
        }
        Ok((self.evaluate_within(meter).await?, run))
    }

    async fn evaluate_within(mut self, mut meter: Meter) -> Result<Evaluated, SolveError> {
        let mut outcome = if self.tables.is_empty() { (Value::Truth(None), false) } else { self.outcome()? };
        for effort in Effort::rising(self.options, self.wants_exact) {
            if outcome.1 {
                break;
            }
            for position in 0..self.formula.parts.len() {
                self.improve(position, effort, &mut meter).await?;
            }
            outcome = self.outcome()?;
            if meter.halt().is_some() {
                break;
            }
        }
        let (answer, is_settled) = outcome;
        let status = match meter.halt() {
            _ if is_settled => Status::Converged,
            Some(status) => status,
            None if self.formula.is_truth || self.has_open_test()? => Status::Undecided,
            None => Status::PrecisionLimit,
        };
        let sentence = match status {
            Status::Converged => "The answer is settled.".into(),
            Status::IterationLimit => "The limit on sweeps was reached before the answer.".into(),
            Status::PrecisionLimit => "The bounds cannot be brought as close as the precision asks.".into(),
            _ => status.describe(&self.formula.model),
        };
        let obstacle = self.obstacle.take().filter(|_| !is_settled);
        let reason = [sentence].into_iter().chain(obstacle).collect::<Vec<_>>().join(" ");
        let (finding, is_range, compared) = ((&answer).into(), self.formula.range.is_some(), self.compared()?);
        let warning = self.has_empty_filter()?.then(|| EMPTY_FILTER.into());
        Ok(Evaluated {
            finding,
            is_range,
            compared,
            status,
            reason,
            warning,
            iterations: meter.iterations,
            rounds: self,
        })
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.formula.model, &self.tables)
    }

    async fn improve(&mut self, position: usize, effort: Effort, meter: &mut Meter) -> Result<(), SolveError> {
        let needed = self.needs[position].clone();
        let table = match &self.formula.parts[position] {
            Part::Named(node) => Table::Each(needed.clone(), self.context().values(node, &needed)?),
            Part::Filter(filter) => filter::apply(filter, &mut self.context(), &needed)?,
            Part::Measure(_) if needed.is_empty() => Table::Each(needed, Vec::new()),
            Part::Measure(_) if self.is_final(position)? => return Ok(()),
            Part::Measure(measure) => {
                let effort = Effort { is_averaged: self.is_averaged(position), ..effort };
                let formula = self.formula.for_part(position);
                let findings = measure::bound(&formula, measure, self.context(), &needed, effort, meter).await?;
                self.table_of(position, findings, needed)
            }
        };
        match self.tables.get_mut(position) {
            Some(earlier) => *earlier = table,
            None => self.tables.push(table),
        }
        Ok(())
    }

    fn is_averaged(&self, position: usize) -> bool {
        self.drawn.as_ref().is_some_and(|drawn| drawn.is_outermost(position))
    }

    /// Whether an earlier round has found all that is needed of a part.
    fn is_final(&self, position: usize) -> Result<bool, SolveError> {
        let Part::Measure(measure) = &self.formula.parts[position] else { return Ok(false) };
        let Some(Table::Each(_, values)) = self.tables.get(position) else { return Ok(false) };
        let needs_numbers = self.is_averaged(position) && !self.qualitative.contains(&position);
        let test = Test::of(measure, &mut self.context())?.filter(|_| !needs_numbers);
        let suffices = |value: &Quantity| test.as_ref().map_or(value.is_exact(), |test| test.is_decided_by(value));
        Ok(values.iter().map(Value::number).all(suffices))
    }

    /// The findings, with what earlier rounds knew.
    fn table_of(&mut self, position: usize, findings: Findings, needed: States) -> Table {
        let Findings { values, are_qualitative, obstacle } = findings;
        self.obstacle = self.obstacle.take().or(obstacle);
        self.qualitative.extend(are_qualitative.then_some(position));
        let values = values.into_iter().map(|value| value.unwrap_or(Quantity::UNKNOWN));
        let narrowed = |(value, &state): (Quantity, &StateId)| match self.tables.get(position) {
            Some(earlier) => Value::Number(value.and(earlier.of(state).number())),
            None => Value::Number(value),
        };
        Table::Each(needed.clone(), values.zip(needed.iter()).map(narrowed).collect())
    }

    fn is_settled(&self, value: &Value) -> bool {
        match value {
            Value::Truth(holds) => holds.is_some(),
            Value::Number(number) if self.wants_exact => number.is_exact(),
            Value::Number(number) => self.options.precision.is_met_by(number.bounds),
        }
    }

    /// The states that the answer is about, with the value of `node`. An expected value is given as that of the first.
    fn shown(&self, node: &Node) -> Result<Vec<Member>, SolveError> {
        let context = &mut self.context();
        if let Some(range) = &self.formula.range {
            return Some(filter::members(context, node, range)?).filter(|all| !all.is_empty()).ok_or_else(no_state);
        }
        let (model, member) = (&self.formula.model, |state, value| Member { state, is_sure: true, value });
        let (starts, only) = (model.initial_states(), |value| vec![member(model.initial_states()[0], value)]);
        match &self.drawn {
            Some(drawn) if drawn.has_operator(&self.formula) => {
                drawn.value(&self.formula, node, &self.tables, &self.qualitative).map(only)
            }
            Some(drawn) if !self.formula.is_truth => {
                let each = Table::Each(self.starts.clone(), context.values(node, &self.starts)?);
                Ok(only(Value::Number(drawn.expected(model, |state| each.of(state).number().clone())?)))
            }
            _ => starts.iter().map(|&state| Ok(member(state, context.value(node, state)?))).collect(),
        }
    }

    /// The answer so far, and whether it is settled.
    fn outcome(&self) -> Result<(Value, bool), SolveError> {
        let Formula { model, root, is_truth, .. } = &self.formula;
        let shown = self.shown(root)?;
        let (answer, mut is_settled) = if *is_truth {
            let holds = junction_of(false, shown.iter().map(|it| it.value.truth()));
            (Value::Truth(holds), holds.is_some())
        } else {
            (any_of(&shown), shown.iter().all(|it| it.is_sure && self.is_settled(&it.value)))
        };
        let context = &mut self.context();
        for state in model.states().filter(|_| self.options.precision.all_states) {
            is_settled &= self.is_settled(&context.value(root, state)?);
        }
        Ok((answer, is_settled))
    }

    fn has_empty_filter(&self) -> Result<bool, SolveError> {
        'parts: for part in &self.formula.parts {
            let (Part::Filter(filter), mut context) = (part, self.context()) else { continue };
            for state in self.formula.model.states() {
                if context.value(&filter.states, state)?.truth() != Some(false) {
                    continue 'parts;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn has_open_test(&self) -> Result<bool, SolveError> {
        for (part, table) in self.formula.parts.iter().zip(&self.tables) {
            if let (Part::Measure(measure), Table::Each(_, values)) = (part, table)
                && let Some(test) = Test::of(measure, &mut self.context())?
                && !values.iter().all(|value| test.is_decided_by(value.number()))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn compared(&self) -> Result<Option<Bracket>, SolveError> {
        let Node::Chain(first, _) = &self.formula.root else { return Ok(None) };
        let Node::Part(index) = **first else { return Ok(None) };
        let is_tested = matches!(&self.formula.parts[index], Part::Measure(measure) if measure.test.is_some());
        if !is_tested || self.qualitative.contains(&index) {
            return Ok(None);
        }
        Ok(Some(any_of(&self.shown(first)?).number().bounds))
    }
}
