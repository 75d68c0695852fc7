//! What chance would put inside a set, and the climb from a seed to the set that defies it most.
//!
//! Chance is the configuration model: an edge joins two vertices in proportion to their degrees, and in a
//! two-sided graph only across the sides. A *ring* adds edges evenly among its members.

use crate::Graph;
use crate::graphs::Adjacency;

/// A climb that has not settled after this many rounds is drifting.
const ROUNDS: usize = 12;
/// In the first rounds a member must also beat chance by this part of the factor by which the set does. That
/// keeps a ring from drifting into a looser community that shares its seed.
const STRICT: (usize, f64) = (2, 0.6);
/// A member has at least this part of the usual member's extra ties.
const LEAST_TIES: f64 = 0.2;

/// The graph, with every edge counting from 0 to 1.
pub(super) struct Chance<'a> {
    neighbours: Adjacency<(u32, f32)>,
    pub(super) degree: Vec<f64>,
    /// Each vertex's side. In a one-sided graph all are on the first.
    sides: Option<&'a [bool]>,
    /// The vertices of each side.
    counts: [usize; 2],
    /// The degrees of one side, added up.
    volume: f64,
}

/// A set's edges against chance.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) inside: f64,
    pub(super) expected: f64,
    /// The log-likelihood ratio. Chance keeps as many edges inside with odds of about e to minus this.
    pub(super) evidence: f64,
    sizes: [usize; 2],
    /// Minus the logarithm of the odds that picks by degree give the members in one order.
    rarity: f64,
}

/// Room to count in, which is all zero between uses.
pub(super) struct Scratch {
    ties: Vec<f32>,
    is_member: Vec<bool>,
    touched: Vec<u32>,
}

impl Scratch {
    pub(super) fn new(count: usize) -> Self {
        Self { ties: vec![0.0; count], is_member: vec![false; count], touched: Vec::new() }
    }
}

impl<'a> Chance<'a> {
    pub(super) fn new(graph: &Graph, worth: impl Fn(usize) -> f32, sides: Option<&'a [bool]>) -> Self {
        let count = graph.vertex_count();
        let neighbours =
            Adjacency::of_edges(count, graph.edges().iter().copied(), |edge, head| (head, worth(edge)));
        let degree = |vertex| neighbours.row(vertex).iter().map(|&(_, worth)| f64::from(worth)).sum();
        let degree: Vec<f64> = (0..count).map(degree).collect();
        let volume = degree.iter().sum::<f64>() / if sides.is_some() { 2.0 } else { 1.0 };
        let second = sides.map_or(0, |sides| sides.iter().filter(|&&side| side).count());
        Self { neighbours, degree, sides, counts: [count - second, second], volume }
    }

    fn side(&self, vertex: u32) -> usize {
        self.sides.map_or(0, |sides| usize::from(sides[vertex as usize]))
    }

    /// The evidence beyond what it takes to pick so many vertices. A set that has any is unlikely to be
    /// matched by any set of a random graph. They may be picked evenly or by degree, whichever is likelier.
    pub(super) fn surplus(&self, tally: &Tally) -> f64 {
        let choices = |side: usize| match tally.sizes[side] as f64 {
            0.0 => 0.0,
            size => size * (1.0 + (self.counts[side] as f64 / size).ln()),
        };
        let orders: f64 = tally.sizes.iter().flat_map(|&size| 1..=size).map(|at| (at as f64).ln()).sum();
        tally.evidence - (choices(0) + choices(1)).min(tally.rarity - orders)
    }

    /// How many arcs a pass over the members' edges reads.
    pub(super) fn cost(&self, members: &[u32]) -> usize {
        members.iter().map(|&vertex| self.neighbours.row(vertex as usize).len()).sum()
    }

    pub(super) fn tally(&self, members: &[u32], scratch: &mut Scratch) -> Tally {
        let (mut tally, mut volumes, mut squares) = (Tally::default(), [0.0; 2], 0.0);
        for &vertex in members {
            let ties = self.neighbours.row(vertex as usize).iter();
            tally.inside += ties
                .map(|&(other, worth)| f64::from(worth) * f64::from(scratch.is_member[other as usize]))
                .sum::<f64>();
            scratch.is_member[vertex as usize] = true;
            tally.sizes[self.side(vertex)] += 1;
            volumes[self.side(vertex)] += self.degree[vertex as usize];
            squares += self.degree[vertex as usize].powi(2);
            tally.rarity += (self.volume / self.degree[vertex as usize]).ln();
        }
        for &vertex in members {
            scratch.is_member[vertex as usize] = false;
        }
        let whole = self.volume.max(f64::MIN_POSITIVE);
        // In a one-sided graph, count each edge in both directions, and halve the result.
        let ([rows, columns], copies, pairs) = match self.sides {
            Some(_) => (volumes, 1.0, volumes[0] * volumes[1]),
            None => ([volumes[0]; 2], 2.0, volumes[0].powi(2) - squares),
        };
        let inside = copies * tally.inside;
        let cells = [
            (inside, rows * columns),
            (rows - inside, rows * (whole - columns)),
            (columns - inside, (whole - rows) * columns),
            (whole - rows - columns + inside, (whole - rows) * (whole - columns)),
        ];
        let terms = cells.into_iter().filter(|&(seen, product)| seen > 0.0 && product > 0.0);
        let evidence =
            terms.map(|(seen, product)| seen * (seen * whole / product).ln()).sum::<f64>() / copies;
        let expected = pairs / whole / copies;
        Tally { expected, evidence: if tally.inside > expected { evidence } else { 0.0 }, ..tally }
    }

