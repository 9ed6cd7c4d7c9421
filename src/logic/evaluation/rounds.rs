//! Evaluating a formula part by part, and again with more effort until its answer is settled.

use super::filter::{self, Member, any_of, no_state};
use super::job::{Effort, Findings, Job, Test};
use super::needs::needs;
use super::quantity::Quantity;
use super::task::{Conditions, Setting, Task};
use super::value::{Context, States, Table, Value, junction_of};
use super::verdict::{Ending, Finding, Verdict};
use crate::logic::property::Formula;
use crate::logic::property::formula::{Measure, Node, Part};
use crate::model::StateId;
use crate::query::Precision;
use crate::solver::{Algorithm, Options, SolveError};
use crate::uncertainty::Bracket;

/// The relative precisions that are tried before exact values. They only affect time, and which curved models stay
/// undecided: the second is near what doubles can show.
const REFINEMENTS: [f64; 2] = [1e-9, 1e-13];

/// Answers a [`Formula`], a step at a time.
pub struct Evaluation {
    formula: Formula,
    options: Options,
    wants_exact: bool,
    needs: Vec<States>,
    /// The present round's and those still to come, last first.
    efforts: Vec<Effort>,
    tables: Vec<Table>,
    /// The parts whose tables only tell 0 and 1 from all between.
    qualitative: Vec<usize>,
    /// The part that is next in this round.
    position: usize,
    job: Option<Job>,
    iterations: u64,
    obstacle: Option<String>,
    verdict: Option<Verdict>,
}

impl Evaluation {
    /// [`Options::max_iterations`] counts the steps of all runs together.
    pub fn new(formula: &Formula, options: Options) -> Result<Evaluation, SolveError> {
        let epsilon = options.precision.epsilon;
        if !(epsilon > 0.0 && epsilon.is_finite()) {
            return Err(SolveError(format!("the precision must be a positive number, but is {epsilon}")));
        }
        // A rule that guesses when to stop has nothing to add to a proof.
        let algorithm = if options.algorithm == Algorithm::BestEffort { Algorithm::Auto } else { options.algorithm };
        let finer = |epsilon: f64| Options {
            precision: Precision { epsilon: epsilon.min(options.precision.epsilon), relative: true, all_states: false },
            ..Options::default()
        };
        let rounds = [Options { algorithm, record_events: false, ..options }].into_iter().chain(REFINEMENTS.map(finer));
        let exact = Effort { options: Options::default(), is_exact: true };
        Ok(Evaluation {
            needs: needs(formula, options.precision.all_states)?,
            formula: formula.clone(),
            options,
            wants_exact: false,
            efforts: rounds.map(|options| Effort { options, is_exact: false }).chain([exact]).rev().collect(),
            tables: Vec::new(),
            qualitative: Vec::new(),
            position: 0,
            job: None,
            iterations: 0,
            obstacle: None,
            verdict: None,
        })
    }

    /// Like [`Self::new`], but a number is settled only once it is known exactly.
    pub fn exact(formula: &Formula, options: Options) -> Result<Evaluation, SolveError> {
        let mut evaluation = Evaluation { wants_exact: true, ..Evaluation::new(formula, options)? };
        evaluation.efforts.drain(1..=REFINEMENTS.len());
        Ok(evaluation)
    }

    /// Does one step of a solver, or prepares or ends a run. Gives the verdict once there is one.
    pub fn step(&mut self) -> Result<Option<&Verdict>, SolveError> {
        if self.verdict.is_none() {
            if self.position < self.formula.parts.len() { self.advance() } else { self.end_round() }?;
        }
        Ok(self.verdict.as_ref())
    }

    /// Steps until there is a verdict.
    pub fn run(&mut self) -> Result<Verdict, SolveError> {
        loop {
            if let Some(verdict) = self.step()? {
                return Ok(verdict.clone());
            }
        }
    }

    /// The steps that all solvers have taken.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// What is proved in one state, once there is a verdict: in an initial one, or in any if all were asked for.
    pub fn finding(&self, state: StateId) -> Option<Finding> {
        let Formula { model, root, range, .. } = &self.formula;
        let is_known =
            self.options.precision.all_states || (range.is_none() && model.initial_states().contains(&state));
        let is_known = is_known && self.verdict.is_some() && state.index() < model.state_count();
        is_known.then(|| self.context().value(root, state).ok()).flatten().as_ref().map(Finding::from)
    }

    /// The run of the last outermost operator from the initial states, for its policy or to watch it. `None` until
    /// there is a verdict, if there is no operator, or if what it nests is undecided.
    pub fn main_task(&self) -> Result<Option<Task>, SolveError> {
        let measure =
            self.formula.parts.iter().rev().find_map(|it| if let Part::Measure(it) = it { Some(it) } else { None });
        measure.filter(|_| self.verdict.is_some()).map_or(Ok(None), |measure| shown_task(measure, self.context()))
    }

