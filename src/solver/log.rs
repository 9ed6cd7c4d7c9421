//! The record of what a step did.

use super::report::{Event, EventKind};
use super::side::Side;
use crate::model::StateId;

/// More events in one step than anybody reads.
const MAX_EVENTS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Log {
    pub is_enabled: bool,
    pub events: Vec<Event>,
    /// The states from this one on are not the user's, and are left out.
    pub first_relay: Option<StateId>,
}

impl Log {
    /// Does not run `states` when nobody asks.
    #[inline]
    pub fn record(&mut self, kind: EventKind, side: Option<Side>, states: impl IntoIterator<Item = StateId>) {
        if self.is_enabled {
            let (first_relay, mut states) = (self.first_relay, states.into_iter().fuse());
            let is_own = move |&state: &StateId| first_relay.is_none_or(|relay| state < relay);
            if let Some(event) = self.append(kind, side, &mut states.by_ref().filter(is_own)) {
                // Without a filter, a list knows its length.
                event.state_count += if first_relay.is_none() { states.count() } else { states.filter(is_own).count() };
            }
        }
    }

    /// Takes as many `states` as an event lists, and returns the event unless there is no state.
    fn append(
        &mut self,
        kind: EventKind,
        side: Option<Side>,
        states: &mut dyn Iterator<Item = StateId>,
    ) -> Option<&mut Event> {
        let first = states.next()?;
        // Each end component gets an event of its own while there is room; other events of one kind merge.
        let stands_alone = matches!(kind, EventKind::Collapsed | EventKind::Deflated | EventKind::Inflated)
            && self.events.len() < MAX_EVENTS;
        let earlier = self.events.iter().rposition(|event| !stands_alone && event.kind == kind && event.side == side);
        let position = earlier.unwrap_or_else(|| {
            self.events.push(Event { kind, side, states: Vec::new(), state_count: 0 });
            self.events.len() - 1
        });
        let event = &mut self.events[position];
        for state in std::iter::once(first).chain(states) {
            event.state_count += 1;
            if event.states.len() == Event::MAX_STATES {
                break;
            }
            event.states.push(state);
        }
        Some(event)
    }
}
