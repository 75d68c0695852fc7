//! `lexbase groups`

use std::cmp::Reverse;

use anyhow::Result;
use lexbase::frontend::inner_degrees;
use lexbase::{Graph, GroupOptions, Groups, groups};
use lexbase_io::{Cell, Rows};
use lexbase_report::words::{against_chance, both_ways, counted, group_size};

use crate::flags::{self, Usage};
use crate::job::{Files, Job, notice};
use crate::json::{Exact, List, Object, Record};
use crate::summary::{SHOWN_ROWS, Summary, some_labels};

const COLUMNS: &[&str] = &["group", "side", "density", "fraction", "score"];

pub(super) fn run(arguments: &flags::Groups) -> Result<()> {
    if arguments.input.cliques.is_some() {
        return Err(Usage("--cliques does not combine with groups; leave it out".into()).into());
    }
    let job = Job::start(&arguments.input, &arguments.output, &[])?;
    let graph = job.graph("groups")?;
    if graph.vertex_weights().is_some() && !arguments.local {
        notice("vertex weights count in a group's density, but not in finding or ranking it");
    }
    let options = GroupOptions::default().count(arguments.count as usize).local(arguments.local);
    let found = job.solve(|control| groups(graph, &options, control))?;

    let numbered = found.groups().iter().enumerate();
    let (group_of, members): (Vec<_>, Vec<u32>) = numbered
        .flat_map(|(number, group)| group.members().iter().map(move |&vertex| (number, vertex)))
        .unzip();
    let fractions: Vec<_> = found.groups().iter().map(|group| group.density().to_string()).collect();
    let cell = |row: usize, column| match column {
        0 => Cell::Count(group_of[row] as u64 + 1),
        1 => Cell::Count(1 + u64::from(found.sides().is_some_and(|sides| sides[members[row] as usize]))),
        2 => Cell::Decimal(found.groups()[group_of[row]].density().to_f64()),
        3 => Cell::Exact(&fractions[group_of[row]]),
        _ => Cell::Decimal(found.groups()[group_of[row]].score()),
    };
    let mut files = Files::default();
    job.write_table(&mut files, Rows::Vertices(&members), COLUMNS, &cell)?;

    let records = found.groups().iter().map(|group| {
        Record(
            ["members", "size", "edges", "weight", "density", "score", "expected_edges", "expected_weight"],
            (
                job.label_list(group.members()),
                group.members().len(),
                group.edge_count(),
                Exact(group.weight()),
                Exact(group.density()),
                group.score(),
                group.expected_edges(),
                group.expected_weight(),
            ),
        )
    });
    let json = |object: &mut Object| object.field("groups", List(records)).map(drop);
    job.finish(files, found.is_exact(), json, |summary| {
        describe(&job, graph, &found, arguments.local, summary)
    })
}

fn describe(job: &Job, graph: &Graph, found: &Groups, is_local: bool, summary: &mut Summary) {
    let count = found.groups().len();
    summary.line(
        "Groups",
        match (is_local, count) {
            (true, _) => format!("{}, densest first", counted(count, "locally densest subgraph")),
            (false, 0) => {
                "nothing stands out: no set was found with far more edges than chance would give".into()
            }
            (false, _) => {
                format!("{count} found, best first; the ranking is a heuristic, and the counts are exact")
            }
        },
    );
    for (number, group) in (1..).zip(found.groups().iter().take(SHOWN_ROWS)) {
        let density =
            if is_local { format!(" of density {}", both_ways(group.density())) } else { String::new() };
        let size = group_size(group, found.sides());
        summary.line(
            &format!("Group {number}"),
            format!("{size}{density} with {}", against_chance(group, graph)),
        );
        let (degree, mut members) =
            (inner_degrees(graph.into(), group.members()).0, group.members().to_vec());
        let side = |vertex: u32| found.sides().is_some_and(|sides| sides[vertex as usize]);
        members.sort_by_key(|&vertex| (side(vertex), Reverse(degree[vertex as usize])));
        for side in members.chunk_by(|&a, &b| side(a) == side(b)) {
            summary.line("", some_labels(job.display_labels(), side.iter().copied(), side.len(), 70));
        }
    }
    if count > SHOWN_ROWS {
        summary.line("", format!("and {}", counted(count - SHOWN_ROWS, "more group")));
    }
    if count > 0 {
        summary.line(
            "Chance",
            "places the edges at random, and keeps every degree. Dense is not the same as fraudulent",
        );
        if !job.wants_table() {
            summary.line("", "(-o groups.csv lists all members)");
        }
    }
}
