//! Takes a graph apart vertex by vertex, and asks of each whether it can send some amount to spare room.
//!
//! Each end of a link holds a part of it, which it can pass to the other end. When a vertex is removed, what its
//! neighbours hold of their links to it becomes room. As in Hao and Orlin's algorithm, flows are not undone, so
//! the room follows the removals. The next vertex is one with much room beside the last, and its flow is
//! usually short.
//!
//! A flow is Dinic's algorithm, but each search delivers to room as it meets it, and stops once it has enough.

use crate::graphs::Adjacency;
use crate::numbers::Amount;
use crate::runtime::parallel::prefetch;

/// The vertices beside removed ones are ranked by their room, up to the usual amount.
const RANKS: usize = 8;
/// A search of up to so many vertices is no cause for concern.
const SHORT: usize = 500;
/// The last search of a vertex that is removed.
const REMOVED: u32 = u32::MAX;
/// The depth of a vertex that the source no longer reaches along rising depths.
const STRANDED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Arc<W> {
    head: u32,
    reverse: u32,
    held: W,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The last search that reached the vertex.
    search: u32,
    depth: u32,
    /// Its arc toward the source.
    back: u32,
    /// No arc before this one can replace that.
    untried: u32,
}

#[derive(Default)]
pub(super) struct Sweep<W> {
    /// How much each vertex can take in.
    pub(super) spare: Vec<W>,
    /// A vertex is removed untried once links of this much weight are gone from it.
    pub(super) margin: Vec<W>,
    arcs: Adjacency<Arc<W>>,
    /// What every link weighs, if that is the same.
    weight: Option<W>,
    marks: Vec<Mark>,
    search: u32,
    queue: Vec<u32>,
    path: Vec<u32>,
    /// The vertices whose margin is used up, and the others beside removed ones, newest last.
    free: Vec<u32>,
    border: [Vec<u32>; RANKS],
    /// The rank of one unit of room.
    unit_rank: f64,
    /// Every vertex before this one is removed.
    first_left: u32,
    /// How far searches have gone beyond [`SHORT`] since a vertex was last picked at random, and how many were.
    work: usize,
    jumps: usize,
}

impl<W: Amount> Sweep<W> {
    /// Starts again with these links, each with what its ends hold. Room and margins are for the caller to set.
    /// A trial will send about the `usual` amount.
    pub(super) fn reset(
        &mut self,
        count: usize,
        links: impl Iterator<Item = ([u32; 2], [W; 2])> + Clone,
        usual: W,
    ) {
        let mut arcs = std::mem::take(&mut self.arcs);
        arcs.clear(count);
        let weight = links.clone().next().map(|(_, held)| held[0] + held[1]);
        let mut is_same = true;
        for (ends, held) in links.clone() {
            is_same &= Some(held[0] + held[1]) == weight;
            arcs.count(ends[0]);
            arcs.count(ends[1]);
        }
        arcs.make_room();
        for ([u, v], held) in links {
            let forth = arcs.push(u, Arc { head: v, reverse: arcs.next_place(v), held: held[0] });
            arcs.push(v, Arc { head: u, reverse: forth, held: held[1] });
        }
        (self.arcs, self.weight) = (arcs, weight.filter(|_| is_same));
        self.marks.clear();
        self.marks.resize(count, Mark::default());
        self.free.clear();
        self.border.iter_mut().for_each(Vec::clear);
        self.unit_rank = RANKS as f64 / usual.to_f64();
        (self.search, self.first_left, self.work, self.jumps) = (0, 0, 0, 0);
    }

    /// Removes the vertices whose margin is not positive from the start.
    pub(super) fn drop_marginal(&mut self) {
        self.free.extend((0..self.marks.len() as u32).filter(|&node| self.margin[node as usize] <= W::ZERO));
    }

    /// Makes this the next vertex to try.
    pub(super) fn begin_at(&mut self, node: u32) {
        self.border[RANKS - 1].push(node);
    }

    /// The next vertex that needs a trial, after which the caller must remove it.
    pub(super) fn next(&mut self) -> Option<u32> {
        while let Some(node) = self.free.pop() {
            self.remove(node);
        }
        let (count, is_left) = (self.marks.len(), |node: &u32| self.marks[*node as usize].search != REMOVED);
        // Among `k` random holes, a flow meets one within about `count / k` vertices. That bounds the long ones.
        if self.work > 32 * count / (self.jumps + 1) {
            (self.work, self.jumps) = (0, self.jumps + 1);
            let node = fastrand::Rng::with_seed(self.jumps as u64).u32(..count as u32);
            if is_left(&node) {
                return Some(node);
            }
        }
        let roomiest = |rank: &mut Vec<u32>| std::iter::from_fn(|| rank.pop()).find(is_left);
        self.border.iter_mut().rev().find_map(roomiest).or_else(|| {
            self.first_left = (self.first_left..count as u32).find(is_left)?;
            Some(self.first_left)
        })
    }

    pub(super) fn remove(&mut self, node: u32) {
        if std::mem::replace(&mut self.marks[node as usize].search, REMOVED) == REMOVED {
            return;
        }
        self.margin[node as usize] = W::ZERO;
        for arc in self.arcs.row(node as usize) {
            let head = arc.head as usize;
            let before = self.margin[head];
            // It is removed, or will be before the next search.
            if before <= W::ZERO {
                continue;
            }
            let reverse = || self.arcs.entries()[arc.reverse as usize].held;
            let held = self.weight.map_or_else(reverse, |weight| weight - arc.held);
            self.spare[head] += held;
            self.margin[head] -= held + arc.held;
            if self.margin[head] > W::ZERO {
                let rank = (self.spare[head].to_f64() * self.unit_rank) as usize;
                self.border[rank.min(RANKS - 1)].push(arc.head);
            } else {
                self.free.push(arc.head);
            }
        }
    }

