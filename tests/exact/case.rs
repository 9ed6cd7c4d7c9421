//! One query on one random model, with its exact answer, and what a run on it must satisfy.

use fastrand::Rng;
use rmdp::formats::{Source, load};
use rmdp::model::{Model, StateId};
use rmdp::query::{Aim, Objective, Precision, Query};
use rmdp::solver::{Algorithm, Options, Policy, Solver, Status, Tuning};
use rmdp::uncertainty::Bracket;

use crate::brute_force::{Outcomes, bounded_values, endless_value};
use crate::game::{Family, Game};
use crate::one_of;
use crate::polytopes::check_member;
use crate::rational::{Q, Value, double, exact, ratio, sum};

pub const EPSILON: f64 = 1e-6;
const AIMS: [(Aim, Aim); 4] = [(Aim::Max, Aim::Min), (Aim::Min, Aim::Max), (Aim::Max, Aim::Max), (Aim::Min, Aim::Min)];
/// Far more than a model this small needs, except for plain sweeps over rare steps.
const MAX_STEPS: u64 = 200_000;
const MAX_STEPS_IF_SLOW: u64 = 300;
/// The share of a value that rounding may leave open, if the model's numbers are not subtracted from each other.
const LAST_DIGITS: f64 = 1e-13;

pub struct Case<'a> {
    game: &'a Game,
    pub model: &'a Model,
    pub query: Query,
    pub values: Vec<Value>,
    /// For objectives without a step bound.
    outcomes: Option<&'a Outcomes>,
    pub description: String,
}

/// Draws a model and an objective, and calls `check` for each pair of aims.
pub fn for_cases(rng: &mut Rng, family: Family, check: impl Fn(&Case, &mut Rng)) {
    let (game, objective, text) = Game::with_objective(rng, family);
    for_aims(rng, (&game, &game, &game.model()), &objective, &format!("'{text}' {}", game.json()), check);
}

/// Like [`for_cases`], with a model that is read from its text, and so has the fractions.
pub fn for_written_cases(rng: &mut Rng, family: Family, check: impl Fn(&Case, &mut Rng)) {
    let (game, objective, text) = Game::with_objective(rng, family);
    let loaded = load(&[Source::new("m.json", game.json())], &[]).unwrap();
    for_aims(rng, (&game, &game, loaded.model()), &objective, &format!("'{text}' {}", game.json()), check);
}

/// Like [`for_written_cases`], for a finite horizon with a discount. Some horizons outlast the precision.
pub fn for_discounted_horizons(rng: &mut Rng, check: impl Fn(&Case, &mut Rng)) {
    let family = one_of(rng, &[Family::Ordinary, Family::Signed]);
    let (steps, hundredths) = (one_of(rng, &[0, 1, 2, 3, 5, 8, 30]), one_of(rng, &[0, 1, 50, 50, 90, 97, 100]));
    let game = Game { discount: ratio(hundredths, 100), ..Game::with_objective(rng, family).0 };
    let loaded = load(&[Source::new("m.json", game.json())], &[]).unwrap();
    let model = loaded.model().clone().with_horizon_discount(double(&game.discount));
    let description = format!("'R [C<={steps}discount={}]' {}", game.discount, game.json());
    for_aims(rng, (&game, &game, &model), &Objective::FiniteHorizon { rewards: 0, steps }, &description, check);
}

/// Like [`for_cases`], with the agent bound in some states by a policy that is read as a user's.
pub fn for_cases_with_a_policy(rng: &mut Rng, family: Family, check: impl Fn(&Case, &mut Rng)) {
    let (game, objective, text) = Game::with_objective(rng, family);
    let (mut bound, mut policy) = (game.clone(), String::from("state,action\n"));
    for (state, actions) in bound.states.iter_mut().enumerate() {
        if state == 0 || rng.bool() {
            let position = rng.usize(..actions.len());
            *actions = vec![actions.swap_remove(position)];
            policy += &format!("s{state},a{position}\n");
        }
    }
    let loaded = load(&[Source::new("m.json", game.json())], &[]).unwrap().with_policy(&policy).unwrap();
    for_aims(rng, (&game, &bound, loaded.model()), &objective, &format!("'{text}' {policy:?} {}", game.json()), check);
}

