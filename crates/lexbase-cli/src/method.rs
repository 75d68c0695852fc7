//! The flags that choose an iterative method and stop it, and what all such methods report.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueEnum};
use lexbase::iterative::{Estimate, Options, Step, Stop};

use crate::args::{Usage, positive};
use crate::job::{Files, notice};
use crate::json::Object;
use crate::summary::{Summary, counted, decimal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum StepName {
    /// 1/(k+1)
    Average,
    /// 2/(k+2)
    Standard,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Iterative methods")]
pub(crate) struct Iteration {
    /// Stop after T iterations [default: 100, if no other rule is given]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// Stop once the error bound is at most E; for `densest`, once the bounds are within a factor 1+E
    #[arg(long, value_name = "E", value_parser = positive)]
    epsilon: Option<f64>,
    /// Stop after S seconds
    #[arg(long, value_name = "S", value_parser = positive)]
    time_limit: Option<f64>,
    /// Write each iteration's bounds as CSV
    #[arg(long, value_name = "PATH")]
    pub(crate) trace: Option<PathBuf>,
    /// Frank-Wolfe's step size [default: standard]
    #[arg(long, value_enum)]
    step: Option<StepName>,
}

/// What `--epsilon` bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    TopDensity,
    Loads,
}

impl Iteration {
    pub(crate) fn has_stopping_rule(&self) -> bool {
        self.iterations.is_some() || self.epsilon.is_some() || self.time_limit.is_some()
    }

    /// Refuses these flags, for an exact method.
    pub(crate) fn forbid(&self) -> Result<(), Usage> {
        match self.has_stopping_rule() || self.trace.is_some() || self.step.is_some() {
            true => Err(Usage(
                "--iterations, --epsilon, --time-limit, --trace and --step need an iterative --method".into(),
            )),
            false => Ok(()),
        }
    }

    pub(crate) fn options(&self, goal: Goal, is_frank_wolfe: bool) -> Options {
        if self.step.is_some() && !is_frank_wolfe {
            notice("--step applies only to --method frank-wolfe");
        }
        let step = if self.step == Some(StepName::Average) { Step::Average } else { Step::Standard };
        let mut options = Options::default().step(step).trace(self.trace.is_some());
        if let Some(iterations) = self.iterations {
            options = options.iterations(iterations);
        }
        if let Some(epsilon) = self.epsilon {
            options = if goal == Goal::TopDensity {
                options.relative_gap(epsilon)
            } else {
                options.epsilon(epsilon)
            };
        }
        if let Some(seconds) = self.time_limit {
            options = options.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        options
    }

    pub(crate) fn write_trace(&self, files: &mut Files, estimate: &Estimate) -> Result<()> {
        let Some(path) = &self.trace else { return Ok(()) };
        files.write(path, |out| {
            writeln!(out, "iteration,seconds,lower_bound,upper_bound,error_bound")?;
            estimate.trace().iter().try_for_each(|row| {
                let seconds = row.elapsed.as_secs_f64();
                writeln!(
                    out,
                    "{},{seconds:.6},{:?},{:?},{:?}",
                    row.iteration, row.lower_bound, row.upper_bound, row.error_bound
                )
            })
        })
    }
}

/// The JSON keys of every iterative result.
pub(crate) fn json(estimate: &Estimate, object: &mut Object) -> io::Result<()> {
    object.field("iterations", estimate.iterations())?.field("stopped", estimate.stop().name())?;
    object.field("lower_bound", estimate.lower_bound())?.field("upper_bound", estimate.upper_bound())?;
    object.field("error_bound", estimate.error_bound()).map(drop)
}

/// The summary's lines on how an iterative result came about. `values` names what it approximates.
pub(crate) fn summary(estimate: &Estimate, method: &str, values: &str, summary: &mut Summary) {
    let why = match estimate.stop() {
        Stop::Epsilon => ", until --epsilon was reached",
        Stop::TimeLimit => ", until the time was up",
        Stop::Cancelled => ", until it was interrupted",
        _ => "",
    };
    summary.line(
        "Method",
        format!(
            "{method}, {}{why}. The result is approximate.",
            counted(estimate.iterations() as usize, "iteration")
        ),
    );
    summary.line(
        "Error",
        format!(
            "the {values} are within {} of the exact ones, in Euclidean distance",
            decimal(estimate.error_bound())
        ),
    );
}
