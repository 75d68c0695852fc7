//! Runs a solver without the GIL, while the calling thread watches for Ctrl-C and shows progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

use lexbase::Control;
use lexbase::frontend::{check_address_space, free_memory};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::keywords::as_keywords;
use crate::network::Network;

const POLL: Duration = Duration::from_millis(50);
const KEPT_POOLS: usize = 4;
/// Work is stopped when less memory than this is free, since the system would soon end the interpreter.
const RESERVE: u64 = 64 << 20;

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

/// The pools that no call is using, and the process that made them.
static IDLE: Mutex<(u32, Vec<(usize, ThreadPool)>)> = Mutex::new((0, Vec::new()));

/// A pool for one call alone, so that calls from several threads do not wait for each other.
fn take_pool(threads: usize) -> PyResult<ThreadPool> {
    let (process, pools) = &mut *IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::replace(process, std::process::id()) != std::process::id() {
        // A forked child has none of their threads.
        std::mem::forget(std::mem::take(pools));
    }
    match pools.iter().rposition(|&(count, _)| count == threads) {
        Some(at) => Ok(pools.remove(at).1),
        None => rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map_err(|error| PyRuntimeError::new_err(error.to_string())),
    }
}

fn give_back(threads: usize, pool: ThreadPool) {
    let (_, pools) = &mut *IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.len() == KEPT_POOLS {
        pools.remove(0);
    }
    pools.push((threads, pool));
}

impl Run {
    pub(crate) fn solve<T: Send>(
        &self,
        py: Python,
        network: &Network,
        solver: impl FnOnce(Control) -> lexbase::Result<T> + Send,
    ) -> PyResult<T> {
        self.attempt_on(py, network, |control| solver(control).map_err(value_error))
    }

    /// Like [`Self::attempt`], unless the network is too large to try.
    pub(crate) fn attempt_on<T: Send>(
        &self,
        py: Python,
        network: &Network,
        work: impl FnOnce(Control) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        check_address_space(network.view()).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        self.attempt(py, work)
    }

    /// Runs on the calling thread and keeps the GIL, as work that calls the user's code must. Only that
    /// thread may report to the control.
    pub(crate) fn attempt_here<T>(&self, work: impl FnOnce(Control) -> PyResult<T>) -> PyResult<T> {
        let (failure, shown) = (OnceLock::new(), Mutex::new(None::<Instant>));
        let hook = |lexbase::Progress { stage, done, total, .. }| {
            let watch = |py: Python| {
                py.check_signals()?;
                let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
                if let Some(show) = self.1.as_ref().filter(|_| shown.is_none_or(|at| at.elapsed() >= POLL)) {
                    *shown = Some(Instant::now());
                    show.call1(py, (stage, done, total))?;
                }
                PyResult::Ok(())
            };
            if let Some(Err(error)) = failure.get().is_none().then(|| Python::attach(watch)) {
                _ = failure.set(error);
            }
            if failure.get().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let result = work(Control::with_hook(&hook));
        failure.into_inner().map_or(result, Err)
    }

    pub(crate) fn attempt<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(Control) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let (pool, stop, latest) = (take_pool(self.0)?, AtomicBool::new(false), Mutex::new(None));
        let hook = |progress| {
            if let (Some(_), Ok(mut latest)) = (&self.1, latest.try_lock()) {
                *latest = Some(progress);
            }
            if stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let watch = |py: Python| {
            py.check_signals()?;
            if free_memory().is_some_and(|free| free < RESERVE) {
                return Err(PyMemoryError::new_err(
                    "there is not enough memory for this work; free some, or solve a part of the graph",
                ));
            }
            let progress = latest.lock().ok().and_then(|mut latest| latest.take());
            match (&self.1, progress) {
                (Some(show), Some(lexbase::Progress { stage, done, total, .. })) => {
                    show.call1(py, (stage, done, total)).map(drop)
                }
                _ => Ok(()),
            }
        };
        let result = py.detach(|| {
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
        });
        give_back(self.0, pool);
        result
    }
}
