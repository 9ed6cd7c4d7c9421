//! A measure as a query for the solver: on the model itself, or on its product with a memory.

use super::automaton::{Automaton, FAILED, MET};
use super::lowered::Lowered;
use super::product::{Countdown, Memory, Product, product, within};
use super::unseen::{Settled, Worst};
use super::value::Context;
use crate::logic::property::formula::{Claim, Formula, Measure, Measured, Node, Part, Path, Window};
use crate::model::{Model, StateId};
use crate::policy::{Play, Policy};
use crate::query::{Objective, Query, StateSet};
use crate::solver::SolveError;
use crate::text::limits;
use crate::uncertainty::{Literal, Shape, UncertaintySet};

impl Formula {
    /// The run that answers a single query. Refuses any other property.
    pub(crate) fn single_run(&self) -> Result<Lowered, SolveError> {
        let refusal = || SolveError("this needs a single query, with no threshold, filter, nesting or memory".into());
        self.form.as_ref().map_or(Ok(None), |_| self.sole_run())?.ok_or_else(refusal)
    }

    /// Its operator, if it is one and no more.
    pub(crate) fn sole_measure(&self) -> Option<&Measure> {
        match (&self.parts[..], &self.root, &self.range) {
            ([Part::Measure(measure)], Node::Part(_), None) => Some(measure),
            _ => None,
        }
    }

    /// The one run that answers it, if it is one operator and no game.
    pub(crate) fn sole_run(&self) -> Result<Option<Lowered>, SolveError> {
        let measure = self.sole_measure().filter(|measure| !measure.measured.is_game());
        measure.map_or(Ok(None), |measure| self.lowered(measure, Context::new(&self.model, &[])))
    }

    /// Its one operator from the `starts`, with a free agent, and the given policy in the states of that run. Refuses any
    /// other property.
    pub(crate) fn sole_operator(&self, starts: &[StateId]) -> Result<(Lowered, Option<Policy>), SolveError> {
        let refusal = || SolveError("this needs one operator, with no threshold, filter or nesting".into());
        self.operator(self.sole_measure().ok_or_else(refusal)?, starts)
    }

    /// The same for any of its operators that has no other inside.
    pub(super) fn operator(
        &self,
        measure: &Measure,
        starts: &[StateId],
    ) -> Result<(Lowered, Option<Policy>), SolveError> {
        let conditions = &Conditions::of(measure, &mut Context::new(&self.model, &[]))?;
        Setting { formula: self, conditions, in_doubt: false, starts, is_named: true }.unbound(measure)
    }

    /// The run of an operator from the initial states, unless what it nests is undecided.
    pub(super) fn lowered(&self, measure: &Measure, mut context: Context) -> Result<Option<Lowered>, SolveError> {
        let (conditions, starts) = (&Conditions::of(measure, &mut context)?, self.model.initial_states());
        let setting = Setting { formula: self, conditions, in_doubt: false, starts, is_named: true };
        conditions.are_decided().then(|| setting.lower(measure)).transpose()
    }
}

/// For each condition of a measure, its truth value in each state.
pub(super) struct Conditions(Vec<Vec<Option<bool>>>);

impl Conditions {
    pub fn of(measure: &Measure, context: &mut Context) -> Result<Conditions, SolveError> {
        let mut all = Vec::new();
        for (node, _) in measure.measured.path().iter().flat_map(|path| &path.conditions) {
            all.push(match node {
                Node::Holds(known) => known.iter().copied().map(Some).collect(),
                _ => context.model.states().map(|it| Ok(context.value(node, it)?.truth())).collect::<Result<_, _>>()?,
            });
        }
        Ok(Conditions(all))
    }

    pub fn are_decided(&self) -> bool {
        self.0.iter().flatten().all(Option::is_some)
    }
}

/// How a measure is put to the solver.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub formula: &'a Formula,
    pub conditions: &'a Conditions,
    /// What a literal that is undecided counts as.
    pub in_doubt: bool,
    /// The states whose values are wanted.
    pub starts: &'a [StateId],
    /// Whether the states of a product get names.
    pub is_named: bool,
}

