//! What the doubt costs, and where more data would help.

use super::answers::Answers;
use super::compare::lead;
use super::nominal::is_uncertain;
use super::payoff::reward;
use super::reasons::reasons;
use super::study::{Environment, Optimum, Study, Task, refusal, task};
use super::traffic::Traffic;
use crate::model::{ChoiceId, StateId};
use crate::policy::Policy;
use crate::query::{Aim, Objective, Query};
use crate::solver::{Side, SolveError, Solver};
use crate::sorting::CompactSort;
use crate::text::limits::grouped;
use crate::uncertainty::{Bracket, Shape};
use crate::work::pause;

/// The guarantee is also found for this many times the observations.
const MORE_DATA: [u32; 2] = [10, 100];
/// On a small model, actions are tried until their solves have covered about this many transitions.
const TRIED_TRANSITIONS: usize = 100_000;
/// A long-run average ties most actions, so they are screened by their value under this discount.
const SCREENING_DISCOUNT: f64 = 0.99;

/// An action whose uncertainty costs something.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedAction {
    /// The action.
    pub choice: ChoiceId,
    /// Encloses the guarantee if this action alone were known to have its nominal distribution.
    pub guarantee: Bracket,
    /// By about how much that is better. An estimate of what data would bring, since new data may say otherwise.
    pub gain: f64,
    /// How often it was observed, for a table.
    pub observations: Option<u64>,
    /// Whether the robust policy takes it now; for a step-bounded query, as its first move.
    pub is_played: bool,
    /// Whether the guarantee leans on its having no worse outcome than was seen. Its `gain` is then what the guarantee
    /// loses if unseen outcomes are allowed for.
    pub is_leaned_on: bool,
}

/// Why the guarantee is not the nominal value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// Encloses the optimal value against the worst environment.
    pub guarantee: Bracket,
    /// Encloses the optimal value in the nominal environment.
    pub nominal: Bracket,
    /// Sentences on why the two differ. Empty if they do not.
    pub reasons: Vec<String>,
    /// For sets that were learnt: a factor, and the guarantee if every count were that many times as large.
    pub with_more_data: Vec<(u32, Bracket)>,
}

/// Where more data would help.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranking {
    /// The greatest gain first. Actions that gain nothing alone are left out.
    pub actions: Vec<RankedAction>,
    /// How the ranking was made, and why it is an estimate.
    pub method: String,
}

/// The guarantee, and what the nominal environment promises.
struct Gap {
    robust: Solver,
    agent: Policy,
    guarantee: Bracket,
    nominal: Bracket,
    /// The robust policy's, in the worst and the nominal environment. `None` if the two values may be equal.
    traffic: Option<[Traffic; 2]>,
}

impl Study {
    /// Explains the gap between the guarantee and the nominal value.
    pub fn explain(&self) -> Task<Explanation> {
        task(self.clone().explanation())
    }

    /// Ranks up to `count` actions by their part in that gap. Each takes a solve or two.
    pub fn rank(&self, count: usize) -> Task<Ranking> {
        task(self.clone().ranking(count))
    }

    async fn gap(&self) -> Result<Gap, SolveError> {
        if self.memory.is_some() {
            return Err(SolveError(
                "only a query that needs no memory can be explained, or have its actions ranked".into(),
            ));
        }
        let Optimum { solver: robust, policy: agent, .. } = self.optimum(Environment::Worst, false).await?;
        let guarantee = robust.start_bounds();
        let nominal = self.value(&self.nominal()?.model, Environment::Nominal).await?;
        let mut traffic = None;
        if lead(self.agent_aim(), nominal, guarantee).is_some() {
            let worst = self.answer(&agent, Environment::Worst).await?.1;
            traffic = Some([self.traffic(&agent, &worst).await, self.traffic(&agent, &Answers::Nominal).await]);
        }
        Ok(Gap { robust, agent, guarantee, nominal, traffic })
    }

    async fn explanation(self) -> Result<Explanation, SolveError> {
        let Gap { guarantee, nominal, traffic, .. } = self.gap().await?;
        let (reasons, with_more_data) = match &traffic {
            Some([worst, usual]) => (reasons(&self, self.nominal()?, worst, usual), self.with_more_data().await?),
            None => Default::default(),
        };
        Ok(Explanation { guarantee, nominal, reasons, with_more_data })
    }

