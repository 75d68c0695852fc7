//! Fills `k` forests with as many edges as possible, where each edge has a number of copies.
//!
//! Large numbers are handled by scaling. Each phase doubles every forest and every count, and adds
//! the next binary digit. Equal forests stay one weighted forest until one of them must change, so the
//! number of distinct forests grows with the number of digits, not with `k`.
//!
//! A search for an exchange takes time for every forest that it looks at, but a few forests nearly always
//! hold one. So only a few are *active*. When a search fails, all of those span the set that it reached,
//! and a resting forest that does not is woken. If there is none, no edge fits in that set.

use super::exchange::{Forest, Search};
use super::packing::Used;
use crate::graphs::UnionFind;
use crate::{Control, Result};

/// Up to about this many forests are built one by one, without scaling.
const PLAIN_FORESTS: u128 = 64;
/// Up to this many stay active from one edge to the next.
const ACTIVE_FORESTS: usize = 8;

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
        resting: Vec::new(),
        next_resting: 0,
        active: Vec::new(),
        search: Search::new(vertex_count),
        room: 0,
    };
    let mut placed = vec![0; edges.len()];
    let mut used = 0;
    for shift in (0..=phases).rev() {
        for copies in state.resting.iter_mut().map(|resting| &mut resting.uses).chain(&mut placed) {
            *copies *= 2;
        }
        let fresh = (k >> shift) - 2 * used;
        used = k >> shift;
        state.active = vec![Forest::new(vertex_count); fresh as usize];
        state.room = 2 * state.room + fresh * (vertex_count as u128).saturating_sub(1);
        state.deal(&mut placed, shift);
        state.exchange(&mut placed, shift)?;
        state.rest_all_but(0);
    }
    let in_graph = |Resting { uses, forest }| Used {
        uses,
        edges: forest.edges().map(|at| edges[at as usize].edge).collect(),
    };
    Ok(state.resting.into_iter().map(in_graph).collect())
}

struct Resting {
    uses: u128,
    forest: Forest,
}

struct State<'a> {
    vertex_count: usize,
    edges: &'a [Bundle],
    control: Control<'a>,
    resting: Vec<Resting>,
    /// Where the last look through them ended.
    next_resting: usize,
    active: Vec<Forest>,
    search: Search,
    /// How many more edges would make every forest a spanning tree.
    room: u128,
}

impl State<'_> {
    /// Each vertex deals its own edges to different forests, which closes few cycles. Then every edge that
    /// is left goes wherever it fits at once. An edge has `copies >> shift` in this phase.
    fn deal(&mut self, placed: &mut [u128], shift: u32) {
        let (mut turn, count) = (vec![0; self.vertex_count], self.active.len());
        for is_dealing in [true, false] {
            for (edge, &Bundle { ends: [u, v], copies, .. }) in self.edges.iter().enumerate() {
                let turn = &mut turn[u as usize];
                for _ in 0..if is_dealing { count - *turn } else { count } {
                    if placed[edge] == copies >> shift {
                        break;
                    }
                    let forest = &mut self.active[(u as usize + *turn) % count];
                    *turn += 1;
                    if !forest.connects(u, v) {
                        forest.add(edge as u32, [u, v]);
                        (placed[edge], self.room) = (placed[edge] + 1, self.room - 1);
                    }
                }
            }
        }
    }

    /// Places as many of the other copies as possible.
    fn exchange(&mut self, placed: &mut [u128], shift: u32) -> Result<()> {
        // Sets that every forest spans: no further edge fits inside one.
        let mut full = UnionFind::new(self.vertex_count);
        self.rest_all_but(ACTIVE_FORESTS);
        for (edge, &Bundle { ends: ends @ [u, v], copies, .. }) in self.edges.iter().enumerate() {
            while placed[edge] < copies >> shift && self.room > 0 && full.find(u) != full.find(v) {
                self.control.report("packing forests", edge, Some(self.edges.len()))?;
                if self.search.insert(&mut self.active, edge as u32, ends) {
                    (placed[edge], self.room) = (placed[edge] + 1, self.room - 1);
                    self.rest_all_but(ACTIVE_FORESTS);
                } else if !self.wake_one_with_room() {
                    for vertex in self.search.reached() {
                        full.union(u, vertex);
                    }
                }
            }
        }
        Ok(())
    }

    /// Keeps the forests that have the fewest edges active.
    fn rest_all_but(&mut self, count: usize) {
        if self.active.len() > count {
            self.active.sort_by_key(Forest::edge_count);
            self.resting.extend(self.active.drain(count..).map(|forest| Resting { uses: 1, forest }));
        }
    }

    /// Wakes a forest that does not span the set that the last search reached.
    fn wake_one_with_room(&mut self) -> bool {
        let count = self.resting.len();
        let mut places = (0..count).map(|step| (self.next_resting + step) % count);
        let Some(at) = places.find(|&at| !self.search.is_spanned_by(&self.resting[at].forest)) else {
            return false;
        };
        self.next_resting = at;
        self.resting[at].uses -= 1;
        self.active.push(match self.resting[at].uses {
            0 => self.resting.swap_remove(at).forest,
            _ => self.resting[at].forest.clone(),
        });
        true
    }
}
