//! What is asked of a model.

use std::time::Duration;

use crate::query::Precision;
use crate::solver::{Algorithm, Options};

/// A query, how closely to answer it, and what else to give. Build it with `..Request::new(query)`, since it may grow.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// A property in PRISM's syntax, or the name or number (from 1) of one that the files list.
    pub query: String,
    /// The largest gap allowed between the bounds. Default: 1e-6.
    pub epsilon: f64,
    /// Whether the gap is measured as a share of the value.
    pub relative: bool,
    /// How the bounds are closed. They are true under each.
    pub algorithm: Algorithm,
    /// With false, the bounds stay true but can stick, which is worth showing in class.
    pub treat_end_components: bool,
    /// Stop after this many sweeps.
    pub max_iterations: Option<u64>,
    /// Stop when building the model has taken this long, or answering the query has.
    pub time_limit: Option<Duration>,
    /// In a PRISM or JANI model, build no successors of the states that decide the query.
    pub stop_at_target: bool,
    /// Give every state's value. This and the next three require the precision of every state.
    pub all_states: bool,
    /// Give the agent's policy.
    pub policy: bool,
    /// Give what each action is worth if optimal play follows.
    pub q_values: bool,
    /// Give values as fractions too.
    pub exact: bool,
    /// With `policy`, give the environment's answers too, which take a number for each transition. Default: true.
    pub environment: bool,
    /// Give a proof of the bounds, or with `exact` of the values.
    pub certificate: bool,
}

impl Request {
    /// Asks for bounds on the initial states' value, and nothing else.
    pub fn new(query: impl Into<String>) -> Request {
        let Options { algorithm, precision, max_iterations, treat_end_components, .. } = Options::default();
        Request {
            query: query.into(),
            epsilon: precision.epsilon,
            relative: precision.relative,
            algorithm,
            treat_end_components,
            max_iterations,
            time_limit: None,
            stop_at_target: false,
            all_states: false,
            policy: false,
            q_values: false,
            exact: false,
            environment: true,
            certificate: false,
        }
    }

    pub(crate) fn options(&self) -> Options {
        let Request { epsilon, relative, algorithm, max_iterations, treat_end_components, .. } = *self;
        let all_states = self.all_states || self.policy || self.q_values || self.exact;
        let precision = Precision { epsilon, relative, all_states };
        Options { algorithm, precision, max_iterations, treat_end_components, record_events: false }
    }
}

impl From<&str> for Request {
    fn from(query: &str) -> Request {
        Request::new(query)
    }
}
