//! Draws a small graph as SVG, laid out by springs (Fruchterman and Reingold).

use std::fmt::Write;

use super::Text;

pub(super) const WIDTH: f64 = 570.0;
pub(super) const HEIGHT: f64 = 380.0;
const MARGIN: [f64; 2] = [46.0, 32.0];
const ROUNDS: u32 = 300;

pub(super) struct Dot {
    pub(super) name: String,
    /// Shown when the pointer rests on it.
    pub(super) tip: String,
    pub(super) radius: f64,
    pub(super) colour: &'static str,
}

/// Earlier dots get their names written first, where there is room.
pub(super) fn svg(class: &str, title: &str, dots: &[Dot], ties: &[[usize; 2]]) -> String {
    let places = lay_out(dots.len(), ties);
    let opacity =
        (9.0 / (ties.len() as f64 + 1.0).sqrt()).min(0.8) * if ties.len() > 200 { 0.6 } else { 1.0 };
    let mut svg = format!(
        r#"<svg class="{class}" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}"><path class="ties" stroke-opacity="{opacity:.2}" d=""#
    );
    for [[x, y], [to_x, to_y]] in ties.iter().map(|ends| ends.map(|end| places[end])) {
        _ = write!(svg, "M{x:.0} {y:.0}L{to_x:.0} {to_y:.0}");
    }
    svg.push_str(r#""/>"#);
    for (Dot { tip, radius, colour, .. }, [x, y]) in dots.iter().zip(&places) {
        _ = write!(
            svg,
            r#"<circle cx="{x:.0}" cy="{y:.0}" r="{radius:.1}" fill="{colour}"><title>{}</title></circle>"#,
            Text(tip)
        );
    }
    svg.push_str(r#"<g class="names">"#);
    let mut taken: Vec<[f64; 3]> = Vec::new();
    for (dot, &[x, y]) in dots.iter().zip(&places) {
        let name: String = if dot.name.chars().nth(16).is_some() {
            dot.name.chars().take(15).chain(['…']).collect()
        } else {
            dot.name.clone()
        };
        let (y, half) = (y - dot.radius - 3.0, 3.4 * name.chars().count() as f64 + 3.0);
        if taken.len() < 40
            && taken.iter().all(|other| (other[0] - x).abs() > other[2] + half || (other[1] - y).abs() > 15.0)
        {
            taken.push([x, y, half]);
            _ = write!(svg, r#"<text x="{x:.0}" y="{y:.0}">{}</text>"#, Text(name));
        }
    }
    svg + "</g></svg>"
}

/// Places within the picture. The start is a fixed spiral, so a file always gives the same page.
fn lay_out(count: usize, ties: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let spiral = |at: usize| {
        [(2.4 * at as f64).cos(), (2.4 * at as f64).sin()].map(|part| part * (at as f64 + 0.5).sqrt())
    };
    let mut places: Vec<_> = (0..count).map(spiral).collect();
    // Springs are weaker in a denser graph, which would otherwise shrink to a point.
    let pull = (count as f64 / ties.len().max(1) as f64).min(1.0);
    for round in 0..ROUNDS {
        let mut forces: Vec<_> = places.iter().map(|place| [-0.3 * place[0], -0.5 * place[1]]).collect();
        let mut act = |a: usize, b: usize, strength: &dyn Fn(f64) -> f64| {
            let apart = [0, 1].map(|axis| places[a][axis] - places[b][axis]);
            let strength = strength(apart[0].hypot(apart[1]).max(0.01));
            for axis in 0..2 {
                forces[a][axis] += apart[axis] * strength;
                forces[b][axis] -= apart[axis] * strength;
            }
        };
        for a in 0..count {
            for b in 0..a {
                act(a, b, &|distance| distance.powi(-2));
            }
        }
        for &[a, b] in ties {
            act(a, b, &|distance| -pull * distance.min(4.0));
        }
        let heat = 0.02 + f64::from(ROUNDS - round) / f64::from(ROUNDS);
        for (place, force) in places.iter_mut().zip(forces) {
            let step = (heat / force[0].hypot(force[1])).min(0.1);
            *place = [place[0] + force[0] * step, place[1] + force[1] * step];
        }
    }
    for (axis, size) in [WIDTH, HEIGHT].into_iter().enumerate() {
        let (least, most) = places.iter().fold((f64::MAX, f64::MIN), |(least, most), place| {
            (least.min(place[axis]), most.max(place[axis]))
        });
        let scale = (size - 2.0 * MARGIN[axis]) / (most - least).max(2.0);
        for place in &mut places {
            place[axis] = size / 2.0 + (place[axis] - (least + most) / 2.0) * scale;
        }
    }
    places
}
