//! Trial flows from one vertex to spare room near it, which are undone afterwards.
//!
//! This is Dinic's algorithm with searches that stop as soon as they have seen enough room, so a
//! trial costs only as much as the region that it needs. Its users try vertices in random order and
//! give each room once it is done; the `i`-th trial then stays within about `n/i` vertices.

use crate::graphs::UnionFind;
use crate::numbers::Amount;

#[derive(Clone, Copy)]
struct Arc {
    head: u32,
    /// Its place in `held`. The reverse arc has the other place of the pair.
    slot: u32,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The last search that reached the vertex.
    search: u32,
    depth: u32,
    /// Arcs before this one are blocked.
    cursor: u32,
}

/// A vertex on the current path: what it may pass on, and what it has so far.
struct Frame<W> {
    node: u32,
    limit: W,
    sent: W,
}

#[derive(Default)]
pub(super) struct LocalFlow<W> {
    /// How much each vertex can take in.
    pub(super) spare: Vec<W>,
    /// Vertices that act as one. Only the root of a set has arcs and room.
    pub(super) merged: UnionFind,
    arcs: Vec<Vec<Arc>>,
    held: Vec<W>,
    is_listed: Vec<bool>,
    marks: Vec<Mark>,
    search: u32,
    queue: Vec<u32>,
    path: Vec<Frame<W>>,
    /// What the trial has changed: amounts by slot, amounts by vertex, and the tails of new arcs.
    sent: Vec<(u32, W)>,
    taken: Vec<(u32, W)>,
    added: Vec<u32>,
}

impl<W: Amount> LocalFlow<W> {
    /// Starts again with `count` vertices of the given room, and no arcs.
    pub(super) fn reset(&mut self, count: usize, spare: W) {
        self.arcs.resize_with(self.arcs.len().max(count), Vec::new);
        self.arcs[..count].iter_mut().for_each(Vec::clear);
        self.marks.resize(self.marks.len().max(count), Mark::default());
        self.spare.clear();
        self.spare.resize(count, spare);
        self.merged = UnionFind::new(count);
        self.held.clear();
        self.is_listed.clear();
    }

    /// Adds an edge along which each of its `ends` can pass what it holds.
    #[inline]
    pub(super) fn link(&mut self, ends: [u32; 2], held: [W; 2]) {
        for side in 0..2 {
            if held[side] > W::ZERO {
                self.arcs[ends[side] as usize]
                    .push(Arc { head: ends[1 - side], slot: self.held.len() as u32 });
            }
            self.held.push(held[side]);
            self.is_listed.push(held[side] > W::ZERO);
        }
    }

    /// How much of `amount` cannot go from `source` to room at other vertices. If some cannot,
    /// [`Self::reached`] is the smallest side of a minimum cut.
    pub(super) fn try_route(&mut self, source: u32, amount: W) -> W {
        let (mut left, mut effort) = (amount, 0);
        while left > W::ZERO {
            let Some(work) = self.search(source, left, effort) else { break };
            let sent = self.send(source, left);
            // Room that cannot be reached in full makes searches stop too soon.
            effort = if sent + sent < left { 2 * work } else { 0 };
            left -= sent;
        }
        self.undo();
        left
    }

    pub(super) fn reached(&self) -> &[u32] {
        &self.queue
    }

    /// Makes one vertex of those reached, with `room` less what it holds of edges that leave it.
    pub(super) fn merge_reached(&mut self, room: W) {
        let Self { merged, queue, arcs, held, .. } = self;
        for &node in queue.iter() {
            merged.union(queue[0], node);
        }
        let root = merged.find(queue[0]);
        let mut leaving = Vec::new();
        for &node in queue.iter() {
            leaving.extend(arcs[node as usize].drain(..).filter(|arc| merged.find(arc.head) != root));
        }
        self.spare[root as usize] = leaving.iter().fold(room, |room, arc| room - held[arc.slot as usize]);
        arcs[root as usize] = leaving;
    }