    /// The one run that answers a formula, if it is a single operator that only needs a memory.
    pub fn sole_task(formula: &Formula) -> Result<Option<Task>, SolveError> {
        match (&formula.parts[..], &formula.root, &formula.range) {
            ([Part::Measure(measure)], Node::Part(_), None) => shown_task(measure, Context::new(&formula.model, &[])),
            _ => Ok(None),
        }
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.formula.model, &self.tables)
    }

    fn may_step(&self) -> bool {
        self.options.max_iterations.is_none_or(|limit| self.iterations < limit)
    }

    fn advance(&mut self) -> Result<(), SolveError> {
        let (needed, may_step) = (self.needs[self.position].clone(), self.may_step());
        let is_final = self.job.is_none() && self.is_final()?;
        let table = match (&self.formula.parts[self.position], &mut self.job) {
            (Part::Named(node), _) => Table::Each(needed.clone(), self.context().values(node, &needed)?),
            (Part::Filter(filter), _) => filter::apply(filter, &mut self.context(), &needed)?,
            (Part::Measure(measure), Some(job)) if !job.is_done() => {
                self.iterations += u64::from(job.step(measure, may_step)?);
                return Ok(());
            }
            (Part::Measure(_), Some(job)) => {
                let findings = std::mem::take(&mut job.findings);
                self.table_of(findings, needed)
            }
            (Part::Measure(_), None) if needed.is_empty() => Table::Each(needed, Vec::new()),
            (Part::Measure(_), None) if is_final => {
                self.position += 1;
                return Ok(());
            }
            (Part::Measure(measure), None) => {
                let effort = self.efforts[self.efforts.len() - 1];
                self.job = Some(Job::new(measure, &mut self.context(), needed, effort)?);
                return Ok(());
            }
        };
        match self.tables.get_mut(self.position) {
            Some(earlier) => *earlier = table,
            None => self.tables.push(table),
        }
        (self.position, self.job) = (self.position + 1, None);
        Ok(())
    }

    /// Whether an earlier round has found all that is needed of the present part.
    fn is_final(&self) -> Result<bool, SolveError> {
        let Part::Measure(measure) = &self.formula.parts[self.position] else { return Ok(false) };
        let Some(Table::Each(_, values)) = self.tables.get(self.position) else { return Ok(false) };
        let test = Test::of(measure, &mut self.context())?;
        let suffices = |value: &Quantity| test.as_ref().map_or(value.is_exact(), |test| test.is_decided_by(value));
        Ok(values.iter().map(Value::number).all(suffices))
    }

    /// The findings, with what earlier rounds knew.
    fn table_of(&mut self, findings: Findings, needed: States) -> Table {
        let Findings { mut values, are_qualitative, obstacle } = findings;
        self.obstacle = self.obstacle.take().or(obstacle);
        self.qualitative.extend(are_qualitative.then_some(self.position));
        values.resize(needed.len(), Quantity::UNKNOWN);
        let earlier = self.tables.get(self.position);
        let narrowed = |(value, &state): (Quantity, &StateId)| match earlier {
            Some(earlier) => Value::Number(value.and(earlier.of(state).number())),
            None => Value::Number(value),
        };
        Table::Each(needed.clone(), values.into_iter().zip(needed.iter()).map(narrowed).collect())
    }

    fn is_settled(&self, value: &Value) -> bool {
        match value {
            Value::Truth(holds) => holds.is_some(),
            Value::Number(number) if self.wants_exact => number.is_exact(),
            Value::Number(number) => self.options.precision.is_met_by(number.bounds),
        }
    }

    /// The states that the answer is about, with the value of `node`.
    fn shown(&self, node: &Node) -> Result<Vec<Member>, SolveError> {
        let context = &mut self.context();
        if let Some(range) = &self.formula.range {
            return Some(filter::members(context, node, range)?).filter(|all| !all.is_empty()).ok_or_else(no_state);
        }
        let member = |&state: &StateId| Ok(Member { state, is_sure: true, value: context.value(node, state)? });
        self.formula.model.initial_states().iter().map(member).collect()
    }

    fn end_round(&mut self) -> Result<(), SolveError> {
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
        if !is_settled && self.may_step() && self.efforts.len() > 1 {
            self.efforts.pop();
            self.position = 0;
            return Ok(());
        }
        let ending = match () {
            () if is_settled => Ending::Converged,
            () if !self.may_step() => Ending::IterationLimit,
            () if *is_truth || self.has_open_test()? => Ending::Undecided,
            () => Ending::PrecisionLimit,
        };
        let obstacle = self.obstacle.as_deref().filter(|_| !is_settled);
        let reason = [ending.sentence()].into_iter().chain(obstacle).collect::<Vec<_>>().join(" ");
        let (finding, is_range) = ((&answer).into(), self.formula.range.is_some());
        self.verdict = Some(Verdict { finding, is_range, compared: self.compared()?, ending, reason });
        Ok(())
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

fn shown_task(measure: &Measure, mut context: Context) -> Result<Option<Task>, SolveError> {
    let (model, conditions) = (context.model, &Conditions::of(measure, &mut context)?);
    let setting = Setting { model, conditions, in_doubt: false, starts: model.initial_states(), is_shown: true };
    conditions.are_decided().then(|| setting.task(measure)).transpose()
}
