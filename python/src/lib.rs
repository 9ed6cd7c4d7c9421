//! `rmdp._core`: the API of the crate, for the Python package beside this folder. It only converts.

mod answer;
mod arrays;
mod errors;
mod files;
mod job;
mod numbering;
mod problem;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::{arrays::open_arrays, files::Files, job::Job, numbering::Names, problem::Problem};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Both ends as short decimals that are still bounds.
    #[pyo3::pyfunction]
    fn outward(lower: f64, upper: f64) -> (String, String) {
        rmdp::formats::rounding::outward(rmdp::Bracket { lower, upper })
    }
}
