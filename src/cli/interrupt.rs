//! Ctrl-C, and the request to terminate.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// `timeout` sends its one signal twice, to the process and to its group.
const SAME_SIGNAL: Duration = Duration::from_millis(20);
/// What shells report for a process that Ctrl-C has ended.
const EXIT_STATUS: i32 = 130;

static FIRST: OnceLock<Instant> = OnceLock::new();

/// From now on a first signal only shows in [`has_come`], and a second ends the process at once.
pub fn listen() {
    // Without a handler, a signal ends the process as usual.
    let _ = ctrlc::set_handler(|| {
        if FIRST.get_or_init(Instant::now).elapsed() > SAME_SIGNAL {
            std::process::exit(EXIT_STATUS);
        }
    });
}

pub fn has_come() -> bool {
    FIRST.get().is_some()
}
