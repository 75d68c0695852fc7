//! `lexbase cut`

use anyhow::Result;
use lexbase::trees::{Cut, cut_between, cut_with_min_part, k_cut};
use lexbase::{Control, Graph, Partition, Subgraph};
use lexbase_io::{Cell, Rows};
use lexbase_report::words::{at_least, both_ways, counted, grouped};

use super::parts;
use crate::flags;
use crate::job::{Files, notice};
use crate::json::{Exact, List, Object, Record};

pub(super) fn run(arguments: &flags::Cut) -> Result<()> {
    let job = parts::start(&arguments.input, &arguments.output, &[])?;
    let (graph, k) = (job.graph("cut")?, arguments.parts as usize);
    let between = arguments
        .between
        .as_ref()
        .map(|labels| anyhow::Ok([job.vertex(&labels[0])?, job.vertex(&labels[1])?]));
    let (between, min_part) = (between.transpose()?, arguments.min_part.map(|least| least as usize));
    let solve = |graph: &Graph, control: Control| match (between, min_part) {
        (Some(ends), _) => cut_between(graph, ends, control),
        (_, Some(least)) => cut_with_min_part(graph, least, control),
        _ => k_cut(graph, k, control),
    };
    let whole = job.solve(|control| solve(graph, control))?;
    let is_connected = k == 2 && between.is_none() && min_part.is_none() && !whole.value().is_zero();
    let component_count = if is_connected { 1 } else { Partition::components(graph).count() };
    if component_count >= k && !arguments.per_component && between.is_none() {
        notice(&format!(
            "the graph has {} components already; --per-component cuts each",
            grouped(component_count)
        ));
    }
    let components = if arguments.per_component {
        parts::components(graph, min_part.map_or(k, |least| 2 * least))
    } else {
        Vec::new()
    };
    let cuts: Vec<_> =
        job.solve(|control| components.iter().map(|part| solve(&part.graph, control)).collect())?;
    let in_graph = |(part, cut): (&Subgraph, &Cut)| {
        cut.partition()
            .parts()
            .into_iter()
            .map(|side| side.into_iter().map(|vertex| part.vertices[vertex as usize]).collect())
            .collect()
    };
    let (sides, sides_by_component): (_, Vec<Vec<Vec<u32>>>) =
        (whole.partition().parts(), components.iter().zip(&cuts).map(in_graph).collect());

    let mut files = Files::default();
    let shown = if arguments.per_component { &sides_by_component.concat() } else { &sides };
    let part_of: Vec<u64> =
        (1..).zip(shown).flat_map(|(number, side)| std::iter::repeat_n(number, side.len())).collect();
    job.write_table(&mut files, Rows::Vertices(&shown.concat()), &["part"], &|row, _| {
        Cell::Count(part_of[row])
    })?;

    let links = whole.partition().crossing_edges(graph);
    let json = |object: &mut Object| {
        object
            .field("value", Exact(whole.value()))?
            .field("lower_bound", Exact(whole.lower_bound()))?
            .field("components", component_count)?;
        object.field("parts", List(sides.iter().map(|side| job.label_list(side))))?;
        object.field(
            "cut_edges",
            List(links.iter().map(|&edge| job.label_list(&graph.edges()[edge as usize]))),
        )?;
        let records = cuts.iter().zip(&sides_by_component).map(|(cut, sides)| {
            Record(
                ["value", "lower_bound", "parts"],
                (
                    Exact(cut.value()),
                    Exact(cut.lower_bound()),
                    List(sides.iter().map(|side| job.label_list(side))),
                ),
            )
        });
        if arguments.per_component { object.field("per_component", List(records)).map(drop) } else { Ok(()) }
    };
    job.finish(files, whole.is_exact() && cuts.iter().all(Cut::is_exact), json, |summary| {
        summary.line(
            "Cut",
            format!(
                "{k} parts, by cutting {} of total capacity {}",
                counted(links.len(), "link"),
                both_ways(whole.value())
            ),
        );
        summary.line(
            "Bound",
            if whole.value() == whole.lower_bound() {
                "this is a minimum".into()
            } else {
                format!("no such cut is below {}", at_least(whole.lower_bound()))
            },
        );
        parts::show_cut(&job, graph, whole.partition(), summary);
        let values = components.iter().zip(&cuts).map(|(part, cut)| (&part.vertices[..], cut.value()));
        parts::show_components(&job, "cut", values, arguments.per_component, summary);
    })
}
