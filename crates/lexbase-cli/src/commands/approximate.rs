//! The iterative methods of `densest` and `decompose`.

use anyhow::Result;
use lexbase::function::{inner_weight, p_mean};
use lexbase::iterative::{Estimate, fista, frank_wolfe, greedy_plus_plus, super_greedy_plus_plus};

use crate::args::{Dense, DenseMethod, Usage};
use crate::job::{Files, Job, notice};
use crate::method::Goal;

/// Checks that the flags go together, and reads the graph.
pub(super) fn start(arguments: &Dense) -> Result<Job<'_>> {
    let refuse = |why: &str| Err(Usage(why.into()).into());
    match arguments.method() {
        DenseMethod::Exact | DenseMethod::Fista if arguments.p_mean.is_some() => {
            return refuse("--p-mean needs --method greedy++, greedy or frank-wolfe");
        }
        DenseMethod::Fista if arguments.input.cliques.is_some() => {
            return refuse("--method fista is for edges; use greedy++ with --cliques");
        }
        DenseMethod::Exact => arguments.iteration.forbid()?,
        _ if arguments.certificate.is_some() => return refuse("only --method exact gives a --certificate"),
        _ => {}
    }
    Job::start(&arguments.input, &arguments.output, &[&arguments.certificate, &arguments.iteration.trace])
}

/// Runs the chosen method and writes its trace, unless the method is the exact one.
pub(super) fn run(job: &Job, arguments: &Dense, goal: Goal, files: &mut Files) -> Result<Option<Estimate>> {
    let method = arguments.method();
    if method == DenseMethod::Exact {
        return Ok(None);
    }
    let mut options = arguments.iteration.options(goal, method == DenseMethod::FrankWolfe);
    if method == DenseMethod::Greedy {
        if arguments.iteration.has_stopping_rule() {
            notice("--method greedy peels once; greedy++ goes on");
        }
        options = options.iterations(1);
    }
    let p_mean = arguments.p_mean.map(|p| anyhow::Ok(p_mean(job.graph("--p-mean")?, p)?)).transpose()?;
    let graph = (method == DenseMethod::Fista).then(|| job.graph("--method fista")).transpose()?;
    let estimate = job.solve_until_interrupted(|control| match (&p_mean, graph, method) {
        (Some(function), _, DenseMethod::FrankWolfe) => frank_wolfe(function, &options, control),
        (Some(function), ..) => super_greedy_plus_plus(function, &options, control),
        (_, Some(graph), _) => fista(graph, &options, control),
        (.., DenseMethod::FrankWolfe) => frank_wolfe(&inner_weight(job.network()), &options, control),
        _ => greedy_plus_plus(job.network(), &options, control),
    })?;
    arguments.iteration.write_trace(files, &estimate)?;
    Ok(Some(estimate))
}
