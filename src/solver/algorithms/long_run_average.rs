//! The gains of a long-run average's end components, by value iteration on their total rewards.

use crate::solver::goal::Goal;
use crate::solver::propose::{Discounting, bias_of_best_class, sweep_held_moves};
use crate::solver::report::EventKind;
use crate::solver::side::Side;
use crate::solver::sound::{Component, Core};
use crate::solver::tuning::{DAMPING, SWEEPS_BEFORE_DISCOUNTING, SWEEPS_PER_HALVING, TEXTBOOK_SWEEPS, Tuning};

#[derive(Clone, Debug)]
pub struct Gains {
    searches: Vec<Search>,
    patience: u64,
}

/// The search for one collapsed group's gain.
#[derive(Clone, Debug)]
struct Search {
    group: usize,
    bias: Vec<f64>,
    /// Of the gain, before any sweep.
    first_width: f64,
    sweeps: u64,
    /// Whether sweeps with the moves held have closed in quickly so far.
    holding_pays: bool,
    discounting: Option<Box<Discounting>>,
    /// Whether doubles can narrow the gain no further.
    is_exhausted: bool,
}

impl Gains {
    /// Discounting helps after `patience` sweeps.
    pub fn new(component: &Component, patience: u64) -> Gains {
        let search = |group| {
            let gain = component.gain(group)?;
            let (bias, first_width) = (vec![0.0; gain.part().inner], gain.bracket().width());
            Some(Search {
                group,
                bias,
                first_width,
                sweeps: 0,
                holding_pays: true,
                discounting: None,
                is_exhausted: false,
            })
        };
        let searches = (0..component.collapsed().members().len()).filter_map(search).collect();
        Gains { searches, patience: patience.max(SWEEPS_BEFORE_DISCOUNTING) }
    }

    /// Narrows the gains that could still decide a value. Returns whether there were any.
    pub fn refine(&mut self, core: &mut Core, component: &mut Component, goal: &Goal, tuning: &Tuning) -> bool {
        let mut is_refining = false;
        for search in &mut self.searches {
            if search.matters(component, goal) {
                search.step(core, component, self.patience, tuning);
                let members = &component.collapsed().members()[search.group];
                core.log.record(EventKind::RefinedGain, None, component.part().originals(members));
                is_refining = true;
            }
        }
        is_refining
    }
}

impl Search {
    /// Whether the gain is still wide, and staying may be better than the exit that the agent is sure of.
    fn matters(&self, component: &Component, goal: &Goal) -> bool {
        let Some(gain) = component.gain(self.group).map(|gain| gain.bracket()) else { return false };
        let agent = component.part().problem.agent;
        let (promised, member) = (Side::promised_by(agent), component.collapsed().members()[self.group][0]);
        let may_win = agent.prefers(promised.opposite().of(gain), component.bounds()[promised][member]);
        may_win && goal.share.gap(gain) > goal.share.epsilon / 2.0 && !self.is_exhausted
    }

    /// Sweeps go on alone for `patience` steps, and for longer while they keep halving the gain's width.
    fn step(&mut self, core: &mut Core, component: &mut Component, patience: u64, tuning: &Tuning) {
        let Some(gain) = component.gain(self.group) else { return };
        let earned = SWEEPS_PER_HALVING * (self.first_width / gain.bracket().width()).log2();
        let is_slow = self.discounting.is_some() || self.sweeps as f64 >= patience as f64 + earned;
        // Beside discounting, those of a large model end with their next try of a class, which can be all that is missing.
        if self.discounting.is_none() || !self.sweeps.is_power_of_two() || gain.part().inner <= tuning.small_model {
            self.iterate(core, component, tuning);
            // Outside the class the policy takes any route to it. A whole bias picks better ones, so it goes first.
            if (is_slow || self.sweeps >= TEXTBOOK_SWEEPS) && self.sweeps.is_power_of_two() {
                try_best_class(core, component, self.group, &self.bias, tuning);
            }
        }
        if is_slow {
            self.discount(core, component, tuning);
        }
    }

    /// One pass of the paper's iteration inside an end component. The differences of successive total rewards enclose
    /// the gain, and close around it.
    fn iterate(&mut self, core: &mut Core, component: &mut Component, tuning: &Tuning) {
        self.sweeps += 1;
        let differences = component.bound_gain(core, self.group, &tuning.proposal(&self.bias));
        let Some(differences) = differences.filter(|differences| differences.len() == self.bias.len()) else {
            self.is_exhausted = true;
            return;
        };
        let Some(gain) = component.gain(self.group) else { return };
        let noises =
            self.bias.iter().zip(&differences).map(|(bias, it)| it.bracket.width() + f64::EPSILON * bias.abs());
        self.is_exhausted = gain.bracket().width() <= 4.0 * noises.fold(0.0, f64::max);
        if self.holding_pays && gain.part().inner > tuning.small_model {
            self.holding_pays = sweep_held_moves(gain.part(), &mut self.bias, &differences);
        } else {
            for (bias, difference) in self.bias.iter_mut().zip(&differences) {
                *bias += DAMPING * (difference.bracket.lower - differences[0].bracket.lower);
            }
        }
    }

    /// A step towards the bias of a discounted problem, which does not wait for the end component to mix.
    fn discount(&mut self, core: &mut Core, component: &mut Component, tuning: &Tuning) {
        let Some(part) = component.gain(self.group).map(|gain| gain.part()) else { return };
        let discounting = self.discounting.get_or_insert_with(|| Box::new(Discounting::new(part, tuning)));
        if let Some(bias) = discounting.step(part, core.threads) {
            component.bound_gain(core, self.group, &tuning.proposal(bias));
            try_best_class(core, component, self.group, bias, tuning);
        }
        self.is_exhausted |= discounting.is_exhausted();
    }
}

fn try_best_class(core: &mut Core, component: &mut Component, group: usize, bias: &[f64], tuning: &Tuning) {
    if let Some(confined) = component.gain(group).and_then(|gain| bias_of_best_class(gain.part(), bias)) {
        component.bound_gain(core, group, &tuning.proposal(&confined));
    }
}
