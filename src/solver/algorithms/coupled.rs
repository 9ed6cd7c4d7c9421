//! Closing the bounds where a state's actions share a budget.
//!
//! Sweeps alone stick in end components, and crawl on slow chains. So a guide finds moves for both players, and each
//! player in turn is held to its own. That leaves a problem with a set for each choice, which the usual algorithms solve.

use super::first_lower_bound::FirstLowerBound;
use super::topological::Topological;
use crate::graph::{Environment, Supports, maximal_end_components};
use crate::model::ChoiceId;
use crate::query::Precision;
use crate::solver::goal::{is_precise, precision_of_terms};
use crate::solver::options::{Algorithm, Options};
use crate::solver::problem::Payoff;
use crate::solver::propose::Guide;
use crate::solver::report::{EventKind, Status};
use crate::solver::side::Side;
use crate::solver::sound::{Core, Coupling, Moves, Plan, Restriction, Timetable};
use crate::solver::tuning::{
    FIRST_SLACK, GUIDE_BITS, MOST_TEXTBOOK_SWEEPS, SWEEPS_BEFORE_GUESSING, TEXTBOOK_SWEEPS, Tuning,
};

#[derive(Clone, Debug)]
pub struct Coupled {
    coupling: Coupling,
    precision: Precision,
    /// Of that, for a restricted problem. Each side leaves a gap, and so does a plan that is not quite the best.
    share: f64,
    tuning: Tuning,
    /// The next stands last.
    tasks: Vec<Task>,
    guide: Option<Guide>,
    run: Option<Run>,
    /// How the last restricted problem that fell short of its precision ended.
    shortfall: Option<Status>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// At most so many.
    Sweeps(u64),
    /// Starts the guide on the game that ends with the probability `2^−bits`.
    Aim {
        bits: i32,
    },
    Guide,
    /// Strategy iteration on the bounds themselves, for plays too long for the guide. It goes on while the sum of all gaps
    /// falls well below this.
    Improve {
        gaps: f64,
    },
    /// Solves the problem in which the player of this side is restricted.
    Restrict(Side),
}

#[derive(Clone, Debug)]
struct Run {
    restriction: Restriction,
    floor: Option<FirstLowerBound>,
    search: Topological,
    precision: Precision,
    steps: u64,
}

impl Coupled {
    pub fn new(core: &Core, timetable: Option<Timetable>, options: Options, tuning: Tuning) -> Coupled {
        let problem = core.problem();
        let agent = Side::promised_by(problem.agent);
        let restrictions = [Task::Restrict(agent), Task::Restrict(agent.opposite())];
        let sweeps = [Task::Sweeps(match options.algorithm {
            Algorithm::Bounded => MOST_TEXTBOOK_SWEEPS,
            Algorithm::Auto if tuning.is_small(problem) => TEXTBOOK_SWEEPS,
            _ => 0,
        })];
        // With no plan yet, restrictions give the first finite bounds, and all that the graph decides.
        let mut tasks = match problem.payoff {
            Payoff::Discounted(_) => sweeps.to_vec(),
            Payoff::Reach | Payoff::Safety => [&sweeps[..], &restrictions].concat(),
            Payoff::Total | Payoff::ShortestPath => [&restrictions[..], &sweeps].concat(),
            Payoff::Average => restrictions.to_vec(),
        };
        for bits in GUIDE_BITS {
            tasks.extend([Task::Aim { bits }, Task::Guide].into_iter().chain(restrictions));
        }
        tasks.extend((problem.payoff != Payoff::Average).then_some(Task::Improve { gaps: f64::INFINITY }));
        tasks.reverse();
        let coupling = Coupling::new(core, timetable);
        Coupled {
            coupling,
            precision: options.precision,
            share: 0.25,
            tuning,
            tasks,
            guide: None,
            run: None,
            shortfall: None,
        }
    }

    pub fn coupling(&self) -> &Coupling {
        &self.coupling
    }