    /// Labels vertices by distance until it has seen `wanted` room and `effort` arcs. Returns the
    /// arcs seen, or `None` if no room can be reached.
    fn search(&mut self, source: u32, wanted: W, effort: usize) -> Option<usize> {
        if self.search == u32::MAX {
            self.marks.fill(Mark::default());
            self.search = 0;
        }
        self.search += 1;
        let Self { merged, queue, arcs, held, marks, spare, search, .. } = self;
        queue.clear();
        queue.push(source);
        marks[source as usize] = Mark { search: *search, depth: 0, cursor: 0 };
        let (mut next, mut found, mut work) = (0, W::ZERO, 0);
        while next < queue.len() && (found < wanted || work < effort) {
            let node = queue[next] as usize;
            marks[node].cursor = 0;
            for arc in &arcs[node] {
                let head = merged.find(arc.head);
                if marks[head as usize].search != *search && held[arc.slot as usize] > W::ZERO {
                    marks[head as usize] =
                        Mark { search: *search, depth: marks[node].depth + 1, cursor: u32::MAX };
                    found = wanted.min(found + spare[head as usize].min(held[arc.slot as usize]));
                    queue.push(head);
                }
            }
            work += arcs[node].len();
            next += 1;
        }
        (found > W::ZERO).then_some(work)
    }

    /// A blocking flow of at most `amount` along rising labels.
    fn send(&mut self, source: u32, amount: W) -> W {
        let mut top = Frame { node: source, limit: amount, sent: W::ZERO };
        loop {
            if let Some((head, held)) = (top.sent < top.limit).then(|| self.next_arc(top.node)).flatten() {
                let limit = held.min(top.limit - top.sent);
                let taken = self.spare[head as usize].min(limit);
                if taken > W::ZERO {
                    self.spare[head as usize] -= taken;
                    self.taken.push((head, taken));
                }
                self.path.push(std::mem::replace(&mut top, Frame { node: head, limit, sent: taken }));
                continue;
            }
            let Some(mut parent) = self.path.pop() else { return top.sent };
            let cursor = &mut self.marks[parent.node as usize].cursor;
            let slot = self.arcs[parent.node as usize][*cursor as usize].slot;
            *cursor += u32::from(top.sent < top.limit);
            if top.sent > W::ZERO {
                self.held[slot as usize] -= top.sent;
                self.held[slot as usize ^ 1] += top.sent;
                self.sent.push((slot, top.sent));
                parent.sent += top.sent;
                if !std::mem::replace(&mut self.is_listed[slot as usize ^ 1], true) {
                    self.arcs[top.node as usize].push(Arc { head: parent.node, slot: slot ^ 1 });
                    self.added.push(top.node);
                }
            }
            top = parent;
        }
    }

    /// Moves the node's cursor to an arc that leads one label up, and returns its head and amount.
    #[inline]
    fn next_arc(&mut self, node: u32) -> Option<(u32, W)> {
        let Mark { depth, cursor, .. } = self.marks[node as usize];
        for (at, arc) in self.arcs[node as usize].get(cursor as usize..)?.iter().enumerate() {
            let head = self.merged.find(arc.head);
            let mark = self.marks[head as usize];
            let is_open = mark.cursor != u32::MAX || self.spare[head as usize] > W::ZERO;
            if (mark.search == self.search) & (mark.depth == depth + 1)
                && is_open
                && self.held[arc.slot as usize] > W::ZERO
            {
                self.marks[node as usize].cursor = cursor + at as u32;
                return Some((head, self.held[arc.slot as usize]));
            }
        }
        self.marks[node as usize].cursor = u32::MAX;
        None
    }

    fn undo(&mut self) {
        for (slot, amount) in self.sent.drain(..) {
            self.held[slot as usize] += amount;
            self.held[slot as usize ^ 1] -= amount;
        }
        for (node, amount) in self.taken.drain(..) {
            self.spare[node as usize] += amount;
        }
        for arc in self.added.drain(..).filter_map(|node| self.arcs[node as usize].pop()) {
            self.is_listed[arc.slot as usize] = false;
        }
    }
}

/// The numbers below `count` in rounds: a random half, then half of the rest, and so on. Each round
/// ascends, which keeps neighbours in the cache.
pub(super) fn by_halves(count: usize) -> Vec<u32> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    let rounds: Vec<_> = (0..count as u32).map(|node| (rng.u32(..).leading_zeros(), node)).collect();
    crate::graphs::Adjacency::group(33, rounds.iter().copied()).into_entries()
}
