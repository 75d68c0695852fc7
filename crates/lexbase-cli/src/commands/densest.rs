//! `lexbase densest`

use std::cmp::Reverse;
use std::io;

use anyhow::Result;
use lexbase::frontend::{density_of, inner_degrees};
use lexbase::iterative::Estimate;
use lexbase::{Densest, Fraction, densest_subgraph, optimal_orientation};
use lexbase_io::{Cell, Rows};
use lexbase_report::words::{both_ways, counted, decimal, decimal_above};

use super::approximate;
use super::iterative::{self, Goal};
use crate::flags::Dense;
use crate::job::{Files, Job};
use crate::json::{Exact, Object};
use crate::summary::{Summary, some_labels};

pub(super) fn run(arguments: &Dense) -> Result<()> {
    let job = approximate::start(arguments)?;
    let mut files = Files::default();
    if let Some(estimate) = approximate::run(&job, arguments, Goal::TopDensity, &mut files)? {
        return finish_approximate(&job, arguments, &estimate, files);
    }
    let densest = match &arguments.certificate {
        Some(path) => {
            let orientation = job.solve(|control| optimal_orientation(job.network(), control))?;
            job.write_certificate(&mut files, path, |out, control| {
                orientation.write_densest_certificate_with(job.names(), out, control)
            })?;
            orientation.decomposition().densest()
        }
        None => job.solve(|control| densest_subgraph(job.network(), control))?,
    };
    let set = Set::from(&densest);
    set.write_table(&job, &mut files)?;
    job.finish(
        files,
        densest.is_exact(),
        |object| set.json(&job, object),
        |summary| set.summary(&job, summary),
    )
}

fn finish_approximate(job: &Job, arguments: &Dense, estimate: &Estimate, mut files: Files) -> Result<()> {
    let (members, mut unit) = (estimate.members(), job.density_unit());
    let density = density_of(job.network(), arguments.p_mean, members)?;
    if let Some(p) = arguments.p_mean {
        unit = format!(
            "as the mean of degree^{p}, so the p-mean is {}",
            decimal(density.to_f64().powf(p.recip()))
        );
    }
    let set = Set { density: &density, members };
    set.write_table(job, &mut files)?;
    let json = |object: &mut Object| {
        set.json(job, object)?;
        if let Some(p) = arguments.p_mean {
            object.field("p_mean", density.to_f64().powf(p.recip()))?;
        }
        iterative::json(estimate, object)
    };
    job.finish(files, false, json, |summary| {
        iterative::summary(estimate, arguments.method_title(), "vertex loads", summary);
        set.describe(job, "Best found", &unit, summary);
        summary.line("Bound", format!("no set is denser than {}", decimal_above(estimate.upper_bound())));
    })
}

/// A dense set to show.
pub(super) struct Set<'a> {
    pub(super) density: &'a Fraction,
    pub(super) members: &'a [u32],
}

impl<'a> From<&'a Densest> for Set<'a> {
    fn from(densest: &'a Densest) -> Self {
        Self { density: densest.density(), members: densest.members() }
    }
}

impl Set<'_> {
    fn write_table(&self, job: &Job, files: &mut Files) -> Result<()> {
        let (decimal, fraction) = (self.density.to_f64(), self.density.to_string());
        let cell = |_, column| match column {
            0 => Cell::Count(1),
            1 => Cell::Decimal(decimal),
            _ => Cell::Exact(&fraction),
        };
        job.write_table(files, Rows::Vertices(self.members), super::decompose::COLUMNS, &cell)
    }

    pub(super) fn json(&self, job: &Job, object: &mut Object) -> io::Result<()> {
        object.field("density", Exact(self.density))?.field("size", self.members.len())?;
        object.field("members", job.label_list(self.members))?;
        Ok(())
    }

    pub(super) fn summary(&self, job: &Job, summary: &mut Summary) {
        self.describe(job, "Densest", &job.density_unit(), summary);
    }

    fn describe(&self, job: &Job, heading: &str, unit: &str, summary: &mut Summary) {
        let (degree, inside) = inner_degrees(job.network(), self.members);
        let mut members = self.members.to_vec();
        members.sort_by_key(|&vertex| Reverse(degree[vertex as usize]));
        summary.line(
            heading,
            format!(
                "{} with {} among them",
                counted(members.len(), "vertex"),
                counted(inside, &job.edge_noun())
            ),
        );
        summary.line("Density", format!("{} {unit}", both_ways(self.density)));
        summary.line("Members", some_labels(job.display_labels(), members, self.members.len(), 70));
        if self.members.len() > 1 {
            summary.line(
                "",
                format!(
                    "(best connected first{})",
                    if job.wants_table() { "" } else { "; -o members.csv lists all" }
                ),
            );
        }
    }
}
