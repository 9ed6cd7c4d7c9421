//! The radii at which a state's best action changes. A tie that comes or goes is no flip.

use super::solve::Undecided;
use crate::solver::sensitivity::search::{self, Subject};
use crate::text::quoted;
use crate::work::Pace;

/// At the radius `before` the new action is beaten, and at `after` the old one is. They tie in between.
#[derive(Debug)]
pub(super) struct Flip {
    pub before: f64,
    pub after: f64,
    pub from: String,
    pub to: String,
}

impl Flip {
    pub fn describe(&self) -> String {
        format!("from {} to {}", quoted(&self.from), quoted(&self.to))
    }
}

/// The actions that are best at one radius. The first is played.
#[derive(Clone)]
pub(super) struct Sample {
    radius: f64,
    best: Vec<String>,
}

pub(super) struct Scan<'a> {
    best_at: &'a mut dyn FnMut(f64) -> Result<Vec<String>, Undecided>,
    resolution: f64,
    samples: Vec<Sample>,
    /// The old action, and the sample at which it is beaten.
    changes: Vec<(String, Sample)>,
}

impl<'a> Scan<'a> {
    /// `best_at` names the best actions at a radius. A stretch no longer than `resolution` is not cut further.
    pub fn new(best_at: &'a mut dyn FnMut(f64) -> Result<Vec<String>, Undecided>, resolution: f64) -> Scan<'a> {
        Scan { best_at, resolution, samples: Vec::new(), changes: Vec::new() }
    }

    /// The flips that show at these radii, which are in rising order.
    pub fn flips(&mut self, radii: &[f64]) -> Result<Vec<Flip>, Undecided> {
        Pace::default().finish(self.find_flips(radii), drop)
    }

    async fn find_flips(&mut self, radii: &[f64]) -> Result<Vec<Flip>, Undecided> {
        let (mut held, mut flips) = (None, Vec::new());
        for &radius in radii {
            held = Some(search::follow(self, held, radius).await?);
        }
        for (from, new) in std::mem::take(&mut self.changes) {
            let (to, after) = (new.best[0].clone(), new.radius);
            let beaten = self.last_beaten(&to, after);
            let later = self.samples.iter().map(|sample| sample.radius).filter(|&radius| radius > beaten);
            let unbeaten = later.fold(after, f64::min);
            let before = search::bisect(self, &new, unbeaten, beaten).await?.1.map_or(beaten, |(radius, _)| radius);
            flips.push(Flip { before, after, from, to });
        }
        Ok(flips)
    }

    /// The actions that are best at every radius tried.
    pub fn always_best(&self) -> Vec<String> {
        let is_always_best = |action: &&String| self.samples.iter().all(|sample| sample.best.contains(action));
        self.samples[0].best.iter().filter(is_always_best).cloned().collect()
    }

    /// The largest radius tried below `radius` at which the action is not best; −∞ if there is none.
    fn last_beaten(&self, action: &String, radius: f64) -> f64 {
        let beaten = self.samples.iter().filter(|sample| sample.radius < radius && !sample.best.contains(action));
        beaten.map(|sample| sample.radius).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Subject for Scan<'_> {
    type Optimum = Sample;
    type Error = Undecided;

    async fn optimum_at(&mut self, radius: f64) -> Result<Sample, Undecided> {
        if let Some(known) = self.samples.iter().find(|sample| sample.radius == radius) {
            return Ok(known.clone());
        }
        let mut best = (self.best_at)(radius)?;
        // Of tied actions, play the one that has been best for longest: it may have been so all along.
        let since = |at: &usize| self.last_beaten(&best[*at], radius);
        let longest = (0..best.len()).min_by(|a, b| since(a).total_cmp(&since(b))).unwrap_or(0);
        best.swap(0, longest);
        let sample = Sample { radius, best };
        self.samples.push(sample.clone());
        Ok(sample)
    }

    async fn is_beaten(&self, played: &Sample, at: &Sample) -> Result<bool, Undecided> {
        Ok(!at.best.contains(&played.best[0]))
    }

    fn between(&self, a: f64, b: f64) -> Option<f64> {
        let middle = a.midpoint(b);
        ((a - b).abs() > self.resolution && middle != a && middle != b).then_some(middle)
    }

    fn record(&mut self, _: f64, old: &Sample, new: &Sample) -> Result<(), Undecided> {
        self.changes.push((old.best[0].clone(), new.clone()));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word of `row` lists the best actions from one whole radius to the next.
    fn found(row: &str, resolution: f64) -> Vec<String> {
        let words: Vec<&str> = row.split(' ').collect();
        let mut best_at = |radius: f64| Ok(words[radius as usize].chars().map(String::from).collect());
        let radii: Vec<f64> = (0..words.len()).map(|radius| radius as f64).collect();
        let flips = Scan::new(&mut best_at, resolution).flips(&radii).unwrap();
        flips.iter().map(|flip| format!("{}{} {}{}", flip.from, flip.before, flip.to, flip.after)).collect()
    }

    #[test]
    fn a_flip_spans_its_ties() {
        assert_eq!(found("a a b b", f64::INFINITY), ["a1 b2"]);
        assert_eq!(found("a ab ab b", f64::INFINITY), ["a0 b3"]);
        assert_eq!(found("a ab ab b", 0.25), ["a0.75 b3"]);
        assert_eq!(found("a b a", f64::INFINITY), ["a0 b1", "b1 a2"]);
    }

    #[test]
    fn a_tie_at_the_start_hides_no_later_flip() {
        assert_eq!(found("ab b a", f64::INFINITY), ["b1 a2"]);
        assert_eq!(found("ab a b", f64::INFINITY), ["a1 b2"]);
        assert_eq!(found("ab a ab b", f64::INFINITY), ["a1 b3"]);
    }

    #[test]
    fn an_action_that_is_best_all_along_leaves_no_flip() {
        for row in ["ab b b", "a ab a ab", "ac bc bc", "abc bc c"] {
            assert_eq!(found(row, f64::INFINITY), [""; 0], "{row}");
        }
    }
}
