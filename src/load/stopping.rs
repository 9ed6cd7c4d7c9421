//! Building no successors of the states that decide a query.

use crate::formats::prism::Build;
use crate::logic::property::{self, Deciding, PropertyFile, Written};
use crate::text::Cleaned;

/// The query that a model is built for.
#[derive(Clone, Debug)]
pub(super) struct Cutoff {
    deciding: Deciding,
    may_lose: bool,
}

impl Cutoff {
    /// Tells the search where to stop, if the query has such states.
    pub fn set<'a>(
        search: &mut Build,
        query: &str,
        files: impl Iterator<Item = &'a PropertyFile>,
        given: &[(String, String)],
    ) -> Option<Cutoff> {
        let written = property::parse(Cleaned::new(query).text()).ok()?;
        let stop = Some(Cutoff { deciding: written.deciding()?, may_lose: search.may_lose() });
        let stop = stop.filter(|stop| stop.suits(&written))?;
        let (scope, labels) = search.names();
        let conditions = stop.deciding.compile(scope, labels, files, given)?;
        search.stop_where(conditions);
        Some(stop)
    }

    /// Whether the property has the same value as in the whole model.
    pub fn suits(&self, property: &Written) -> bool {
        property.deciding().is_some_and(|it| it.includes(&self.deciding) && !(it.minds_losses && self.may_lose))
    }
}
