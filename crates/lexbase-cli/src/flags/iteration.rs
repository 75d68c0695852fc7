//! The flags that stop and steer an iterative method.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Usage, positive};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum StepName {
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
    pub(crate) iterations: Option<u64>,
    /// Stop once the error bound is at most E; for `densest`, once the bounds are within a factor 1+E
    #[arg(long, value_name = "E", value_parser = positive)]
    pub(crate) epsilon: Option<f64>,
    /// Stop after S seconds
    #[arg(long, value_name = "S", value_parser = positive)]
    pub(crate) time_limit: Option<f64>,
    /// Write each iteration's bounds as CSV
    #[arg(long, value_name = "PATH")]
    pub(crate) trace: Option<PathBuf>,
    /// Frank-Wolfe's step size [default: standard]
    #[arg(long, value_enum)]
    pub(crate) step: Option<StepName>,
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
}
