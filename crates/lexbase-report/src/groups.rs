//! The groups that stand out. Each opens to its members and its picture.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use lexbase::Group;
use lexbase::frontend::inner_degrees;

use super::dense::COLOURS;
use super::drawing::{self, Dot};
use super::matrix::{self, Axis};
use super::{OfGraph, Page, Text};
use crate::words::{against_chance, counted, group_size, grouped};

/// With more vertices or ties than this, a drawing is a hairball.
const DRAWN_VERTICES: usize = 70;
const DRAWN_TIES: usize = 160;
const LISTED_MEMBERS: usize = 200;
const SIDE_COLOURS: [&str; 2] = [COLOURS[3], COLOURS[0]];

pub(super) fn section(page: &Page) -> String {
    let Some(of_graph) = &page.of_graph else { return String::new() };
    let groups = of_graph.groups.groups();
    let account = if groups.is_empty() {
        "Nothing stands out: no set was found with far more edges than chance would give vertices of its degrees."
    } else {
        "Each has far more edges than chance would give vertices of its degrees. The ranking is a heuristic, and the \
         counts are exact. Dense is not the same as fraudulent. Click a group to see it."
    };
    let entries: String =
        (1..).zip(groups).map(|(number, group)| entry(page, of_graph, number, group)).collect();
    format!(r#"<section id="groups"><h2>The groups that stand out</h2><p>{account}</p>{entries}</section>"#)
}

/// A group's members by side, best connected first, and the ties among them by position.
struct Inside {
    members: Vec<u32>,
    /// How many are on the first side.
    first: usize,
    degree: Vec<u32>,
    ties: Vec<[usize; 2]>,
}

impl Inside {
    fn of(OfGraph { graph, groups, .. }: &OfGraph, group: &Group) -> Self {
        let (degree, mut members) =
            (inner_degrees((*graph).into(), group.members()).0, group.members().to_vec());
        let side = |vertex: u32| groups.sides().is_some_and(|sides| sides[vertex as usize]);
        members.sort_by_key(|&vertex| (side(vertex), Reverse(degree[vertex as usize])));
        let position: HashMap<u32, usize> = members.iter().copied().zip(0..).collect();
        let is_inside = |&&[u, v]: &&[u32; 2]| u != v && degree[u as usize] > 0 && degree[v as usize] > 0;
        let tie = |&[u, v]: &[u32; 2]| [position[&u].min(position[&v]), position[&u].max(position[&v])];
        let ties: BTreeSet<_> = graph.edges().iter().filter(is_inside).map(tie).collect();
        Self {
            first: members.partition_point(|&vertex| !side(vertex)),
            members,
            degree,
            ties: Vec::from_iter(ties),
        }
    }

    fn sides(&self) -> impl Iterator<Item = &[u32]> {
        <[_; 2]>::from(self.members.split_at(self.first)).into_iter().filter(|side| !side.is_empty())
    }

    fn is_two_sided(&self) -> bool {
        self.sides().count() == 2
    }
}

fn entry(page: &Page, of_graph: &OfGraph, number: usize, group: &Group) -> String {
    let inside = Inside::of(of_graph, group);
    let titles = side_titles(page, &inside);
    let list = |(side, members): (usize, &[u32])| {
        let names =
            members.iter().take(LISTED_MEMBERS).map(|&vertex| format!("<li>{}", Text(page.label(vertex))));
        let rest = match members.len().saturating_sub(LISTED_MEMBERS) {
            0 => String::new(),
            rest => format!(
                r#"<p class="note">{} more are left out; <code>lexbase groups FILE -o groups.csv</code> lists all.</p>"#,
                grouped(rest)
            ),
        };
        format!(
            r#"<h3><span class="swatch" style="background:{}"></span>{}: {}, best connected first</h3><ul class="members">{}</ul>{rest}"#,
            SIDE_COLOURS[side],
            titles[side],
            grouped(members.len()),
            names.collect::<String>()
        )
    };
    let examples: Vec<_> = inside
        .sides()
        .flat_map(|side| &side[..side.len().min(2)])
        .map(|&vertex| page.label(vertex))
        .collect();
    format!(
        r#"<details name="group"{}><summary><b>Group {number}</b>: {} with {} <span class="note">{}, …</span></summary><div class="pair"><figure>{}</figure><div>{}</div></div></details>"#,
        if number == 1 { " open" } else { "" },
        group_size(group, of_graph.groups.sides()),
        against_chance(group, of_graph.graph),
        Text(examples.join(", ")),
        picture(page, &inside, &titles),
        inside.sides().enumerate().map(list).collect::<String>(),
    )
}

/// The sides' names, as markup: the columns' own if each side is one column.
fn side_titles(page: &Page, inside: &Inside) -> [String; 2] {
    let of_graph = page.of_graph.as_ref().filter(|_| inside.is_two_sided());
    let Some((graph, sides)) = of_graph.and_then(|of_graph| Some((of_graph.graph, of_graph.groups.sides()?)))
    else {
        return ["Members", "Members"].map(String::from);
    };
    let (columns, are_columns) =
        (page.data.columns(), graph.edges().iter().all(|&[u, _]| !sides[u as usize]));
    let title = |(column, otherwise): (&Option<String>, &str)| {
        let name =
            column.as_deref().filter(|name| are_columns && name.len() <= 40 && name.parse::<u32>().is_err());
        Text(name.unwrap_or(otherwise)).to_string()
    };
    [(&columns.source, "One side"), (&columns.target, "The other side")].map(title)
}

fn picture(page: &Page, inside: &Inside, titles: &[String; 2]) -> String {
    let Inside { members, first, degree, ties } = inside;
    if members.len() <= DRAWN_VERTICES && ties.len() <= DRAWN_TIES {
        let dot = |(at, &vertex): (usize, &u32)| {
            let name = page.label(vertex);
            let tip = format!("{name}: {} in the group", counted(degree[vertex as usize] as usize, "edge"));
            Dot { name, tip, radius: 6.0, colour: SIDE_COLOURS[usize::from(at >= *first)] }
        };
        let dots: Vec<_> = members.iter().enumerate().map(dot).collect();
        return drawing::svg("group", "The group", &dots, ties)
            + "<figcaption>The members, and the edges among them.</figcaption>";
    }
    let axis = |side: usize, count| Axis { count, title: titles[side].clone(), colour: SIDE_COLOURS[side] };
    let svg = if inside.is_two_sided() {
        let entries = ties.iter().map(|&[row, column]| [row, column - first]);
        matrix::svg([axis(0, *first), axis(1, members.len() - first)], entries)
    } else {
        matrix::svg(
            [0; 2].map(|side| axis(side, members.len())),
            ties.iter().flat_map(|&[u, v]| [[u, v], [v, u]]),
        )
    };
    let cell = if inside.sides().any(|side| side.len() > matrix::CELLS) {
        "A cell stands for several pairs, and is the stronger the more of them are joined."
    } else {
        "A filled cell is an edge."
    };
    format!("{svg}<figcaption>Rows and columns are members, in the order of the list. {cell}</figcaption>")
}
