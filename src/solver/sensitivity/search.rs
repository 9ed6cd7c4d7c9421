//! Finding where the optimum changes as a parameter grows: hold one until it is provably beaten, then bisect.
//!
//! A sweep follows a whole policy in this way, and an exercise the action of one state.

/// A problem with one parameter. An error ends the search.
pub(crate) trait Subject {
    /// How to play at one value of the parameter, with all that is needed to judge another way there.
    type Optimum;
    type Error;

    async fn optimum_at(&mut self, parameter: f64) -> Result<Self::Optimum, Self::Error>;

    /// Whether playing as `played` does is provably worse than the optimum, at the parameter of `at`.
    async fn is_beaten(&self, played: &Self::Optimum, at: &Self::Optimum) -> Result<bool, Self::Error>;

    /// The parameter to try between two others, unless they are close enough.
    fn between(&self, a: f64, b: f64) -> Option<f64>;

    /// Takes a change: `old` is not beaten at `after`, but is at the parameter of `new`.
    fn record(&mut self, after: f64, old: &Self::Optimum, new: &Self::Optimum) -> Result<(), Self::Error>;
}

/// The optimum in use, and the parameters tried since the last change. It is beaten at none of them.
pub(crate) struct Incumbent<S: Subject> {
    optimum: S::Optimum,
    passed: Vec<f64>,
}

/// Carries the incumbent optimum on to a larger `parameter`, recording every change on the way.
pub(crate) async fn follow<S: Subject>(
    subject: &mut S,
    incumbent: Option<Incumbent<S>>,
    parameter: f64,
) -> Result<Incumbent<S>, S::Error> {
    let here = subject.optimum_at(parameter).await?;
    let Some(mut incumbent) = incumbent else {
        return Ok(Incumbent { optimum: here, passed: vec![parameter] });
    };
    while subject.is_beaten(&incumbent.optimum, &here).await? {
        match bisect(subject, &incumbent.optimum, incumbent.passed[incumbent.passed.len() - 1], parameter).await? {
            (after, Some((by, next))) => incumbent = incumbent.give_way(subject, after, by, next).await?,
            (after, None) => return incumbent.give_way(subject, after, parameter, here).await,
        }
    }
    incumbent.passed.push(parameter);
    Ok(incumbent)
}

/// Closes in on where `played` starts to be beaten, in either direction. Gives the nearest parameter at which it is
/// not, and the nearest at which it is, with the optimum there, if that is nearer than `beaten`.
pub(crate) async fn bisect<S: Subject>(
    subject: &mut S,
    played: &S::Optimum,
    mut unbeaten: f64,
    mut beaten: f64,
) -> Result<(f64, Option<(f64, S::Optimum)>), S::Error> {
    let mut nearest = None;
    while let Some(middle) = subject.between(unbeaten, beaten) {
        let optimum = subject.optimum_at(middle).await?;
        if subject.is_beaten(played, &optimum).await? {
            (beaten, nearest) = (middle, Some((middle, optimum)));
        } else {
            unbeaten = middle;
        }
    }
    Ok((unbeaten, nearest))
}

impl<S: Subject> Incumbent<S> {
    async fn give_way(
        mut self,
        subject: &mut S,
        after: f64,
        by: f64,
        next: S::Optimum,
    ) -> Result<Incumbent<S>, S::Error> {
        // If the new optimum would have done as well all along, the old one only ever won a tie. Earlier optima are
        // found again, since those of a large model would not all fit in memory.
        for &parameter in self.passed.iter().rev() {
            let earlier = subject.optimum_at(parameter).await?;
            if subject.is_beaten(&next, &earlier).await? {
                subject.record(after, &self.optimum, &next)?;
                return Ok(Incumbent { optimum: next, passed: vec![by] });
            }
        }
        self.passed.push(by);
        Ok(Incumbent { optimum: next, passed: self.passed })
    }
}
