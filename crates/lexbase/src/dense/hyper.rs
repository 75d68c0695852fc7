//! The exact dense decomposition of a hypergraph, by the guess, solve and mend of [`super::layers`].
//!
//! For the flows, a hyperedge of weight `w` that is free among `k` members becomes a node of size 0
//! and base `-(k-1)·w`, with a link of weight `w` to each of them. The node is level exactly when
//! the members' shares add up to `w`.

use super::divide::Divider;
use super::edges::Share;
use super::guess::as_floats;
use super::layering::{Layering, SETTLED};
use super::part::{Link, Node, Part};
use crate::amount::Amount;
use crate::weights::Units;
use crate::{Control, Hypergraph, Network, Result, parallel};

/// Each stage's margin, in edge weights, and its sweeps over the hyperedges in doubt.
const STAGES: [(f32, usize); 3] = [(f32::INFINITY, 4), (6.0, 10), (1.5, 20)];
const LAST_MARGIN: f32 = 0.25;

/// Solves the hypergraph. With `keep_held`, also returns what each pin holds, scaled by the
/// denominator of its vertex's density.
pub(super) fn solve<W: Amount>(
    hypergraph: &Hypergraph,
    keep_held: bool,
    control: Control,
) -> Result<(Layering, Vec<W>)> {
    let (pins, weights) = (hypergraph.pins(), Network::from(hypergraph).edge_units());
    let shares = Share::zeros(pins.len());
    let guess = Guess::make(hypergraph, &shares, control)?;
    let by_pin: Option<Vec<u128>> = weights.each.map(|each| {
        (0..each.len()).flat_map(|edge| hypergraph.span(edge).map(move |_| each[edge])).collect()
    });
    let divider = Divider {
        weights: Units { each: by_pin.as_deref(), ..weights },
        shares: &shares,
        keep_held,
        control,
    };
    let mut solver =
        Solver { hypergraph, divider, layering: Layering::new(hypergraph.vertex_count()), held: Vec::new() };
    let is_close = |edge, holder, pin| guess.is_close(edge, pins[holder], pins[pin], LAST_MARGIN);
    solver.solve_part(&vec![0; hypergraph.vertex_count()], is_close)?;
    for round in 0.. {
        let Some(class) = solver.layering.classes_to_mend(&solver.misplaced(), round) else { break };
        solver
            .solve_part(&class, |_, holder, pin| class[pins[pin] as usize] == class[pins[holder] as usize])?;
    }
    Ok((solver.layering, solver.held))
}

/// The pin that holds the most of a hyperedge. All that hold some are in its piece.
#[inline]
fn holder(hypergraph: &Hypergraph, shares: &[Share], edge: usize) -> usize {
    // Non-negative floats are ordered as their bits are.
    hypergraph.span(edge).max_by_key(|&pin| shares[pin].get().to_bits()).expect("no hyperedge is empty")
}

struct Solver<'a, W> {
    hypergraph: &'a Hypergraph,
    divider: Divider<'a>,
    layering: Layering,
    held: Vec<W>,
}

impl<W: Amount> Solver<'_, W> {
    /// For each hyperedge that lies on a member denser than another: that member and the sparsest.
    fn misplaced(&self) -> Vec<[u32; 2]> {
        let Self { hypergraph, divider, layering, .. } = self;
        let layer = |vertex: u32| layering.layer_of[vertex as usize];
        parallel::select(hypergraph.edge_count(), |edge| {
            let pin = holder(hypergraph, divider.shares, edge);
            let ends = [
                hypergraph.pins()[pin],
                hypergraph.members(edge).iter().copied().max_by_key(|&vertex| layer(vertex))?,
            ];
            (layer(ends[0]) < layer(ends[1]) && divider.weights.get(pin) > 0).then_some(ends)
        })
    }

    /// Solves the vertices that have a class. A hyperedge is free among the pins that hold some of it
    /// and those for which `may_take(edge, holder, pin)`.
    fn solve_part(&mut self, class: &[u32], may_take: impl Fn(usize, usize, usize) -> bool) -> Result<()> {
        let (pins, sizes) = (self.hypergraph.pins(), Network::from(self.hypergraph).vertex_units());
        let Divider { weights, shares, .. } = self.divider;
        let mut part = Part::<W>::default();
        let mut position = vec![0; class.len()];
        for vertex in (0..class.len()).filter(|&vertex| class[vertex] != SETTLED) {
            position[vertex] = part.nodes.len() as u32;
            part.nodes.push(Node { id: vertex as u32, base: W::ZERO, size: W::of(sizes.get(vertex)) });
        }
        for edge in 0..self.hypergraph.edge_count() {
            let holder = holder(self.hypergraph, shares, edge);
            if class[pins[holder] as usize] == SETTLED || weights.get(holder) == 0 {
                continue;
            }
            let (start, hub, weight) =
                (part.links.len(), part.nodes.len() as u32, W::of(weights.get(holder)));
            let free = self
                .hypergraph
                .span(edge)
                .filter(|&pin| shares[pin].get() > 0.0 || may_take(edge, holder, pin));
            part.links.extend(free.map(|pin| Link {
                ends: [position[pins[pin] as usize], hub],
                id: pin as u32,
                share: shares[pin].get(),
            }));
            match part.links.len() - start {
                1 => {
                    part.links.pop();
                    shares[holder].set(1.0);
                    part.nodes[position[pins[holder] as usize] as usize].base += weight;
                }
                count => part.nodes.push(Node {
                    id: u32::MAX,
                    base: -weight * W::of(count as u128 - 1),
                    size: W::ZERO,
                }),
            }
        }
        let found = self.divider.solve(part)?;
        self.layering.update(found.iter().flat_map(|pieces| pieces.iter()));
        if self.divider.keep_held {
            self.held.resize(pins.len(), W::ZERO);
            for (pin, &vertex) in
                pins.iter().enumerate().filter(|&(_, &vertex)| class[vertex as usize] != SETTLED)
            {
                let whole = W::of(weights.get(pin)) * W::of(self.layering.scale_of(vertex as usize));
                self.held[pin] = if shares[pin].get() == 1.0 { whole } else { W::ZERO };
            }
            found.iter().for_each(|pieces| pieces.copy_held(&mut self.held));
        }
        Ok(())
    }
}

