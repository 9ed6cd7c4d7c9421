//! Random interval models and policies, and plain value iteration on them. It shares no code with the solver.

use std::fmt::Write;

use fastrand::Rng;

/// A successor, its least and its greatest probability, and its reward.
type Outcome = (usize, f64, f64, f64);

/// Every action may lead to the last state, the goal, so that iteration converges. State 1 is bad.
pub struct Model(pub Vec<Vec<Vec<Outcome>>>);

/// For each state, nothing or the probabilities of its actions for 1, 2, … steps left. The last hold for all further.
pub struct Plan(Vec<Vec<Vec<f64>>>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Until(Option<usize>),
    WeakUntil,
    Safe(usize),
    Next,
    Cost,
    Horizon(usize),
    DiscountedHorizon(usize),
    Discounted,
    Average,
}

impl Goal {
    pub fn random(rng: &mut Rng) -> Goal {
        use Goal::*;
        let steps = rng.usize(1..7);
        let all = [
            Until(None),
            Until(Some(steps)),
            WeakUntil,
            Safe(steps),
            Next,
            Cost,
            Horizon(steps),
            DiscountedHorizon(steps),
            Discounted,
            Average,
        ];
        rng.choice(all).unwrap()
    }

    pub fn steps(self) -> Option<usize> {
        match self {
            Goal::Until(steps) => steps,
            Goal::Safe(steps) | Goal::Horizon(steps) | Goal::DiscountedHorizon(steps) => Some(steps),
            Goal::Next => Some(1),
            _ => None,
        }
    }

    /// Each aim is whether that player maximises.
    pub fn query(self, aims: [bool; 2]) -> String {
        let (letter, path) = match self {
            Goal::Until(None) => ("P", "!s1 U goal".into()),
            Goal::Until(Some(steps)) => ("P", format!("!s1 U<={steps} goal")),
            Goal::WeakUntil => ("P", "!s1 W goal".into()),
            Goal::Safe(steps) => ("P", format!("G<={steps} !s1")),
            Goal::Next => ("P", "X goal".into()),
            Goal::Cost => ("R", "F goal".into()),
            Goal::Horizon(steps) => ("R", format!("C<={steps}")),
            Goal::DiscountedHorizon(steps) => ("R", format!("C<={steps}discount=2/3")),
            Goal::Discounted => ("R", "Cdiscount=2/3".into()),
            Goal::Average => ("R", "S".into()),
        };
        format!("{letter}{}=? [{path}]", aims.map(|it| if it { "max" } else { "min" }).concat())
    }
}

impl Model {
    pub fn random(rng: &mut Rng) -> Model {
        let count = rng.usize(3..8);
        let action = |rng: &mut Rng| {
            let mut successors = vec![count - 1, rng.usize(..count - 1), rng.usize(..count - 1)];
            successors.dedup();
            let (first, slack) = (rng.u8(3..7), f64::from(rng.u8(..3)));
            let tenths = if successors.len() == 2 { vec![first, 10 - first] } else { vec![first, 2, 8 - first] };
            let (reward, varies) = (rng.i8(-3..6), rng.bool());
            let outcome = |(next, tenths): (usize, u8)| {
                let (p, own) = (f64::from(tenths), if varies { rng.i8(..) % 3 } else { 0 });
                (next, (p - slack) / 10.0, (p + slack) / 10.0, f64::from(reward + own))
            };
            successors.into_iter().zip(tenths).map(outcome).collect()
        };
        Model((0..count).map(|_| (0..rng.usize(1..4)).map(|_| action(rng)).collect()).collect())
    }

    pub fn text(&self) -> String {
        let mut text = format!("label goal: s{}\n", self.0.len() - 1);
        for (state, actions) in self.0.iter().enumerate() {
            writeln!(text, "state s{state}").unwrap();
            for (action, outcomes) in actions.iter().enumerate() {
                let outcome =
                    |(next, least, most, reward): &Outcome| format!("s{next} [{least}, {most}] reward {reward}");
                writeln!(text, " a{action} -> {}", outcomes.iter().map(outcome).collect::<Vec<_>>().join(", "))
                    .unwrap();
            }
        }
        text
    }

