//! The page of `lexbase report`. This crate serves the command and the Python package, and is no kept surface.
//!
//! Every part of the page is cut to a fixed size, and says what it left out.
//! All text from the user passes through `Text`, or reaches the page as JSON for `textContent`.

mod dense;
mod drawing;
mod groups;
mod matrix;
mod profile;
mod weak;
pub mod words;

use std::fmt::{self, Display, Write};

use lexbase::trees::{IdealLoads, ideal_loads};
use lexbase::{Control, Decomposition, Graph, GroupOptions, Groups, Network};
use lexbase_io::Dataset;

use crate::words::{both_ways, counted, decimal, density_unit, edge_noun, grouped};

/// Text that stays text in an element or a quoted attribute.
struct Text<T>(T);

impl<T: AsRef<str>> Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            _ => f.write_char(if character.is_control() { ' ' } else { character }),
        })
    }
}

/// The page about `data`, whose decomposition is `layers`, with `name` in its title.
///
/// # Errors
/// Only if `control` cancels.
pub fn render(
    data: &Dataset,
    name: &str,
    layers: &Decomposition,
    control: Control,
) -> lexbase::Result<String> {
    let unit =
        &density_unit(data.network(), data.network().edge_weights().is_some(), edge_noun(data.network()));
    let of_graph = match data.network() {
        Network::Graph(graph) => {
            let (groups, loads) =
                (lexbase::groups(graph, &GroupOptions::default(), control)?, ideal_loads(graph, control)?);
            Some(OfGraph { graph, groups, cuts: weak::Cuts::of(graph, &loads, control)?, loads })
        }
        _ => None,
    };
    Ok(Page { data, name, layers, unit, of_graph }.render())
}

/// What a hypergraph does not have.
struct OfGraph<'a> {
    graph: &'a Graph,
    groups: Groups,
    loads: IdealLoads,
    /// Absent without an edge.
    cuts: Option<weak::Cuts>,
}

struct Page<'a> {
    data: &'a Dataset,
    name: &'a str,
    layers: &'a Decomposition,
    unit: &'a str,
    of_graph: Option<OfGraph<'a>>,
}

impl Page<'_> {
    fn render(&self) -> String {
        let ranked = dense::ranked(self);
        format!(
            include_str!("page.html"),
            name = Text(self.name),
            style = include_str!("page.css"),
            script = include_str!("table.js"),
            headline = self.headline(),
            groups = groups::section(self),
            unit = self.unit,
            profile = profile::figure(self.layers),
            core = dense::figure(self, &ranked),
            weak = weak::section(self),
            table = dense::table(self, &ranked),
            reading = self.reading(),
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    fn headline(&self) -> String {
        let (network, densest) = (self.data.network(), self.layers.densest());
        let mut cards = vec![
            (
                "Vertices",
                grouped(network.vertex_count()),
                format!("joined by {}", counted(network.edge_count(), edge_noun(network))),
            ),
            ("Densest core", grouped(densest.members().len()), "vertices; no set is denser".into()),
            (
                "Its density",
                decimal(densest.density().to_f64()),
                format!("{}; as a fraction {}", self.unit, densest.density()),
            ),
            ("Layers", grouped(self.layers.layers().len()), "from that core to the fringe".into()),
        ];
        if let Some(OfGraph { loads, .. }) = &self.of_graph {
            let meaning = match loads.component_count() {
                0 | 1 => "independent ways to connect everything".into(),
                count => format!("it is in {} separate components", grouped(count)),
            };
            cards.push(("Strength", decimal(loads.strength().to_f64()), meaning));
            cards.push((
                "Arboricity",
                loads.arboricity().to_string(),
                format!(
                    "forests hold every edge; fractionally {}",
                    both_ways(&loads.fractional_arboricity())
                ),
            ));
        }
        if !self.layers.is_exact() {
            cards.push((
                "Weights",
                "rounded".into(),
                "so the numbers and the weakest links are not exact".into(),
            ));
        }
        cards
            .into_iter()
            .map(|(title, value, meaning)| {
                format!("<div><dt>{title}</dt><dd><b>{value}</b>{meaning}</dd></div>")
            })
            .collect()
    }

    fn reading(&self) -> String {
        let exactness = if self.layers.is_exact() {
            "Every count and density is exact, not an estimate."
        } else {
            "Weights were rounded, so the numbers are not exact."
        };
        let notices: String =
            self.data.notices().iter().map(|notice| format!("<li>{}</li>", Text(notice))).collect();
        format!("<p>Read as: {}. {exactness}</p><ul>{notices}</ul>", Text(self.data.description()))
    }

    /// A label, cut to a length that keeps the page small.
    fn label(&self, vertex: u32) -> String {
        let label = self.data.display_labels().get(vertex);
        if label.chars().nth(80).is_some() {
            label.chars().take(79).chain(['…']).collect()
        } else {
            label.into()
        }
    }
}
