//! The drawing and the list of the weakest links.

use std::cmp::Reverse;

use super::drawing::{Dot, svg};
use super::{Page, Text};
use crate::words::{both_ways, counted, grouped};
use lexbase::frontend::links_by_effect;

const DRAWN_PARTS: usize = 40;
const DRAWN_LINKS: usize = 300;
const LISTED_LINKS: usize = 100;

pub(super) fn section(page: &Page) -> String {
    let Some((graph, loads, weakest)) =
        page.loads.and_then(|(graph, loads)| Some((graph, loads, loads.layers().first()?)))
    else {
        return r#"<p class="note">Weakest links are left out: they need a graph with edges.</p>"#.into();
    };
    let partition = loads.partition(1);
    let (parts, links) = (partition.parts(), links_by_effect(graph, &partition));
    let part_of = |vertex: u32| partition.part_of()[vertex as usize] as usize;

    // Parts are drawn as the links reach them, largest first.
    let mut drawn: Vec<usize> = Vec::new();
    for ends in links.iter().map(|ends| ends.map(part_of)) {
        let new = ends.into_iter().filter(|part| !drawn.contains(part)).collect::<Vec<_>>();
        if drawn.len() + new.len() > DRAWN_PARTS {
            break;
        }
        drawn.extend(new);
    }
    drawn.sort_by_key(|&part| Reverse(parts[part].len()));
    let position = |vertex: u32| drawn.iter().position(|&part| part == part_of(vertex));
    let ties: Vec<_> =
        links.iter().filter_map(|&[u, v]| Some([position(u)?, position(v)?])).take(DRAWN_LINKS).collect();
    let dot = |&part: &usize| {
        let (members, first) = (&parts[part], page.label(parts[part][0]));
        let name = if members.len() == 1 { first.clone() } else { counted(members.len(), "vertex") };
        let tip = if members.len() == 1 {
            first
        } else {
            format!("{first} and {} more", grouped(members.len() - 1))
        };
        Dot {
            name,
            tip,
            radius: 5.0 + 15.0 * (members.len() as f64 / parts[drawn[0]].len() as f64).powf(0.3),
            colour: "#0072b2",
        }
    };
    let row = |&[u, v]: &[u32; 2]| {
        let sizes = [u, v].map(|end| grouped(parts[part_of(end)].len()));
        format!("<tr><td>{} — {}<td>{}<td>{}", Text(page.label(u)), Text(page.label(v)), sizes[0], sizes[1])
    };
    let share = |shown: usize, verb: &str| match links.len() - shown {
        0 => format!("Every such link is {verb}."),
        rest => format!("The {shown} that separate the most are {verb}; {} are left out.", grouped(rest)),
    };
    format!(
        r#"<section><h2>The weakest links</h2>
<p>{}Cutting {} would make {}, at a cost of {} for each. No way to split the network costs less for each part.
Below, a dot is a part that would stay together, and a line is a weak link.</p>
<div class="pair"><figure>{}<figcaption>{}</figcaption></figure>
<div><div class="scroll" style="max-height:380px"><table><thead><tr><th>Link<th>Vertices in one part<th>In the other</thead><tbody>{}</tbody></table></div>
<p class="note">{} <code>lexbase loads FILE -o loads.csv</code> rates every link.</p></div></div></section>"#,
        if loads.component_count() > 1 {
            format!("The network is in {} components already. ", grouped(loads.component_count()))
        } else {
            String::new()
        },
        counted(links.len(), "link"),
        counted(weakest.rank(), "more part"),
        both_ways(weakest.strength()),
        svg("weak", "The weakest links", &drawn.iter().map(dot).collect::<Vec<_>>(), &ties),
        share(ties.len(), "drawn"),
        links.iter().take(LISTED_LINKS).map(row).collect::<String>(),
        share(links.len().min(LISTED_LINKS), "listed"),
    )
}