impl Setting<'_> {
    pub fn lower(&self, measure: &Measure) -> Result<Lowered, SolveError> {
        let (run, policy) = self.unbound(measure)?;
        Ok(Lowered { play: policy.iter().try_fold(run.play, Play::following)?, ..run })
    }

    fn unbound(&self, measure: &Measure) -> Result<(Lowered, Option<Policy>), SolveError> {
        let run = self.run(measure)?;
        let policy = self.formula.policy.as_ref().map(|policy| match &run.origins {
            Some(origins) => policy.on_product(&run.play.model, origins),
            None => policy.clone(),
        });
        Ok((run, policy))
    }

    fn run(&self, measure: &Measure) -> Result<Lowered, SolveError> {
        if self.formula.model.reaches_any_state() && self.needs_each_successor(&measure.measured) {
            let model = self.formula.model.spelt_out().map_err(|error| SolveError(error.0))?;
            return Setting { formula: &Formula { model, ..self.formula.clone() }, ..*self }.run(measure);
        }
        let (measured, worst) = (&measure.measured, Worst::of(measure, &self.formula.model)?);
        let model = &match worst.zip(measured.reward_structure()) {
            Some((worst, structure)) => self.formula.model.with_unseen_reward(structure, worst.reward),
            None => self.formula.model.clone(),
        };
        let run = |model: &Model, objective| {
            let discount = if let Measured::Plain(_, discount) = measured { discount.clone() } else { None };
            let query = Query { objective, agent: measure.aims.agent, environment: measure.aims.environment };
            let (play, words) = (Play::new(model, query, discount), measure.words.clone());
            Lowered { play, words, origins: None, priorities: None, worths: None, chart: None }
        };
        let direct = |model: &Model, mut objective| {
            worst.iter().for_each(|worst| worst.settle(&mut objective));
            Ok(run(model, objective))
        };
        let remembering = |product: &Product, objective| Lowered {
            origins: Some(product.origins()),
            ..run(&product.model, objective)
        };
        let following = |path, model: &Model, rewards, objective: &dyn Fn(&Product) -> Objective| {
            self.automaton(path)?.check_counts(self.starts)?;
            let mut memory = Settled { automaton: self.automaton(path)?, model, worst };
            let product = self.product(model, &mut memory, Some(path), rewards)?;
            let memories = product.pairs.iter().map(|pair| pair.1);
            let priority = |now| memory.automaton.priority(now);
            let priorities = measured.is_game().then(|| memories.clone().map(priority).collect());
            let chart = self.is_named.then(|| memory.automaton.chart(memories).into());
            Ok(Lowered { priorities, chart, ..remembering(&product, objective(&product)) })
        };
        let states = |path: &Path| self.states(path, path.root).expect("the grammar allows only a condition here");
        match measured {
            Measured::Plain(objective @ Objective::FiniteHorizon { .. }, discount) => {
                direct(&model.clone().with_written_horizon_discount(discount.clone()), objective.clone())
            }
            Measured::Plain(objective, _) => direct(model, objective.clone()),
            Measured::Before(rewards, path) => {
                direct(model, Objective::TotalReward { rewards: *rewards, target: Some(states(path)) })
            }
            Measured::Share(path) => {
                let mut counts = states(path);
                worst.iter().for_each(|worst| counts[worst.state] = worst.is_met);
                let model = model.clone().earning("share", |state| f64::from(counts[state]).into());
                direct(&model, Objective::LongRunAverage { rewards: 0 })
            }
            Measured::Probability(path) | Measured::Possibility(path) => {
                let model =
                    &if matches!(measured, Measured::Possibility(_)) { self.branching()? } else { model.clone() };
                if let Some(objective) = self.memoryless(path) {
                    return direct(model, objective);
                }
                following(path, model, (None, false), &|product| match path.outcome_in_the_limit(path.root) {
                    Some(true) => Objective::Safety { safe: product.states(|it| it != FAILED), steps: None },
                    _ => Objective::Reach { through: None, target: product.states(|it| it == MET), steps: None },
                })
            }
            Measured::Until(structure, path) => {
                let counting = || model.clone().earning("steps", |_| 1.0.into());
                let (model, rewards) = structure.map_or_else(|| (counting(), 0), |it| (model.clone(), it));
                if let Some(Objective::Reach { through: None, target, steps: None }) = self.memoryless(path) {
                    return direct(&model, Objective::ShortestPath { rewards, target });
                }
                let has_losses = structure.is_some() && self.automaton(path)?.may_lose(rewards)?;
                let objective =
                    |it: &Product| Objective::ShortestPath { rewards: 0, target: it.states(|it| it == MET) };
                following(path, &model, (Some(rewards), has_losses), &objective)
            }
            Measured::Instant(structure, steps) => {
                within(&limits::STATES, usize::try_from(*steps).unwrap_or(usize::MAX))?;
                let steps = *steps as u32;
                let Product { model: counted, pairs } =
                    self.product(model, &mut Countdown { steps }, None, (None, false))?;
                let counted = counted.earning(&model.rewards()[*structure].name, |state| match pairs[state] {
                    (own, step) if step == steps => model.state_reward(*structure, own),
                    _ => Literal::default(),
                });
                let product = Product { model: counted, pairs };
                let target = Some(product.states(|step| step > steps));
                Ok(remembering(&product, Objective::TotalReward { rewards: 0, target }))
            }
        }
    }

    /// Whether the solver gets another model than the user's: a product, or one in which the agent draws its action.
    fn needs_each_successor(&self, measured: &Measured) -> bool {
        let is_direct = match measured {
            Measured::Plain(..) | Measured::Before(..) | Measured::Share(_) => true,
            Measured::Probability(path) => self.memoryless(path).is_some(),
            Measured::Until(_, path) => {
                matches!(self.memoryless(path), Some(Objective::Reach { through: None, steps: None, .. }))
            }
            _ => false,
        };
        !is_direct || self.formula.policy.as_ref().is_some_and(Policy::is_randomised)
    }

    /// The model in which the environment can make any successor sure, and so chooses a path.
    fn branching(&self) -> Result<Model, SolveError> {
        if self.formula.policy.as_ref().is_some_and(Policy::is_randomised) {
            return Err(SolveError("`E` and `A` cannot be asked of a policy with probabilities".into()));
        }
        self.formula.model.map_sets(|set| {
            let count = set.successor_count();
            let anything = Shape::Interval { lower: vec![0.0; count], upper: vec![1.0; count] };
            UncertaintySet::new(anything, count).map(|it| it.0).map_err(|error| SolveError(error.0))
        })
    }

    fn holds(&self, condition: usize, truth: bool, state: StateId) -> bool {
        self.conditions.0[condition][state].map_or(self.in_doubt, |known| known == truth)
    }

    fn automaton<'p>(&'p self, path: &'p Path) -> Result<Automaton<'p>, SolveError> {
        Automaton::new(&self.formula.model, path, |condition, truth, state| self.holds(condition, truth, state))
    }

    /// The memory is the automaton of the `path`, if there is one.
    fn product(
        &self,
        model: &Model,
        memory: &mut dyn Memory,
        path: Option<&Path>,
        rewards: (Option<usize>, bool),
    ) -> Result<Product, SolveError> {
        let policy = self.formula.policy.as_ref();
        // A policy names the memories as they are found from the initial states.
        if let Some(policy) = policy.filter(|policy| policy.has_memory()) {
            let own = product(model, memory, model.initial_states(), rewards, true)?;
            let (origins, automaton) = (own.origins(), path.map(|path| self.automaton(path)).transpose()?);
            let unreached = policy.memories_not_in(&own.model, &origins);
            let stranger = match automaton.filter(|_| !unreached.is_empty()) {
                Some(automaton) => automaton.first_stranger(&unreached),
                None => unreached.first().copied(),
            };
            if let Some(stranger) = stranger {
                return Err(SolveError(policy.misfit(stranger, &own.model, &origins)));
            }
            if self.starts == model.initial_states() {
                return Ok(own);
            }
        }
        product(model, memory, self.starts, rewards, self.is_named || policy.is_some())
    }

    /// Where a claim holds, if it speaks of one state.
    fn states(&self, path: &Path, claim: usize) -> Option<StateSet> {
        match path.claims[claim] {
            Claim::Truth(holds) => Some(vec![holds; self.formula.model.state_count()]),
            Claim::Literal(condition, truth) => {
                Some(self.formula.model.states().map(|it| self.holds(condition, truth, it)).collect())
            }
            _ => None,
        }
    }

    /// The path as one of the solver's own objectives, if it is one.
    fn memoryless(&self, path: &Path) -> Option<Objective> {
        let steps = |windows: &[Window]| match windows {
            [] => Some(None),
            [Window { rewards: None, least, most }] if least.is_none_or(|least| least.0.is_zero()) => {
                most.map_or(Some(None), |most| Some(Some(most.0.to_i64()? as u64)))
            }
            _ => None,
        };
        Some(match &path.claims[path.root] {
            Claim::Next(target) => Objective::Next { target: self.states(path, *target)? },
            Claim::Until(through, target, windows) => {
                let is_free = path.claims[*through] == Claim::Truth(true);
                let through = if is_free { None } else { Some(self.states(path, *through)?) };
                Objective::Reach { through, target: self.states(path, *target)?, steps: steps(windows)? }
            }
            Claim::Release(never, safe, windows) if path.claims[*never] == Claim::Truth(false) => {
                Objective::Safety { safe: self.states(path, *safe)?, steps: steps(windows)? }
            }
            _ => return None,
        })
    }
}

impl Product {
    fn origins(&self) -> Vec<StateId> {
        self.pairs.iter().map(|pair| pair.0).collect()
    }

    fn states(&self, has_memory: impl Fn(u32) -> bool) -> StateSet {
        self.pairs.iter().map(|pair| has_memory(pair.1)).collect()
    }
}
