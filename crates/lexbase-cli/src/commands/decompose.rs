//! `lexbase decompose`

use std::io;

use anyhow::Result;
use lexbase::{Decomposition, decompose, optimal_orientation};
use lexbase_io::{Cell, Table};

use super::density_unit;
use crate::args::Dense;
use crate::job::{Files, Job};
use crate::json::{Exact, List, Object, Record};
use crate::summary::{Summary, counted, decimal, grouped, some_labels};

pub(super) const COLUMNS: &[&str] = &["vertex", "layer", "density", "fraction"];
const SHOWN_LAYERS: usize = 10;

pub(super) fn run(arguments: &Dense) -> Result<()> {
    let job = Job::start(&arguments.input, &arguments.output, &[&arguments.certificate])?;
    let mut files = Files::default();
    let result = match &arguments.certificate {
        Some(path) => {
            let orientation = job.solve(|control| optimal_orientation(job.network(), control))?;
            files.write(path, |out| orientation.write_certificate(job.names(), out))?;
            orientation.decomposition().clone()
        }
        None => job.solve(|control| decompose(job.network(), control))?,
    };
    if job.wants_table() {
        write_table(&job, &result, &mut files)?;
    }
    job.finish(files, result.is_exact(), |object| json(&result, object), |text| summary(&job, &result, text))
}

fn write_table(job: &Job, result: &Decomposition, files: &mut Files) -> Result<()> {
    let vertices = result.members().concat();
    let densities: Vec<_> =
        result.layers().iter().map(|layer| (layer.density().to_f64(), layer.density().to_string())).collect();
    let cell = |row: usize, column| {
        let layer = result.layer_of()[vertices[row] as usize] as usize;
        match column {
            0 => Cell::Label(job.labels().get(vertices[row])),
            1 => Cell::Count(layer as u64 + 1),
            2 => Cell::Decimal(densities[layer].0),
            _ => Cell::Exact(&densities[layer].1),
        }
    };
    job.write_table(files, &Table::new(COLUMNS, vertices.len(), &cell))
}

pub(super) fn json(result: &Decomposition, object: &mut Object) -> io::Result<()> {
    let layers = result
        .layers()
        .iter()
        .map(|layer| Record(["density", "size"], (Exact(layer.density()), layer.size())));
    object.field("layers", List(layers)).map(drop)
}

pub(super) fn summary(job: &Job, result: &Decomposition, summary: &mut Summary) {
    let layers = result.layers();
    summary.line(
        "Layers",
        format!(
            "{}, densest first. Density is {}; an edge between",
            grouped(layers.len()),
            density_unit(job.network())
        ),
    );
    summary.line("", "layers counts for the sparser one.");
    let rows = (0..).zip(layers).take(SHOWN_LAYERS).map(|(number, layer): (u32, _)| {
        let members =
            (0..).zip(result.layer_of()).filter(|&(_, &other)| other == number).map(|(vertex, _)| vertex);
        let members = some_labels(job.labels(), members, layer.size(), 36);
        [
            (number + 1).to_string(),
            decimal(layer.density().to_f64()),
            layer.density().to_string(),
            grouped(layer.size()),
            members,
        ]
    });
    summary.table(["layer", "density", "fraction", "vertices", "members"], rows);
    if let Some(rest @ [.., last]) = layers.get(SHOWN_LAYERS..) {
        let hint = if job.wants_table() { "" } else { "; -o layers.csv lists all" };
        summary.line(
            "",
            format!(
                "and {} down to density {}{hint}",
                counted(rest.len(), "more layer"),
                decimal(last.density().to_f64())
            ),
        );
    }
}
