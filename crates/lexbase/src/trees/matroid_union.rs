//! Fills `k` forests with as many edges as possible, where each edge has a number of copies.
//!
//! Large numbers are handled by scaling. Each phase doubles every forest and every count, and adds
//! the next binary digit. The doubles stay *frozen* as one weighted forest, and one is thawed only
//! when it has room that an edge needs. The number of distinct forests then grows with the number of
//! digits, not with `k`.

use super::exchange::{Forest, Search};
use super::packing::Used;
use crate::graphs::UnionFind;
use crate::{Control, Result};

/// Up to about this many forests are built one by one, without scaling.
const PLAIN_FORESTS: u128 = 64;

/// The parallel copies of an edge.
#[derive(Clone, Copy)]
pub(super) struct Bundle {
    /// Its number in the graph.
    pub(super) edge: u32,
    pub(super) ends: [u32; 2],
    pub(super) copies: u128,
}

/// Forests that are used `k` times in all. Edges early in the list are placed first.
pub(super) fn fill(vertex_count: usize, edges: &[Bundle], k: u128, control: Control) -> Result<Vec<Used>> {
    let Some(most_copies) = edges.iter().map(|bundle| bundle.copies.max(1)).max() else {
        return Ok(Vec::new());
    };
    let phases = (k / PLAIN_FORESTS).max(1).ilog2().min(most_copies.ilog2());
    let mut state = State {
        vertex_count,
        edges,
        control,
        frozen: Vec::new(),
        thawed: Vec::new(),
        search: Search::new(vertex_count),
        room: 0,
    };
    let mut placed = vec![0; edges.len()];
    let mut used = 0;
    for shift in (0..=phases).rev() {
        for (uses, _) in &mut state.frozen {
            *uses *= 2;
        }
        for placed in &mut placed {
            *placed *= 2;
        }
        let fresh = (k >> shift) - 2 * used;
        used = k >> shift;
        state.thawed = vec![Forest::new(vertex_count); fresh as usize];
        state.room = 2 * state.room + fresh * (vertex_count as u128).saturating_sub(1);
        state.phase(&mut placed, shift)?;
        state.frozen.extend(state.thawed.drain(..).map(|forest| (1, forest)));
    }
    Ok(state
        .frozen
        .into_iter()
        .filter(|&(uses, _)| uses > 0)
        .map(|(uses, forest)| Used {
            uses,
            edges: forest.edges().map(|at| edges[at as usize].edge).collect(),
        })
        .collect())
}

struct State<'a> {
    vertex_count: usize,
    edges: &'a [Bundle],
    control: Control<'a>,
    frozen: Vec<(u128, Forest)>,
    thawed: Vec<Forest>,
    search: Search,
    /// How many more edges would make every forest a spanning tree.
    room: u128,
}

impl State<'_> {
    /// Places as many as possible of each edge's `copies >> shift`.
    fn phase(&mut self, placed: &mut [u128], shift: u32) -> Result<()> {
        // Each vertex deals its own edges to different forests, which closes few cycles.
        // Then every edge that is left goes wherever it fits at once.
        let (mut turn, count) = (vec![0; self.vertex_count], self.thawed.len());
        for is_dealing in [true, false] {
            for (edge, &Bundle { ends: [u, v], copies, .. }) in self.edges.iter().enumerate() {
                let turn = &mut turn[u as usize];
                for _ in 0..if is_dealing { count - *turn } else { count } {
                    if placed[edge] == copies >> shift {
                        break;
                    }
                    let forest = &mut self.thawed[(u as usize + *turn) % count];
                    *turn += 1;
                    if !forest.connects(u, v) {
                        forest.add(edge as u32, [u, v]);
                        (placed[edge], self.room) = (placed[edge] + 1, self.room - 1);
                    }
                }
            }
        }
        // Sets that every forest spans: no further edge fits inside one.
        let mut full = UnionFind::new(self.vertex_count);
        for (edge, &Bundle { ends: ends @ [u, v], copies, .. }) in self.edges.iter().enumerate() {
            while placed[edge] < copies >> shift && self.room > 0 && full.find(u) != full.find(v) {
                self.control.report("packing forests", edge, Some(self.edges.len()))?;
                if self.search.insert(&mut self.thawed, edge as u32, ends) {
                    (placed[edge], self.room) = (placed[edge] + 1, self.room - 1);
                } else if !self.thaw_one_with_room() {
                    for vertex in self.search.reached() {
                        full.union(u, vertex);
                    }
                }
            }
        }
        Ok(())
    }

    /// Thaws a forest that does not span the set that the last search reached.
    fn thaw_one_with_room(&mut self) -> bool {
        let has_room = |(uses, forest): &&mut (u128, Forest)| *uses > 0 && !self.search.is_spanned_by(forest);
        let Some((uses, forest)) = self.frozen.iter_mut().rev().find(has_room) else { return false };
        *uses -= 1;
        self.thawed.push(forest.clone());
        true
    }
}