    /// Once no work is left, returns the reason to give if the precision is not met.
    pub fn step(&mut self, core: &mut Core) -> Status {
        let (kind, side, next) = match self.tasks.pop() {
            None => {
                return cause_of_stall(core).map(Status::Stalled).or(self.shortfall).unwrap_or(Status::PrecisionLimit);
            }
            Some(Task::Sweeps(0)) => return self.step(core),
            Some(Task::Sweeps(left)) => {
                let has_moved = Side::BOTH.map(|side| self.coupling.sweep(core, side)).contains(&true);
                (EventKind::Swept, None, has_moved.then_some(Task::Sweeps(left - 1)))
            }
            Some(Task::Aim { bits }) => {
                // Only the first plan may stop short of what doubles can show.
                let epsilon = if self.guide.is_none() { self.precision.epsilon } else { 0.0 };
                let guide = self.guide.get_or_insert_with(|| Guide::new(core, &self.tuning));
                guide.aim_at(core, bits, Precision { epsilon, ..self.precision });
                return self.step(core);
            }
            Some(Task::Guide) => match self.guide.as_mut().is_some_and(|guide| guide.step(core, &self.coupling)) {
                true => (EventKind::Guessed, None, Some(Task::Guide)),
                false if self.verify(core) => (EventKind::Verified, None, None),
                false => (EventKind::Guessed, None, None),
            },
            Some(Task::Improve { gaps: before }) => {
                let gaps =
                    core.problem().own_states().map(|it| self.precision.gap(core.bounds().of(it)).min(1.0)).sum();
                if let Some(guide) = self.guide.as_mut().filter(|_| gaps < 0.9 * before) {
                    guide.follow_bound(core, &self.coupling);
                    self.share = FIRST_SLACK;
                    self.tasks.extend([
                        Task::Improve { gaps },
                        Task::Restrict(Side::Lower),
                        Task::Restrict(Side::Upper),
                    ]);
                }
                (EventKind::Guessed, None, None)
            }
            Some(Task::Restrict(side)) => {
                (EventKind::FixedPolicies, Some(side), self.restrict(core, side).then_some(Task::Restrict(side)))
            }
        };
        self.tasks.extend(next);
        let states = core.problem().own_states();
        core.log.record(kind, side, states);
        Status::Running
    }

    /// Returns whether the guide's values have become a bound.
    fn verify(&mut self, core: &mut Core) -> bool {
        let verified = Side::BOTH.map(|side| {
            let values = self.guide.as_ref().and_then(|guide| guide.candidate(core, side));
            values.is_some_and(|values| self.coupling.verify(core, side, self.tuning.proposal(&values).into_owned()))
        });
        verified.contains(&true)
    }

    /// One step of the restricted problem. Returns whether it goes on.
    fn restrict(&mut self, core: &mut Core, side: Side) -> bool {
        let Coupled { coupling, tuning, guide, .. } = self;
        let run = self.run.get_or_insert_with(|| {
            let meddled = |numbers: &[f64]| tuning.proposal(numbers).into_owned();
            let plan =
                guide.as_ref().map(|it| Plan { mixture: meddled(&it.plan.mixture), split: meddled(&it.plan.split) });
            let mut restriction = coupling.restrict(core, side, plan.as_ref());
            let floor = core.problem().has_losses.then(|| FirstLowerBound::new(restriction.core(), *tuning));
            let precision = precision_of_terms(core, self.precision);
            let precision = Precision { epsilon: precision.epsilon * self.share, ..precision };
            let search = Topological::new(precision, *tuning, SWEEPS_BEFORE_GUESSING);
            Run { restriction, floor, search, precision, steps: 0 }
        });
        let status = run.step();
        if status != Status::Running || run.steps.is_power_of_two() {
            coupling.adopt(core, &run.restriction);
        }
        if let Status::Stalled(choice) = status {
            self.shortfall = Some(Status::Stalled(run.restriction.origin(choice)));
        }
        self.run.take_if(|_| status != Status::Running).is_none()
    }

    /// The agent's moves earn its bound. The environment's are the guide's.
    pub fn moves(&self, core: &Core) -> Moves {
        let guide = self.guide.clone().unwrap_or_else(|| {
            let mut guide = Guide::new(core, &self.tuning);
            guide.aim_at(core, GUIDE_BITS[0], self.precision);
            while guide.step(core, &self.coupling) {}
            guide
        });
        self.coupling.moves(core, guide.picks)
    }
}

impl Run {
    fn step(&mut self) -> Status {
        self.steps += 1;
        let core = self.restriction.core();
        let Some(floor) = &mut self.floor else {
            let status = self.search.step(core);
            return if is_precise(core, self.precision) { Status::Converged } else { status };
        };
        match floor.step(core) {
            Status::Converged => self.floor = None,
            status => return status,
        }
        Status::Running
    }
}

/// A shared choice in an end component of open states, with which no policy without a memory need come near the value.
fn cause_of_stall(core: &Core) -> Option<ChoiceId> {
    let (problem, model, supports) = (core.problem(), &core.problem().model, &mut Supports::default());
    let is_open = |choice| problem.discount().is_none() && core.bounds().is_open(model.state_of(choice));
    let components = maximal_end_components(model, supports, Environment::Free, is_open);
    let component_of = components.membership(model.state_count());
    let states = components.iter().flatten().filter(|&&state| problem.is_opposed() && model.shares_budget(state));
    let choices = states.flat_map(|&state| model.choices(state).map(move |choice| (state, choice)));
    choices.filter(|&(_, choice)| model.set(choice).is_shared()).find_map(|(state, choice)| {
        let leaves = model.successors(choice).iter().any(|&to| component_of[to] != component_of[state]);
        (!model.set(choice).has_constant_support() || leaves && problem.payoff == Payoff::Average).then_some(choice)
    })
}