    /// How much of `amount` cannot go from `source` to room, its own included. If some cannot,
    /// [`Self::reached`] is the smallest side of a minimum cut.
    pub(super) fn route(&mut self, source: u32, amount: W) -> W {
        let mut left = amount - self.spare[source as usize].min(amount);
        // Thin arcs lead far and carry little, so they are searched only when the others fail.
        let mut is_stuck = false;
        while left > W::ZERO {
            let widest = self.arcs.row(source as usize).iter().map(|arc| arc.held).fold(W::ZERO, W::max);
            let (before, thin) = (left, if is_stuck { W::ZERO } else { widest.min(left) / W::of(8) });
            left = self.search(source, left, thin);
            self.work += self.queue.len().saturating_sub(SHORT);
            is_stuck = left == before;
            if is_stuck && thin == W::ZERO {
                break;
            }
        }
        left
    }

    pub(super) fn reached(&self) -> &[u32] {
        &self.queue
    }

    /// One breadth-first search along arcs that hold more than `thin`. Returns what is left to send.
    fn search(&mut self, source: u32, mut left: W, thin: W) -> W {
        if self.search == REMOVED - 1 {
            self.marks.iter_mut().filter(|mark| mark.search != REMOVED).for_each(|mark| mark.search = 0);
            self.search = 0;
        }
        self.search += 1;
        self.queue.clear();
        self.queue.push(source);
        self.marks[source as usize] = Mark { search: self.search, ..Mark::default() };
        let (mut next, mut last_delivery, mut is_blocked) = (0, 0, false);
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            if next > 32 {
                self.prefetch_ahead(next);
            }
            for place in self.arcs.span(node as usize) {
                let (Arc { head, reverse, held }, depth) =
                    (self.arcs.entries()[place], self.marks[node as usize].depth);
                if depth == STRANDED {
                    break;
                }
                if (held <= thin) | (self.marks[head as usize].search >= self.search) {
                    continue;
                }
                self.marks[head as usize] =
                    Mark { search: self.search, depth: depth + 1, back: reverse, untried: 0 };
                self.queue.push(head);
                if self.spare[head as usize] > W::ZERO {
                    let sent = self.deliver(head, left);
                    left -= sent;
                    if left == W::ZERO {
                        return left;
                    }
                    is_blocked |= self.spare[head as usize] > W::ZERO;
                    last_delivery = if sent > W::ZERO { self.queue.len() } else { last_delivery };
                }
            }
            // Room that is seen but not reached calls for new depths.
            if is_blocked && self.queue.len() > 2 * last_delivery {
                break;
            }
        }
        left
    }

    /// Asks for what the vertices after the one `at` in the queue will need, in the order of the lookups.
    #[inline(always)]
    fn prefetch_ahead(&self, at: usize) {
        let Some(ahead) = self.queue.get(at..at + 13) else { return };
        self.arcs.prefetch_start(ahead[12] as usize);
        let span = self.arcs.span(ahead[8] as usize);
        prefetch(self.arcs.entries(), span.start);
        prefetch(self.arcs.entries(), span.end.wrapping_sub(1));
        for arc in self.arcs.row(ahead[3] as usize).iter().take(8) {
            prefetch(&self.marks, arc.head as usize);
            prefetch(&self.spare, arc.head as usize);
        }
    }

    /// Sends up to `most` to the room at `target`, along rising depths. Returns how much.
    fn deliver(&mut self, target: u32, most: W) -> W {
        let wanted = most.min(self.spare[target as usize]);
        let mut sent = W::ZERO;
        while sent < wanted && self.find_path(target) {
            let arcs = self.arcs.entries_mut();
            let amount = self.path.iter().map(|&arc| arcs[arc as usize].held).fold(wanted - sent, W::min);
            for &arc in &self.path {
                arcs[arc as usize].held -= amount;
                arcs[arcs[arc as usize].reverse as usize].held += amount;
            }
            sent += amount;
        }
        self.spare[target as usize] -= sent;
        sent
    }

    /// Lists the arcs of a path from the source to `target`, last first, if there is one.
    fn find_path(&mut self, target: u32) -> bool {
        let (arcs, mut node) = (self.arcs.entries(), target as usize);
        self.path.clear();
        while self.marks[node].depth > 0 {
            let Mark { search, depth, back, untried } = self.marks[node];
            let leads_back = |place: usize| {
                let (arc, mark) = (arcs[place], self.marks[arcs[place].head as usize]);
                (mark.search == search) & (mark.depth < depth) && arcs[arc.reverse as usize].held > W::ZERO
            };
            let mut back = back as usize;
            if !leads_back(back) {
                let span = self.arcs.span(node);
                let Some(other) =
                    (span.start.max(untried as usize)..span.end).find(|&place| leads_back(place))
                else {
                    self.marks[node].depth = STRANDED;
                    let Some(arc) = self.path.pop() else { return false };
                    node = arcs[arc as usize].head as usize;
                    continue;
                };
                back = other;
                (self.marks[node].back, self.marks[node].untried) = (other as u32, other as u32 + 1);
            }
            self.path.push(arcs[back].reverse);
            node = arcs[back].head as usize;
        }
        true
    }
}
