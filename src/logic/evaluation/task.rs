//! A measure as a query for the solver: on the model itself, or on its product with a memory.

use super::automaton::{Automaton, FAILED, MET};
use super::product::{Countdown, Memory, Product, product, within};
use super::value::Context;
use crate::logic::property::formula::{Claim, Measure, Measured, Path, Window};
use crate::model::{Model, StateId};
use crate::query::{Objective, Query, StateSet};
use crate::solver::SolveError;
use crate::text::limits;
use crate::uncertainty::Literal;

/// One run of the solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The model to solve.
    pub model: Model,
    /// What to ask of it.
    pub query: Query,
    /// The query in plain words.
    pub words: String,
    /// If the model is a product with a memory, the state of the original for each of its states. Its states are
    /// then called `state | memory`, and a policy for it is a policy with that memory for the original.
    pub origins: Option<Vec<StateId>>,
}

/// For each condition of a measure, its truth value in each state.
pub(super) struct Conditions(Vec<Vec<Option<bool>>>);

impl Conditions {
    pub fn of(measure: &Measure, context: &mut Context) -> Result<Conditions, SolveError> {
        let mut all = Vec::new();
        for (node, _) in measure.measured.path().iter().flat_map(|path| &path.conditions) {
            let truths = context.model.states().map(|state| Ok(context.value(node, state)?.truth()));
            all.push(truths.collect::<Result<_, _>>()?);
        }
        Ok(Conditions(all))
    }

    pub fn are_decided(&self) -> bool {
        self.0.iter().flatten().all(Option::is_some)
    }
}

/// How a measure is put to the solver.
pub(super) struct Setting<'a> {
    pub model: &'a Model,
    pub conditions: &'a Conditions,
    /// What a literal that is undecided counts as.
    pub in_doubt: bool,
    /// The states whose values are wanted.
    pub starts: &'a [StateId],
    pub is_shown: bool,
}

impl Setting<'_> {
    pub fn task(&self, measure: &Measure) -> Result<Task, SolveError> {
        let task = |model: &Model, objective, origins| Task {
            model: model.clone(),
            query: Query { objective, agent: measure.aims.agent, environment: measure.aims.environment },
            words: measure.words.clone(),
            origins,
        };
        let direct = |model: &Model, objective| Ok(task(model, objective, None));
        let remembering = |product: Product, objective| {
            Ok(task(&product.model, objective, Some(product.pairs.iter().map(|pair| pair.0).collect())))
        };
        let states = |path: &Path| self.states(path, path.root).expect("the grammar allows only a condition here");
        match &measure.measured {
            Measured::Plain(objective, _) => direct(self.model, objective.clone()),
            Measured::Before(rewards, path) => {
                direct(self.model, Objective::TotalReward { rewards: *rewards, target: Some(states(path)) })
            }
            Measured::Share(path) => {
                let counts = states(path);
                let model = self.model.clone().earning("share", |state| f64::from(counts[state]).into());
                direct(&model, Objective::LongRunAverage { rewards: 0 })
            }
            Measured::Probability(path) => {
                if let Some(objective) = self.memoryless(path) {
                    return direct(self.model, objective);
                }
                let product = self.product(self.model, &mut self.automaton(path), None)?;
                let objective = match path.is_co_safe() {
                    true => Objective::Reach { through: None, target: product.states(|it| it == MET), steps: None },
                    false => Objective::Safety { safe: product.states(|it| it != FAILED), steps: None },
                };
                remembering(product, objective)
            }
            Measured::Until(structure, path) => {
                let model = if structure.is_some() {
                    self.model.clone()
                } else {
                    self.model.clone().earning("steps", |_| 1.0.into())
                };
                let rewards = structure.unwrap_or(0);
                if let Some(Objective::Reach { through: None, target, steps: None }) = self.memoryless(path) {
                    return direct(&model, Objective::ShortestPath { rewards, target });
                }
                let product = self.product(&model, &mut self.automaton(path), Some(rewards))?;
                let target = product.states(|it| it == MET);
                remembering(product, Objective::ShortestPath { rewards: 0, target })
            }
            Measured::Instant(structure, steps) => {
                within(&limits::STATES, usize::try_from(*steps).unwrap_or(usize::MAX))?;
                let steps = *steps as u32;
                let Product { model, pairs } = self.product(self.model, &mut Countdown { steps }, None)?;
                let model = model.earning(&self.model.rewards()[*structure].name, |state| match pairs[state] {
                    (own, step) if step == steps => self.model.state_reward(*structure, own),
                    _ => Literal::default(),
                });
                let product = Product { model, pairs };
                let target = Some(product.states(|step| step > steps));
                remembering(product, Objective::TotalReward { rewards: 0, target })
            }
        }
    }

    fn holds(&self, condition: usize, truth: bool, state: StateId) -> bool {
        self.conditions.0[condition][state].map_or(self.in_doubt, |known| known == truth)
    }

    fn automaton<'p>(&'p self, path: &'p Path) -> Automaton<'p> {
        Automaton::new(self.model, path, |condition, truth, state| self.holds(condition, truth, state))
    }

    fn product(&self, model: &Model, memory: &mut dyn Memory, structure: Option<usize>) -> Result<Product, SolveError> {
        product(model, memory, self.starts, structure, self.is_shown)
    }

    /// Where a claim holds, if it speaks of one state.
    fn states(&self, path: &Path, claim: usize) -> Option<StateSet> {
        match path.claims[claim] {
            Claim::Truth(holds) => Some(vec![holds; self.model.state_count()]),
            Claim::Literal(condition, truth) => {
                Some(self.model.states().map(|it| self.holds(condition, truth, it)).collect())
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
    fn states(&self, has_memory: impl Fn(u32) -> bool) -> StateSet {
        self.pairs.iter().map(|pair| has_memory(pair.1)).collect()
    }
}