/// Approximate densities, as in [`super::guess`].
struct Guess<'a> {
    hypergraph: &'a Hypergraph,
    shares: &'a [Share],
    density: Vec<f32>,
    weight: Vec<f32>,
    lightness: Vec<f32>,
}

impl<'a> Guess<'a> {
    fn make(hypergraph: &'a Hypergraph, shares: &'a [Share], control: Control) -> Result<Self> {
        let (network, pins) = (Network::from(hypergraph), hypergraph.pins());
        let weight = as_floats(network.edge_units(), network.edge_count());
        let lightness: Vec<_> =
            as_floats(network.vertex_units(), network.vertex_count()).into_iter().map(f32::recip).collect();
        let mut degree = vec![0u32; lightness.len()];
        pins.iter().for_each(|&vertex| degree[vertex as usize] += 1);
        let mut density = vec![0.0; lightness.len()];
        for (edge, weight) in weight.iter().enumerate() {
            let pin = hypergraph
                .span(edge)
                .min_by_key(|&pin| degree[pins[pin] as usize])
                .expect("no hyperedge is empty");
            shares[pin].set(1.0);
            density[pins[pin] as usize] += weight * lightness[pins[pin] as usize];
        }
        let mut guess = Self { hypergraph, shares, density, weight, lightness };
        for (margin, sweeps) in STAGES {
            let in_doubt = parallel::select(network.edge_count(), |edge| {
                let holder = holder(hypergraph, shares, edge);
                let mut others = hypergraph.span(edge).filter(|&pin| pin != holder);
                others
                    .any(|pin| {
                        shares[pin].get() > 0.0 || guess.is_close(edge, pins[holder], pins[pin], margin)
                    })
                    .then_some(edge as u32)
            });
            for _ in 0..sweeps {
                control.report("guessing layers", 0, None)?;
                in_doubt.iter().for_each(|&edge| guess.level(edge as usize));
            }
        }
        Ok(guess)
    }

    /// Whether `other` is at most `margin` times the hyperedge's weight above `holder`.
    #[inline]
    fn is_close(&self, edge: usize, holder: u32, other: u32, margin: f32) -> bool {
        let [holder, other] = [holder as usize, other as usize];
        self.density[other] - self.density[holder]
            <= 0.5 * margin * self.weight[edge] * (self.lightness[holder] + self.lightness[other])
    }

    /// Moves weight from the densest member that holds some to the sparsest member.
    #[inline]
    fn level(&mut self, edge: usize) {
        let pins = self.hypergraph.pins();
        let (mut highest, mut lowest) = (0, u64::MAX);
        for pin in self.hypergraph.span(edge) {
            let key = u64::from(self.density[pins[pin] as usize].abs().to_bits()) << 32 | pin as u64;
            highest = highest.max(key * u64::from(self.shares[pin].get() > 0.0));
            lowest = lowest.min(key);
        }
        let [from, to] = [highest as u32 as usize, lowest as u32 as usize];
        let ([u, v], weight) = ([pins[from] as usize, pins[to] as usize], self.weight[edge]);
        let step =
            1.4 * (self.density[u] - self.density[v]) / (weight * (self.lightness[u] + self.lightness[v]));
        let moved = step.max(0.0).min(self.shares[from].get());
        self.shares[from].set(self.shares[from].get() - moved);
        self.shares[to].set((self.shares[to].get() + moved).min(1.0));
        self.density[u] -= moved * weight * self.lightness[u];
        self.density[v] += moved * weight * self.lightness[v];
    }
}