    async fn ranking(self, count: usize) -> Result<Ranking, SolveError> {
        let Gap { robust, agent, guarantee, traffic: Some(traffic), .. } = self.gap().await? else {
            let method = "The guarantee already meets the nominal value, so no action's uncertainty costs anything.";
            return Ok(Ranking { actions: Vec::new(), method: method.into() });
        };
        let (model, nominal) = (&self.model, self.nominal()?);
        let mut candidates = self.screen(robust, &traffic).await?;
        let (uncertain, mut actions) = (candidates.len(), Vec::new());
        candidates.truncate(count.saturating_add(count / 2).max(TRIED_TRANSITIONS / model.transition_count()));
        for &choice in &candidates {
            let known = || Shape::Point { p: nominal.distribution(choice).to_vec() };
            let surer = model.with_shapes(|other| (other == choice).then(known)).map_err(refusal)?;
            let improved = self.value(&surer, Environment::Worst).await?;
            actions.extend(lead(self.agent_aim(), improved, guarantee).map(|gain| RankedAction {
                choice,
                guarantee: improved,
                gain,
                observations: self.observations.as_ref().map(|it| it.counts(choice).iter().sum::<f64>() as u64),
                is_played: agent.found(model.state_of(choice), None).weights().any(|it| it.0 == choice),
                is_leaned_on: false,
            }));
        }
        actions.compact_sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let method = method(candidates.len(), uncertain, actions.is_empty());
        actions.truncate(count);
        Ok(Ranking { actions, method })
    }

    async fn with_more_data(&self) -> Result<Vec<(u32, Bracket)>, SolveError> {
        let Some(observations) = self.observations.as_ref().filter(|it| it.are_the_only_doubt()) else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        for factor in MORE_DATA {
            let (mut learn, mut shapes) = (observations.scaled(f64::from(factor)), Vec::new());
            for choice in (0..self.model.choice_count() as u32).map(ChoiceId) {
                // Past the limit on observations, a set stays as it is.
                shapes.push(is_uncertain(&self.model, choice).then(|| learn(choice)).flatten());
                pause().await;
            }
            let model = self.model.with_shapes(|choice| shapes[choice].take()).map_err(refusal)?;
            found.push((factor, self.value(&model, Environment::Worst).await?));
        }
        Ok(found)
    }

    /// The uncertain actions, the most promising first: by how often their state is visited, times how far their
    /// nominal worth is ahead of the state's value.
    async fn screen(&self, robust: Solver, traffic: &[Traffic; 2]) -> Result<Vec<ChoiceId>, SolveError> {
        let solver = match self.query.objective {
            Objective::LongRunAverage { rewards } => {
                let mut study = self.clone();
                let objective = Objective::Discounted { rewards, discount: SCREENING_DISCOUNT };
                study.query = Query { objective, ..study.query };
                study.run(&study.play(&self.model, Environment::Worst, None)?, true).await?
            }
            _ => robust,
        };
        let mut scored = Vec::new();
        for state in self.model.states() {
            if self.model.choices(state).any(|choice| is_uncertain(&self.model, choice)) {
                let uses = |choice| traffic.iter().map(|traffic| traffic.uses(self, choice)).sum::<f64>();
                let visits: f64 = self.model.choices(state).map(uses).sum();
                let leads = self.nominal_leads(&solver, state)?;
                // `max` also turns the NaN of two infinities into 0.
                scored.extend(leads.into_iter().map(|(choice, lead)| (choice, (visits * lead).max(0.0))));
                pause().await;
            }
        }
        scored.compact_sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(scored.into_iter().map(|(choice, _)| choice).collect())
    }

    fn nominal_leads(&self, solver: &Solver, state: StateId) -> Result<Vec<(ChoiceId, f64)>, SolveError> {
        let (update, nominal) = (solver.explain(state, Side::Lower), self.nominal()?);
        let (sign, structure) =
            (if self.agent_aim() == Aim::Max { 1.0 } else { -1.0 }, self.query.objective.reward_structure());
        let uncertain = update.actions.iter().filter(|action| is_uncertain(&self.model, action.choice));
        let leads = uncertain.map(|action| {
            let outcomes = nominal.distribution(action.choice).iter().zip(&action.successor_values).enumerate();
            let worth = outcomes.filter(|(_, (p, _))| **p > 0.0).map(|(at, (p, value))| {
                p * (reward(&self.model, structure, action.choice, at) + update.discount * value)
            });
            (action.choice, sign * (worth.sum::<f64>() - update.value))
        });
        Ok(leads.collect())
    }
}

fn method(tried: usize, uncertain: usize, is_empty: bool) -> String {
    let which = match tried < uncertain {
        true => {
            format!(" Of {} uncertain actions, the {} most promising were tried.", grouped(uncertain), grouped(tried))
        }
        false => String::new(),
    };
    match is_empty {
        true => format!("No action that was tried improves the guarantee alone: several need data together.{which}"),
        false => format!(
            "A gain is an estimate: it supposes that this action alone became certain, at its nominal distribution. \
             New data may say otherwise, and gains do not add up.{which}"
        ),
    }
}