/// The `game` and its `model` may have fewer actions than the `whole`, which decides what a missed target is worth.
fn for_aims(
    rng: &mut Rng,
    (whole, game, model): (&Game, &Game, &Model),
    objective: &Objective,
    description: &str,
    check: impl Fn(&Case, &mut Rng),
) {
    let mut outcomes: Option<Outcomes> = None;
    for (agent, environment) in AIMS {
        let description = description.replacen(' ', &format!("{agent:?}{environment:?}=? ").to_lowercase(), 1);
        let query = Query { objective: objective.clone(), agent, environment };
        let Some(endless) = crate::QUERIES.with_borrow(|it| it.count(endless_value(whole, objective, agent))) else {
            let refusal = Solver::new(&whole.model(), &query, Options::default()).expect_err(&description);
            assert!(refusal.0.contains("repeated for ever"), "{refusal}: {description}");
            continue;
        };
        let values = bounded_values(game, objective, (agent, environment), |_, _, _| true).unwrap_or_else(|| {
            outcomes.take_if(|outcomes| outcomes.endless != endless);
            outcomes.get_or_insert_with(|| Outcomes::new(game, objective, endless)).values(agent, environment)
        });
        check(&Case { game, model, query, values, outcomes: outcomes.as_ref(), description }, rng);
    }
}

