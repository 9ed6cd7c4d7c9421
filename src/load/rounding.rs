//! Warnings on the numbers of a model that doubles change by more than the bounds allow for.

use crate::certificate::{Q, written};
use crate::expression::number::Shortest;
use crate::formats::named_action;
use crate::model::{ChoiceId, Model};
use crate::text::quoted;
use crate::uncertainty::{Literal, Origin, Scratch, Shape, UncertaintySet};

/// A sum of doubles that is further from 1 than this is not taken for 1.
const NEAR: f64 = 1e-13;

pub(super) fn warnings(model: &Model) -> Vec<String> {
    let mut scratch = Scratch::default();
    let lost = model.sets().iter().enumerate().filter_map(|(id, set)| Some((id, lost_mass(set, &mut scratch)?)));
    let on_set = lost.into_iter().find_map(|(id, sentence)| {
        let choice = model.all_choices().find(|&choice| model.set_id(choice).index() == id)?;
        Some(format!("In {}, {sentence}", named_action(model, choice)))
    });
    on_set.into_iter().chain(changed_reward(model)).collect()
}

/// Says how intervals that rounding makes add up to 1 lose a successor, or the need to take one.
fn lost_mass(set: &UncertaintySet, scratch: &mut Scratch) -> Option<String> {
    let Shape::Interval { lower, upper } = set.shape() else { return None };
    let total: f64 = upper.iter().sum();
    let may_hold_all = |without: usize| lower[without] == 0.0 && (total - upper[without] - 1.0).abs() < NEAR;
    let has_dropped = match set.origin() {
        Origin::Decimals(it) => it.kept.is_some(),
        Origin::Written(it) => matches!(&it.shape, Shape::Interval { lower, .. } if lower.len() > it.kept.len()),
        Origin::Shape | Origin::Unknown => false,
    };
    let is_plain_tie = |without: usize| upper.iter().enumerate().any(|(at, &most)| at != without && most == 1.0);
    let is_decimal = *set.origin() == Origin::Shape;
    let mut suspects = (0..upper.len()).filter(|&at| may_hold_all(at) && !(is_decimal && is_plain_tie(at))).peekable();
    if !has_dropped && suspects.peek().is_none() {
        return None;
    }
    let own = set.as_written()?;
    let Shape::Interval { lower: least, upper: most } = &own.shape else { return None };
    let sum = |bounds: &[Literal]| {
        let possible = bounds.iter().filter(|bound| bound.double > 0.0);
        possible.map(written).try_fold(Q::ZERO, |sum, bound| Some(sum + bound?))
    };
    let shown = |left: Q| Shortest(left.to_f64().value());
    let slack = Q::ONE - sum(least)?;
    if slack > Q::ZERO && (0..most.len()).any(|at| most[at].double > 0.0 && own.kept.binary_search(&at).is_err()) {
        return Some(format!(
            "the lower bounds leave {}, which is lost in rounding, so a successor that could get it is read as \
             impossible. The result is for that model.",
            shown(slack)
        ));
    }
    let room = sum(most)? - Q::ONE;
    suspects.find_map(|without| {
        let needed = written(&most[own.kept[without]])? - &room;
        let others: Vec<bool> = (0..upper.len()).map(|at| at != without).collect();
        (needed > Q::ZERO && set.can_stay(&others, scratch)).then(|| {
            format!(
                "the upper bounds leave {} for one successor, which is lost in rounding, so it is read as avoidable. \
                 The result is for that model.",
                shown(needed)
            )
        })
    })
}

/// The solver allows for the rounding of a reward unless its double is short, like 1 or 2^53.
fn changed_reward(model: &Model) -> Option<String> {
    let is_changed = |&(structure, choice, position): &(usize, ChoiceId, Option<usize>)| {
        let reward = model.written_reward(structure, choice, position);
        reward.double.to_bits().trailing_zeros() >= 29
            && written(&reward).is_some_and(|it| Q::try_from(reward.double) != Ok(it))
    };
    let (structure, choice, position) = model.fractional_rewards().filter(is_changed).min()?;
    let reward = model.written_reward(structure, choice, position);
    Some(format!(
        "The reward {} of {} has more digits than a double, and is read as {}. The bounds are for that reward.",
        quoted(&written(&reward)?.to_string()),
        named_action(model, choice),
        Shortest(reward.double)
    ))
}
