//! Why the guarantee is below the nominal value, in sentences whose figures come from the model.

use super::nominal::{Nominal, is_uncertain};
use super::study::Study;
use super::traffic::Traffic;
use crate::model::{ChoiceId, StateId};
use crate::sorting::CompactSort;
use crate::text::limits::grouped;
use crate::text::{quoted, rounding};

/// `worst` and `usual` are the robust policy's traffic in the worst and the nominal environment.
pub(super) fn reasons(study: &Study, nominal: &Nominal, worst: &Traffic, usual: &Traffic) -> Vec<String> {
    let model = &study.model;
    let uncertain = model.states().flat_map(|state| model.choices(state)).filter(|&it| is_uncertain(model, it));
    let used: Vec<(ChoiceId, f64)> =
        uncertain.clone().map(|choice| (choice, worst.uses(study, choice))).filter(|(_, uses)| *uses > 0.0).collect();
    if used.is_empty() {
        return vec!["The robust policy avoids every uncertain action, and gives up what they might earn.".into()];
    }
    let steps: f64 = uncertain.map(|choice| usual.uses(study, choice)).sum();
    let compounds = (usual.is_whole && study.discount_factor() == 1.0 && steps >= 2.0).then(|| {
        let steps = rounding::nearest(steps, 2);
        format!("A nominal walk takes about {steps} uncertain steps, and the worst case takes its share at each.")
    });
    let sharing = study.observations.as_ref().and_then(|observations| observations.sharing());
    [evidence(study, &used), sharing, shift(study, nominal, worst, &used), compounds].into_iter().flatten().collect()
}

/// How much was seen of the action that a step of the worst-case play typically takes.
fn evidence(study: &Study, used: &[(ChoiceId, f64)]) -> Option<String> {
    let observations = study.observations.as_ref().filter(|observations| observations.are_the_only_doubt())?;
    let median = |measure: &dyn Fn(ChoiceId) -> f64| {
        let mut measured: Vec<(f64, f64)> = used.iter().map(|&(choice, uses)| (measure(choice), uses)).collect();
        measured.compact_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut half = measured.iter().map(|(_, uses)| uses).sum::<f64>() / 2.0;
        let middle = measured.iter().find(|(_, uses)| {
            half -= uses;
            half <= 0.0
        });
        middle.map(|(measure, _)| *measure as usize)
    };
    let seen = median(&|choice| observations.counts(choice).iter().sum())?;
    let successors = median(&|choice| study.model.successors(choice).len() as f64)?;
    Some(format!(
        "A typical action of the robust policy has {} observation{}, spread over {} possible successors.",
        grouped(seen),
        if seen == 1 { "" } else { "s" },
        grouped(successors)
    ))
}

/// How much probability the worst case moves in an average step, and where most of it goes.
fn shift(study: &Study, nominal: &Nominal, worst: &Traffic, used: &[(ChoiceId, f64)]) -> Option<String> {
    let (model, all) = (&study.model, used.iter().map(|(_, uses)| uses).sum::<f64>());
    let (mut moved, mut arrivals) = (0.0, vec![(0.0, 0.0); model.state_count()]);
    for &(choice, uses) in used {
        let shares = worst.flows[model.transitions(choice)].iter().zip(nominal.distribution(choice));
        for (&successor, (flow, probability)) in model.successors(choice).iter().zip(shares) {
            let (before, after) = (uses * probability / all, flow / all);
            moved += (after - before).max(0.0);
            arrivals[successor] = (arrivals[successor].0 + before, arrivals[successor].1 + after);
        }
    }
    let rise = |state: &StateId| arrivals[*state].1 - arrivals[*state].0;
    let favourite = model.states().max_by(|a, b| rise(a).total_cmp(&rise(b)))?;
    let percent = |share: f64| format!("{}%", rounding::nearest(100.0 * share, 2));
    (rise(&favourite) > 1e-9).then(|| {
        format!(
            "In an average uncertain step, the worst case can move {} of the probability. {} gains most: the \
             chance to go there rises from {} to {}.",
            percent(moved),
            quoted(&model.state_name(favourite)),
            percent(arrivals[favourite].0),
            percent(arrivals[favourite].1)
        )
    })
}
