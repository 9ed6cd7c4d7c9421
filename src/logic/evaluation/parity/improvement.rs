//! A better strategy for the agent, or else a strategy for the environment that shows there is none (Chatterjee and
//! Henzinger, STACS 2006). Nothing here is trusted: each strategy gets a run of its own.

use crate::graph::{ParityGame, Strategies, Supports};
use crate::model::{ChoiceId, Model, StateId};
use crate::sorting::CompactSort;
use crate::uncertainty::{Aim, Bracket, Scratch};

/// `worths` enclose the chance that the agent wins with its `choices`. Changes those where it can do better, and gives
/// the environment's probabilities for the case that it cannot.
///
/// Among the states of one worth, a choice is *safe* if the environment gains nothing by letting the play leave them. The
/// agent does better with a safe choice that must leave, and with safe choices that win if the play never does.
pub(super) fn improve(model: &Model, priorities: &[u16], worths: &[Bracket], choices: &mut [ChoiceId]) -> Vec<f64> {
    let (classes, certain) = classes(model, worths);
    let (mut picks, mut is_safe) = (vec![0.0; model.transition_count()], vec![true; model.choice_count()]);
    let (mut supports, mut scratch, mut has_switched) = (Supports::default(), Scratch::default(), false);
    for state in model.states() {
        let mut best = worths[state].upper;
        for choice in model.choices(state) {
            let (set, pick, successors) = (model.set(choice), model.transitions(choice), model.successors(choice));
            let ahead: Vec<f64> = successors.iter().map(|&next| worths[next].lower).collect();
            let inside: Vec<bool> = successors.iter().map(|&next| classes[next] == classes[state]).collect();
            if !inside.contains(&false) {
                set.pick(&ahead, Aim::Min, &mut scratch, &mut picks[pick]);
                continue;
            }
            let exit = set.exit_value(0.0, &ahead, &inside, Aim::Min, &mut scratch, &mut picks[pick]).lower;
            is_safe[choice] = exit > worths[state].upper;
            if exit > best && !supports.can_stay(model, choice, |next| classes[next] == classes[state]) {
                (best, choices[state], has_switched) = (exit, choice, true);
            }
        }
    }
    if has_switched {
        return picks;
    }
    let open = model.states().filter(|&state| Some(classes[state]) != certain).collect();
    let (won, Strategies { choices: winning, picks }) =
        ParityGame::new(model, priorities, true, picks).won_within_classes(open, &classes, is_safe);
    won.into_iter().for_each(|state| choices[state] = winning[state]);
    picks
}

/// For each state a number, which is the same where the worths may be; and the number of those that may be 1.
fn classes(model: &Model, worths: &[Bracket]) -> (Vec<u32>, Option<u32>) {
    let mut states: Vec<StateId> = model.states().collect();
    states.compact_sort_by(|&a, &b| worths[a].lower.total_cmp(&worths[b].lower));
    let (mut classes, mut class, mut reach) = (vec![0; states.len()], 0, f64::NEG_INFINITY);
    for state in states {
        class += u32::from(worths[state].lower > reach);
        (classes[state], reach) = (class, reach.max(worths[state].upper));
    }
    (classes, (reach >= 1.0).then_some(class))
}
