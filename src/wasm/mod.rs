//! The JavaScript interface: `solve` for an answer in one call, and `Session` for a page that steps through a run.
//!
//! It only converts arguments and results. The work is done in [`inspect`](crate::inspect).

mod analysis;
mod drawing;
mod exercise;
mod functions;
mod lesson;
mod marking;
mod proof;
mod session;
mod text;

use std::sync::OnceLock;

use wasm_bindgen::prelude::*;
use web_sys::Performance;

use crate::inspect::Failure;

static PANIC: OnceLock<String> = OnceLock::new();

/// Keeps the message of a panic, which JavaScript would only see as "unreachable".
#[wasm_bindgen(start, private)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        PANIC.get_or_init(|| panic.to_string());
        console_error_panic_hook::hook(panic);
    }));
}

/// Explains a `WebAssembly.RuntimeError`: the message of the bug behind it, or nothing if memory ran out.
#[wasm_bindgen(js_name = lastPanic)]
pub fn last_panic() -> Option<String> {
    PANIC.get().cloned()
}

/// Always false: there is one build. Earlier releases had this call.
#[wasm_bindgen(js_name = wasWholePackageWanted)]
pub fn was_whole_package_wanted() -> bool {
    false
}

/// The size of the module's memory, which never shrinks.
#[wasm_bindgen(js_name = memoryBytes)]
pub fn memory_bytes() -> f64 {
    core::arch::wasm32::memory_size::<0>() as f64 * 65536.0
}

fn now() -> f64 {
    thread_local! {
        // A window, a worker and Node.js have different global objects, but each has a `performance`.
        static PERFORMANCE: Performance =
            js_sys::Reflect::get(&js_sys::global(), &"performance".into()).unwrap_or_default().unchecked_into();
    }
    PERFORMANCE.with(Performance::now)
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> JsValue {
        let error = js_sys::Error::new(&failure.to_string());
        let problems = serde_wasm_bindgen::to_value(failure.problems()).unwrap_or_default();
        // Setting a field of a fresh `Error` cannot fail.
        let _ = js_sys::Reflect::set(&error, &"problems".into(), &problems);
        error.into()
    }
}
