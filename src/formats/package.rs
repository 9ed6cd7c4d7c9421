//! What the lean wasm build, which the page's first screen loads, leaves to the whole one.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::text::Diagnostic;

static IS_WANTED: AtomicBool = AtomicBool::new(false);

/// It holds nothing, since the optimiser cannot see that a result with a message in it is always an error.
#[derive(Debug, thiserror::Error)]
#[error("this needs the whole package, not its lean build")]
pub(crate) struct LeftOut;

impl LeftOut {
    pub fn diagnostic(self) -> Diagnostic {
        Diagnostic::new(0..0, self.to_string())
    }
}

/// Goes before work that few people need. It fails in the lean build and only there, so the optimiser leaves that
/// work out. The page hears of it whatever becomes of the error, loads the whole package and asks again.
#[inline(always)]
pub(crate) fn whole_package() -> Result<(), LeftOut> {
    if cfg!(all(feature = "lean", target_arch = "wasm32")) {
        IS_WANTED.store(true, Ordering::Relaxed);
        return Err(LeftOut);
    }
    Ok(())
}

/// Whether [`whole_package`] has failed since this was last asked.
#[cfg(target_arch = "wasm32")]
pub(crate) fn was_whole_package_wanted() -> bool {
    IS_WANTED.swap(false, Ordering::Relaxed)
}
