//! Marking the radius at which a state's best action changes.

use std::ops::RangeInclusive;

use super::fields::Piece;
use super::flips::{Flip, Scan};
use super::setting::Setting;
use super::solve::{Budget, Undecided};
use super::words::{Words, either, show};
use super::{Outcome, Verdict, words};
use crate::text::{Diagnostic, quoted};

/// Into how many parts the range, and the stretch around an answer, are cut.
const RANGE_PARTS: u32 = 16;
const ANSWER_PARTS: u32 = 4;
/// How closely the author is told where a flip lies, as a share of the range.
const RESOLUTION: f64 = 2e-5;

#[derive(Clone, Debug)]
pub(super) struct Search {
    pub range: RangeInclusive<f64>,
    pub tolerance: f64,
}

fn spread(from: f64, to: f64, parts: u32) -> impl Iterator<Item = f64> {
    (0..=parts).map(move |part| (from + (to - from) * f64::from(part) / f64::from(parts)).min(to))
}

impl Search {
    pub fn read(piece: &Piece, tolerance: f64, setting: &Setting) -> Result<Search, Diagnostic> {
        let search = Search { range: Words::read(piece, Words::range)?, tolerance };
        if *search.range.start() < 0.0 || search.range.end().is_infinite() {
            return Err(piece.mistake("a radius is a finite number, 0 or more"));
        }
        let widest = search.at(setting, *search.range.end()).uncertainty;
        setting.opened.with_uncertainty(widest.as_deref()).map_err(|error| piece.mistake(error.to_string()))?;
        Ok(search)
    }

    pub fn at(&self, setting: &Setting, radius: f64) -> Setting {
        let kind = setting.uncertainty.as_deref().and_then(|text| text.split(':').next());
        let uncertainty = kind.map(|kind| format!("{kind}:{radius}"));
        Setting { uncertainty, ..setting.clone() }
    }

    pub fn check(&self, setting: &Setting, answer: &str, budget: &mut Budget) -> Result<Verdict, Undecided> {
        let answer = match words::number(answer) {
            Ok(answer) => answer,
            Err(message) => return Ok(Outcome::Unreadable.because(words::sentence(&message))),
        };
        let (from, to) = (*self.range.start(), *self.range.end());
        // A hair wider, so that an answer at the very edge of the tolerance counts.
        let reach = self.tolerance + 1e-9;
        let (low, high) = (from.max(answer - reach), to.min(answer + reach));
        if low > high {
            return Ok(Outcome::Wrong.because(format!("The radius lies between {} and {}.", show(from), show(to))));
        }
        let mut radii: Vec<f64> = spread(from, to, RANGE_PARTS).collect();
        for near in spread(low, high, ANSWER_PARTS) {
            radii.insert(radii.partition_point(|&radius| radius < near), near);
        }
        let flips = self.flips(setting, &radii, f64::INFINITY, budget)?;

        let passed = flips.iter().take_while(|flip| flip.after <= low).count();
        let state = quoted(&setting.state.text);
        Ok(match flips.get(passed) {
            Some(flip) if flip.before < high => {
                Outcome::Right.because(format!("There the best action of {state} changes {}.", flip.describe()))
            }
            Some(first) if passed == 0 => {
                Outcome::Wrong.because(format!("At that radius {} is still best. Go higher.", quoted(&first.from)))
            }
            _ => Outcome::Wrong
                .because(format!("By that radius {} has already taken over. Go lower.", quoted(&flips[0].to))),
        })
    }

    pub fn review(&self, setting: &Setting, budget: &mut Budget) -> Result<String, Undecided> {
        let (from, to) = (*self.range.start(), *self.range.end());
        let radii: Vec<f64> = spread(from, to, RANGE_PARTS).collect();
        let flips = self.flips(setting, &radii, RESOLUTION * (to - from), budget)?;
        let describe =
            |flip: &Flip| format!("{} between {} and {}", flip.describe(), show(flip.before), show(flip.after));
        Ok(format!("The best action changes {}.", flips.iter().map(describe).collect::<Vec<_>>().join(", and ")))
    }

    /// Never empty: without a flip, the exercise has no answer.
    fn flips(
        &self,
        setting: &Setting,
        radii: &[f64],
        resolution: f64,
        budget: &mut Budget,
    ) -> Result<Vec<Flip>, Undecided> {
        let mut best_at = |radius| budget.best_actions(&self.at(setting, radius).problem()?);
        let mut scan = Scan::new(&mut best_at, resolution);
        let flips = scan.flips(radii)?;
        if flips.is_empty() {
            let (state, best) = (quoted(&setting.state.text), either(&scan.always_best()));
            return Err(Undecided(format!(
                "In {state}, {best} is best at every radius tried, so there is no flip to find."
            )));
        }
        Ok(flips)
    }
}
