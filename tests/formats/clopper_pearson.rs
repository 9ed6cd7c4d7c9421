//! The intervals that counts become, against binomial tails that are summed term by term.

use fastrand::Rng;
use rmdp::formats::{Confidence, Source, TableOptions, load};
use rmdp::model::ChoiceId;
use rmdp::uncertainty::Shape;

/// The chance of `seen` or more, as a share of the sum of all terms that matter, each found from its neighbour.
fn summed_tail(seen: f64, all: f64, odds: f64) -> f64 {
    let ratio = |count: f64| (all - count) / (count + 1.0) * odds;
    let (mut above, mut term, mut count) = (0.0, 1.0, seen);
    while term > 1e-18 * above {
        (above, term, count) = (above + term, term * ratio(count), count + 1.0);
    }
    let (mut below, mut term, mut count) = (0.0, 1.0, seen);
    while count > 0.0 && term > 1e-18 * below {
        (term, count) = (term / ratio(count - 1.0), count - 1.0);
        below += term;
    }
    above / (above + below)
}

fn interval(seen: f64, all: f64, confidence: f64) -> (f64, f64) {
    let mut options = TableOptions::default();
    options.confidence = Confidence::new(confidence);
    let table = Source::new("m.csv", format!("state,next,count\na,a,{seen}\na,b,{}", all - seen));
    let loaded = load(&[table.with_table_options(options)], &[]).unwrap();
    let Shape::Interval { lower, upper } = loaded.model().set(ChoiceId(0)).shape() else { panic!("no intervals") };
    (lower[0], upper[0])
}

#[test]
fn both_ends_are_safe_and_tight_at_every_size() {
    let mut rng = Rng::with_seed(0);
    let small = (1..=40).flat_map(|all| (0..=all).map(move |seen| (f64::from(seen), f64::from(all))));
    let mut cases: Vec<_> = small.chain([(83_500_000.0, 1e8), (4e11, 1e12)]).collect();
    for step in 100..=1200 {
        let all = 10f64.powf(f64::from(step) / 100.0).round();
        let (rare, common) = (all.powf(rng.f64() * 0.7).round(), (all * rng.f64()).ceil());
        cases.extend([(rare, all), (all - rare + 1.0, all)]);
        // The sums for these take long.
        cases.extend((all < 1e9 || step % 25 == 0).then_some((common, all)));
    }
    for (seen, all) in cases {
        let confidence = 1.0 - 0.999 * 10f64.powf(-6.0 * rng.f64().powi(2));
        // Two intervals with two ends each share the chance of error.
        let (tail, (lower, upper)) = ((1.0 - confidence) / 4.0, interval(seen, all, confidence));
        let (case, step) = (format!("{seen} of {all} at {confidence}: [{lower}, {upper}]"), 1e-7 * (upper - lower));
        let too_many = |p: f64| summed_tail(seen, all, p / (1.0 - p));
        let too_few = |p: f64| summed_tail(all - seen, all, (1.0 - p) / p);
        assert!(seen == 0.0 || too_many(lower) <= tail && too_many(lower + step + 1e-15) > tail, "{case}");
        assert!(seen == all || too_few(upper) <= tail && too_few(upper - step - 1e-15) > tail, "{case}");
    }
}