    /// How many ties outsiders have to the set beyond one each and what chance explains. A ring ends sharply
    /// and has few; a community fades into its surroundings.
    pub(super) fn fringe(&self, members: &[u32], scratch: &mut Scratch) -> f64 {
        self.count_ties(members, scratch);
        let mut volumes = [0.0; 2];
        for &member in members {
            scratch.ties[member as usize] = 0.0;
            volumes[self.side(member)] += self.degree[member as usize];
        }
        if self.sides.is_some() {
            volumes.reverse();
        }
        let Scratch { ties, touched, .. } = scratch;
        let beyond = |vertex: u32| {
            let own = f64::from(std::mem::take(&mut ties[vertex as usize]));
            let expected = volumes[self.side(vertex)] * self.degree[vertex as usize] / self.volume;
            (own - 1.0 - expected - 2.0 * expected.sqrt()).max(0.0)
        };
        touched.drain(..).map(beyond).sum()
    }

    /// Chooses each side anew from the other, until nothing changes or `budget` arcs are read. Returns the
    /// members, ascending, and the arcs read.
    pub(super) fn climb(&self, seed: &[u32], budget: usize, scratch: &mut Scratch) -> (Vec<u32>, usize) {
        let on_side = |side| seed.iter().copied().filter(|&vertex| self.side(vertex) == side).collect();
        let (mut sides, mut spent): ([Vec<u32>; 2], _) = ([0, 1].map(on_side), 0);
        let turns: &[[usize; 2]] = if self.sides.is_some() { &[[0, 1], [1, 0]] } else { &[[0, 0]] };
        for round in 0..ROUNDS {
            let (is_strict, mut changes) = (round < STRICT.0, 0);
            for &[side, other] in turns {
                spent += self.cost(&sides[other]);
                let next = self.likely_members(&sides[side], &sides[other], is_strict, scratch);
                let stayed = next.iter().filter(|vertex| sides[side].binary_search(vertex).is_ok()).count();
                changes += next.len() + sides[side].len() - 2 * stayed;
                sides[side] = next;
            }
            if !is_strict && (100 * changes <= sides[0].len() + sides[1].len() || spent > budget) {
                break;
            }
        }
        let mut members = sides.concat();
        members.sort_unstable();
        (members, spent)
    }

    /// Lists the neighbours of `set` as touched, each with its ties to it.
    fn count_ties(&self, set: &[u32], Scratch { ties, touched, .. }: &mut Scratch) {
        for &member in set {
            for &(vertex, worth) in self.neighbours.row(member as usize) {
                if ties[vertex as usize] == 0.0 && worth > 0.0 {
                    touched.push(vertex);
                }
                ties[vertex as usize] += worth;
            }
        }
    }

    /// The vertices whose ties to `partners` are likelier for a member of a ring than by chance. The ring
    /// gives each as many more as the present `members` have on average.
    fn likely_members(
        &self,
        members: &[u32],
        partners: &[u32],
        is_strict: bool,
        scratch: &mut Scratch,
    ) -> Vec<u32> {
        let Some(&first) = members.first() else { return Vec::new() };
        self.count_ties(partners, scratch);
        let Scratch { ties, touched, .. } = scratch;
        let degrees = |set: &[u32]| set.iter().map(|&vertex| self.degree[vertex as usize]).sum::<f64>();
        let inside: f64 = members.iter().map(|&vertex| f64::from(ties[vertex as usize])).sum();
        // The chance that an edge ends at a partner.
        let share = degrees(partners) / self.volume;
        let (size, by_chance) = (members.len() as f64, share * degrees(members));
        let extra = ((inside - by_chance) / size).max(0.0);
        let needed = extra + (self.counts[self.side(first)] as f64 / size).ln();
        let factor = if is_strict { STRICT.1 * inside / by_chance } else { 0.0 };
        let is_likely = |&vertex: &u32| {
            let own = f64::from(std::mem::take(&mut ties[vertex as usize]));
            if own <= LEAST_TIES * extra {
                return false;
            }
            let expected = share * self.degree[vertex as usize];
            own > factor * expected && own * (extra / expected).ln_1p() > needed
        };
        let mut likely: Vec<_> = touched.drain(..).filter(is_likely).collect();
        likely.sort_unstable();
        likely
    }
}
