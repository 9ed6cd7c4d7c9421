//! The API's error as one of the exceptions in `rmdp/errors.py`.

use pyo3::prelude::*;
use rmdp::{Error, Mistake};

pub struct Failure(Error);

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure(error.into())
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> PyErr {
        Python::attach(|py| exception(py, &error).map_or_else(|failed| failed, PyErr::from_value))
    }
}

fn exception<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let (module, message) = (py.import("rmdp.errors")?, error.to_string());
    let mistake = |Mistake { source, diagnostic, .. }: &Mistake| {
        let position = (diagnostic.span != (0..0)).then(|| diagnostic.position(source.text()));
        let (line, column) = position.map(|it| (it.line, it.column)).unzip();
        module.call_method1("Mistake", (source.name(), line, column, &diagnostic.message, &diagnostic.suggestion))
    };
    match error {
        Error::Text(all) => {
            module.call_method1("InputError", (message, all.iter().map(mistake).collect::<PyResult<Vec<_>>>()?))
        }
        Error::Setting(_) => module.call_method1("InputError", (message,)),
        Error::File(_) => module.call_method1("FileError", (message,)),
        _ => module.call_method1("Refused", (message,)),
    }
}

/// The value with this name, of a setting that has these.
pub fn one_of<T: Copy>(setting: &str, given: &str, all: &[T], name: impl Fn(T) -> &'static str) -> Result<T, Error> {
    all.iter().copied().find(|&it| name(it) == given).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&it| name(it)).collect();
        Error::Setting(format!("{setting} is one of {}, and not {given:?}", names.join(", ")))
    })
}
