//! Runs a solver without the GIL, while the calling thread watches for Ctrl-C and shows progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use lexbase::Control;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::keywords::as_keywords;

const POLL: Duration = Duration::from_millis(50);

/// How to run: the number of threads, 0 for all, and a function that takes the stage, steps done and total.
#[derive(FromPyObject)]
pub(crate) struct Run(pub(crate) usize, pub(crate) Option<Py<PyAny>>);

pub(crate) fn value_error<E: ToString>(error: E) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A file's fault as `ValueError`, or as the `OSError` that the system gave.
pub(crate) fn file_error(error: lexbase_io::Error) -> PyErr {
    let message = as_keywords(&error.to_string());
    error
        .io_kind()
        .map_or_else(|| value_error(&message), |kind| std::io::Error::new(kind, message.clone()).into())
}

/// The last pool is kept. A forked child has none of its threads, so it makes its own.
fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    type Kept = Option<(u32, usize, Arc<ThreadPool>)>;
    static KEPT: Mutex<Kept> = Mutex::new(None);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    match kept.take() {
        Some(same) if (same.0, same.1) == (std::process::id(), threads) => {
            return Ok(Arc::clone(&kept.insert(same).2));
        }
        Some(inherited) if inherited.0 != std::process::id() => std::mem::forget(inherited),
        _ => {}
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(Arc::clone(&kept.insert((std::process::id(), threads, Arc::new(pool))).2))
}

impl Run {
    pub(crate) fn solve<T: Send>(
        &self,
        py: Python,
        solver: impl FnOnce(Control) -> lexbase::Result<T> + Send,
    ) -> PyResult<T> {
        self.attempt(py, |control| solver(control).map_err(value_error))
    }

    pub(crate) fn attempt<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(Control) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let (pool, stop, latest) = (pool(self.0)?, AtomicBool::new(false), Mutex::new(None));
        let hook = |progress| {
            if let (Some(_), Ok(mut latest)) = (&self.1, latest.try_lock()) {
                *latest = Some(progress);
            }
            if stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let watch = |py: Python| {
            py.check_signals()?;
            let progress = latest.lock().ok().and_then(|mut latest| latest.take());
            match (&self.1, progress) {
                (Some(show), Some(lexbase::Progress { stage, done, total, .. })) => {
                    show.call1(py, (stage, done, total)).map(drop)
                }
                _ => Ok(()),
            }
        };
        py.detach(|| {
            pool.in_place_scope(|scope| {
                let (sender, receiver) = mpsc::channel();
                let control = Control::with_hook(&hook);
                scope.spawn(move |_| _ = sender.send(work(control)));
                loop {
                    match receiver.recv_timeout(POLL) {
                        Ok(result) => return result,
                        Err(mpsc::RecvTimeoutError::Timeout) => {
                            Python::attach(watch).inspect_err(|_| stop.store(true, Relaxed))?
                        }
                        Err(mpsc::RecvTimeoutError::Disconnected) => {
                            return Err(PyRuntimeError::new_err("the solver failed"));
                        }
                    }
                }
            })
        })
    }
}
