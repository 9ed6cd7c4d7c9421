//! The uncertainty sets of relays.

use crate::uncertainty::{Shape, UncertaintySet};

/// The set in which the environment picks one of so many successors freely.
pub(super) fn free_choice(successors: usize) -> UncertaintySet {
    let center = (0..successors).map(|at| f64::from(at == 0)).collect();
    UncertaintySet::new(Shape::Contamination { center, radius: 1.0 }, successors).expect("it is a distribution").0
}

/// Graph analysis looks at all of a choice's successors whenever one changes, so a relay to more states goes in stages.
pub(super) const WIDEST_RELAY: usize = 2048;

/// The sets that relays will need in a model of so many states. Adding them later would copy all others.
pub(super) fn sets_for_relays(states: usize) -> Vec<UncertaintySet> {
    let mut sizes = vec![1, states];
    let mut stage = states;
    while stage > WIDEST_RELAY {
        sizes.extend([WIDEST_RELAY, (stage % WIDEST_RELAY).max(1), stage.div_ceil(WIDEST_RELAY)]);
        stage = stage.div_ceil(WIDEST_RELAY);
    }
    sizes.into_iter().map(free_choice).collect()
}