impl Case<'_> {
    fn context(&self, Options { algorithm, precision, .. }: Options, tuning: Tuning) -> String {
        format!("{algorithm:?} {precision:?} {tuning:?} {}", self.description)
    }

    /// Takes up to `steps` steps. After each the bounds must hold, and the agent's policy earn what it says.
    pub fn check_steps(&self, options: Options, tuning: Tuning, steps: u64) -> Solver {
        let (context, options) = (self.context(options, tuning), Options { max_iterations: Some(steps), ..options });
        let mut solver = Solver::tuned(self.model, &self.query, options, tuning).expect(&context);
        solver.use_threads(1 + self.description.len() % 3);
        let mut checked = Vec::new();
        loop {
            let bounds: Vec<Bracket> = self.model.states().map(|state| solver.state_bounds(state)).collect();
            if bounds != checked {
                self.check_bounds(&solver, &context);
                // Reading a policy is slow, and plain sweeps take many steps that are all alike.
                if solver.iterations() < 10
                    || solver.iterations().is_multiple_of(16)
                    || options.algorithm == Algorithm::Optimistic
                {
                    self.check_promise(&solver, &context);
                }
                checked = bounds;
            }
            if solver.status() != Status::Running {
                self.check_promise(&solver, &context);
                return solver;
            }
            solver.step();
        }
    }

    /// Also requires the run to close, and then both policies to earn the value.
    pub fn check_run(&self, options: Options, tuning: Tuning) {
        let Options { algorithm, precision, treat_end_components, .. } = options;
        let context = self.context(options, tuning);
        let must_close = treat_end_components
            && algorithm != Algorithm::BestEffort
            && (algorithm != Algorithm::Bounded || self.game.rare.is_none());
        let solver = self.check_steps(options, tuning, if must_close { MAX_STEPS } else { MAX_STEPS_IF_SLOW });
        let mut required = self.model.states().take(if precision.all_states { self.values.len() } else { 1 });
        if solver.status() != Status::Converged {
            let is_excused = |state| self.is_as_close_as_doubles_allow(state, solver.state_bounds(state), precision);
            assert!(
                !must_close || solver.status() == Status::PrecisionLimit && required.all(is_excused),
                "STUCK: {:?} at step {} with {:?}: {context}",
                solver.status(),
                solver.iterations(),
                self.model.states().map(|state| solver.state_bounds(state)).collect::<Vec<_>>()
            );
            return;
        }
        let is_precise = |state| {
            let bounds = solver.state_bounds(state);
            let cancels = precision.relative && bounds.lower <= 0.0 && bounds.upper >= 0.0;
            precision.is_met_by(bounds) || cancels && self.is_as_close_as_doubles_allow(state, bounds, precision)
        };
        assert!(required.all(is_precise), "IMPRECISE: {context}");
        if let Some(outcomes) = self.outcomes.filter(|_| precision.all_states) {
            self.check_policies(&solver.policy(), outcomes, precision, &context);
        }
    }

    /// Where gains and losses cancel, the last digits are those of the rewards and not of the value.
    fn is_as_close_as_doubles_allow(&self, state: StateId, bounds: Bracket, precision: Precision) -> bool {
        let has_losses = self.game.has_losses_outside(&vec![false; self.values.len()]);
        let size = self.values[state].to_double().abs().max(if has_losses { 10.0 } else { 0.0 });
        precision.is_met_by(bounds) || bounds.width() <= LAST_DIGITS * size / self.game.least_remainder()
    }

    fn check_bounds(&self, solver: &Solver, context: &str) {
        for (state, value) in self.model.states().zip(&self.values) {
            let (bounds, step) = (solver.state_bounds(state), solver.iterations());
            assert!(
                value.is_in(bounds),
                "UNSOUND: {bounds:?} for {} at {state:?}, step {step}: {context}",
                value.to_double()
            );
        }
        assert!(
            self.values[0].is_in(solver.bounds()),
            "UNSOUND: {:?} at the initial state: {context}",
            solver.bounds()
        );
    }

    fn earned_by_agent(&self, policy: &Policy, outcomes: &Outcomes) -> Vec<Value> {
        let position = |state| self.model.choices(state).position(|choice| choice == policy.choice(state)).unwrap();
        outcomes.of_policy(&self.model.states().map(position).collect::<Vec<_>>(), self.query.environment)
    }

    fn earned_by_schedule(&self, solver: &Solver) -> Vec<Value> {
        let (schedule, policy, query) = (solver.schedule().unwrap(), solver.policy(), &self.query);
        assert!(self.model.states().all(|state| schedule.choice(state, schedule.steps()) == policy.choice(state)));
        let is_played = |state: usize, position: usize, steps_left: u64| {
            let state = StateId(state as u32);
            let played = schedule.stretches(state).find(|(steps, _)| steps.contains(&steps_left)).unwrap().1;
            assert_eq!(played, schedule.choice(state, steps_left));
            self.model.choices(state).nth(position) == Some(played)
        };
        bounded_values(self.game, &query.objective, (query.agent, query.environment), is_played).unwrap()
    }

    /// With no tolerance.
    fn check_promise(&self, solver: &Solver, context: &str) {
        let policy = &solver.policy();
        let earned =
            self.outcomes.map_or_else(|| self.earned_by_schedule(solver), |it| self.earned_by_agent(policy, it));
        for (state, earned) in self.model.states().zip(earned) {
            let promised = match self.query.agent {
                Aim::Max => Bracket { lower: policy.earns(state), upper: f64::INFINITY },
                Aim::Min => Bracket { lower: f64::NEG_INFINITY, upper: policy.earns(state) },
            };
            assert!(earned.is_in(promised), "PROMISE: {promised:?} for {} at {state:?}: {context}", earned.to_double());
        }
    }

    fn check_policies(&self, policy: &Policy, outcomes: &Outcomes, precision: Precision, context: &str) {
        let check = |player: &str, earned: Vec<Value>| {
            for (state, (earned, value)) in earned.iter().zip(&self.values).enumerate() {
                let (earned, value) = (earned.to_double(), value.to_double());
                let allowed = if precision.relative { 1.001 * EPSILON * value.abs() + 1e-15 } else { 1.001 * EPSILON };
                let is_near = earned == value || (value.is_finite() && (earned - value).abs() <= allowed);
                assert!(is_near, "POLICY of the {player} earns {earned} for {value} at state {state}: {context}");
            }
        };
        check("agent", self.earned_by_agent(policy, outcomes));

        let mut answered = self.game.clone();
        let choices = self.model.states().flat_map(|state| self.model.choices(state));
        for (action, choice) in answered.states.iter_mut().flatten().zip(choices) {
            let mut row = vec![0.0; self.values.len()];
            let outcomes = self.model.outcomes(choice, policy.distribution(choice), policy.destination(choice));
            outcomes.into_iter().for_each(|(to, p)| row[to] = p);
            check_member(&row, &action.corners, 1e-13, context);
            let row: Vec<Q> = row.into_iter().map(exact).collect();
            action.corners = vec![row.iter().map(|p| p / sum(&row)).collect()];
        }
        check(
            "environment",
            Outcomes::new(&answered, &self.query.objective, outcomes.endless.clone())
                .values(self.query.agent, self.query.environment),
        );
    }
}