    /// For each state its value, and the worth of each of its actions.
    pub fn solve(&self, goal: Goal, aims: [bool; 2], plan: &Plan) -> Vec<(f64, Vec<f64>)> {
        let last = self.0.len() - 1;
        let given = |state: usize| match goal {
            Goal::Until(_) | Goal::WeakUntil if state == last => Some(1.0),
            Goal::Until(_) | Goal::WeakUntil | Goal::Safe(_) if state == 1 => Some(0.0),
            Goal::Cost if state == last => Some(0.0),
            _ => None,
        };
        let at_the_end = |state| f64::from(matches!(goal, Goal::Safe(_)) || goal == Goal::Next && state == last);
        let mut now: Vec<_> = (0..=last).map(|state| (given(state).unwrap_or(at_the_end(state)), Vec::new())).collect();
        let mut before = now.clone();
        for steps in 1..=goal.steps().unwrap_or(400) {
            let arrival = |&(next, .., reward): &Outcome| match goal {
                Goal::Cost | Goal::Horizon(_) | Goal::Average => reward + now[next].0,
                Goal::Discounted | Goal::DiscountedHorizon(_) => reward + now[next].0 * 2.0 / 3.0,
                _ => now[next].0,
            };
            let update = |(state, actions): (usize, &Vec<Vec<Outcome>>)| {
                let worths: Vec<f64> =
                    actions.iter().map(|it| given(state).unwrap_or_else(|| pick(it, arrival, aims[1]))).collect();
                let value = match plan.0.get(state).and_then(|own| own.get(steps - 1).or(own.last())) {
                    Some(shares) => shares.iter().zip(&worths).map(|(share, worth)| share * worth).sum(),
                    None => worths.iter().copied().reduce(if aims[0] { f64::max } else { f64::min }).unwrap(),
                };
                (value, worths)
            };
            let next = self.0.iter().enumerate().map(update).collect();
            before = std::mem::replace(&mut now, next);
        }
        if goal == Goal::Average {
            let gain = now[0].0 - before[0].0;
            now.iter_mut().for_each(|(value, worths)| (*value, *worths) = (gain, vec![gain; worths.len()]));
        }
        now
    }
}

/// Gives what is left after the least probabilities to the environment's favourites first.
fn pick(outcomes: &[Outcome], worth: impl Fn(&Outcome) -> f64, maximises: bool) -> f64 {
    let mut order = outcomes.to_vec();
    order.sort_by(|a, b| if maximises { worth(b).total_cmp(&worth(a)) } else { worth(a).total_cmp(&worth(b)) });
    let mut left = 1.0 - order.iter().map(|it| it.1).sum::<f64>();
    let share = |outcome: &Outcome| {
        let more = left.min(outcome.2 - outcome.1);
        left -= more;
        (outcome.1 + more) * worth(outcome)
    };
    order.iter().map(share).sum()
}

impl Plan {
    pub const FREE: Plan = Plan(Vec::new());

    /// With its table. It binds the first state, and perhaps others.
    pub fn random(rng: &mut Rng, model: &Model, steps: Option<usize>) -> (Plan, String) {
        let (draws, steps) = (rng.bool(), steps.filter(|_| rng.u8(..4) > 0));
        let mut table = String::from("state,steps_left,action,probability\n");
        let of_state = |(state, actions): (usize, &Vec<_>)| {
            let (mut own, is_free): (Vec<Vec<f64>>, _) = (Vec::new(), state > 0 && rng.u8(..3) == 0);
            while !is_free && own.len() < steps.unwrap_or(1) {
                let mut weights: Vec<u32> = actions.iter().map(|_| if draws { rng.u32(..3) } else { 0 }).collect();
                weights[rng.usize(..actions.len())] += 1;
                let (sum, to) = (weights.iter().sum::<u32>(), own.len() + rng.usize(1..3));
                let range = steps.map(|_| format!("{}-{to}", own.len() + 1)).unwrap_or_default();
                for (action, weight) in weights.iter().enumerate() {
                    writeln!(table, "s{state},{range},a{action},{weight}/{sum}").unwrap();
                }
                own.resize(to, weights.iter().map(|&weight| f64::from(weight) / f64::from(sum)).collect());
            }
            own
        };
        (Plan(model.0.iter().enumerate().map(of_state).collect()), table)
    }
}
