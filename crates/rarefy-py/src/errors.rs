//! Errors and Ctrl-C, as Python's exceptions.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rarefy::ErrorKind;

/// To look for signals takes the GIL, which another thread may hold for milliseconds.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// The exception of `rarefy._errors` that carries the command line's message.
pub(crate) fn raise(error: rarefy::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::BadInput => "InputError",
        ErrorKind::Output => "OutputError",
        _ => "RunError",
    };
    let report = error.report(false);
    let message = report.strip_prefix("error: ").unwrap_or(&report).trim_end();
    Python::attach(|py| {
        let exception = py.import("rarefy._errors")?.getattr(class)?.call1((message,))?;
        exception.setattr("key", error.key())?;
        Ok(PyErr::from_value(exception))
    })
    .unwrap_or_else(|failure| failure)
}

/// Runs `work` without the GIL. Between its steps it calls its argument, which breaks after Ctrl-C.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce(&mut dyn FnMut() -> ControlFlow<()>) -> rarefy::Result<T>,
) -> PyResult<T> {
    let (mut looked, mut signal) = (Instant::now(), None);
    let result = py.detach(|| {
        work(&mut || {
            if signal.is_none() && looked.elapsed() >= BETWEEN_LOOKS {
                signal = Python::attach(|py| py.check_signals()).err();
                looked = Instant::now();
            }
            if signal.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    });
    match (result, signal) {
        (result, None) => result.map_err(raise),
        // Such as a checkpoint that could not be written, which the user must hear of.
        (Err(error), Some(signal)) if error.kind() != ErrorKind::Interrupted => {
            signal.set_cause(py, Some(raise(error)));
            Err(signal)
        }
        (_, Some(signal)) => Err(signal),
    }
}
