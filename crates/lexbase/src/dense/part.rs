//! A subproblem of the dense decomposition, and how a cut divides it.

use crate::adjacency::Adjacency;
use crate::amount::{Amount, Ratio};
use crate::union_find::UnionFind;
use crate::weights::Units;

/// A part with fewer nodes fits in the cache in any order.
pub(crate) const CACHED_NODES: usize = 20_000;
/// The nodes of a ball in [`Part::localize`].
const BALL: usize = 256;

/// A vertex of a [`Part`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<W> {
    /// Its number in the whole problem.
    pub(crate) id: u32,
    /// Edge weight that it holds outright: its loops, and edges to denser vertices outside the part.
    pub(crate) base: W,
    /// Its vertex weight.
    pub(crate) size: W,
}

impl<W: Amount> Node<W> {
    /// Its density if it has no links.
    #[inline]
    pub(crate) fn density(&self) -> Ratio {
        Ratio::new(self.base.units(), self.size.units())
    }
}

/// An edge whose weight is still free to move between its ends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    /// Positions in the part's nodes.
    pub(crate) ends: [u32; 2],
    /// Its number in the whole problem, by which its weight is found.
    pub(crate) id: u32,
    /// The portion of its weight on the first end. Only a warm start: any value in `[0, 1]` is valid.
    pub(crate) share: f32,
}

/// Vertices and the free edges among them.
#[derive(Debug, Default)]
pub(crate) struct Part<W> {
    pub(crate) nodes: Vec<Node<W>>,
    pub(crate) links: Vec<Link>,
    /// Whether neighbours have nearby positions; see [`Self::localize`].
    pub(crate) is_local: bool,
}

impl<W: Amount> Part<W> {
    /// The density of the whole part.
    pub(crate) fn mean(&self, weights: Units) -> Ratio {
        let (mut total, mut size) = (W::ZERO, W::ZERO);
        for node in &self.nodes {
            total += node.base;
            size += node.size;
        }
        total += W::of(match weights.each {
            Some(each) => self.links.iter().map(|link| each[link.id as usize]).sum(),
            None => self.links.len() as u128,
        });
        Ratio::new(total.units(), size.units())
    }

    /// Gives each link across the cut wholly to its lower end, and tells `fixed` of it.
    pub(crate) fn sever(
        &mut self,
        weights: Units,
        is_upper: impl Fn(u32) -> bool,
        mut fixed: impl FnMut(u32, f32),
    ) {
        let nodes = &mut self.nodes;
        self.links.retain(|link| {
            let [first, second] = link.ends.map(&is_upper);
            if first != second {
                nodes[link.ends[usize::from(first)] as usize].base += W::of(weights.get(link.id as usize));
                fixed(link.id, f32::from(second));
            }
            first == second
        });
    }

    /// Keeps the chosen nodes and the links among them.
    pub(crate) fn keep(&mut self, is_kept: impl Fn(u32) -> bool) {
        const GONE: u32 = u32::MAX;
        let mut position = vec![GONE; self.nodes.len()];
        let mut kept = 0;
        for node in (0..position.len()).filter(|&node| is_kept(node as u32)) {
            (position[node], self.nodes[kept]) = (kept as u32, self.nodes[node]);
            kept += 1;
        }
        self.nodes.truncate(kept);
        let mut kept = 0;
        for at in 0..self.links.len() {
            let ends @ [u, v] = self.links[at].ends.map(|end| position[end as usize]);
            self.links[kept] = Link { ends, ..self.links[at] };
            kept += usize::from(u | v != GONE);
        }
        self.links.truncate(kept);
    }

    /// Renumbers the nodes and links ball by ball, so that flows stay in the cache.
    pub(crate) fn localize(&mut self) {
        let count = self.nodes.len();
        if self.is_local || count < CACHED_NODES {
            return;
        }
        let neighbours = Adjacency::of_edges(count, self.links.iter().map(|link| link.ends), |_, head| head);
        let mut position = vec![u32::MAX; count];
        let mut order = Vec::with_capacity(count);
        // Balls are grown one after another, each from a node that an earlier one has touched.
        let mut seeds = std::collections::VecDeque::new();
        let mut roots = 0..count as u32;
        while order.len() < count {
            let seed = seeds.pop_front().or_else(|| roots.next()).expect("a node is left");
            if position[seed as usize] != u32::MAX {
                continue;
            }
            let (mut next, full) = (order.len(), order.len() + BALL);
            position[seed as usize] = next as u32;
            order.push(seed);
            while let Some(&node) = order.get(next) {
                for &head in neighbours.row(node as usize) {
                    if position[head as usize] != u32::MAX {
                    } else if order.len() < full {
                        position[head as usize] = order.len() as u32;
                        order.push(head);
                        neighbours.prefetch(head as usize);
                    } else {
                        seeds.push_back(head);
                    }
                }
                next += 1;
            }
        }
        self.nodes = order.iter().map(|&node| self.nodes[node as usize]).collect();
        self.links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| position[end as usize]));
        let by_end = self.links.iter().map(|&link| (link.ends[0].min(link.ends[1]), link));
        self.links = Adjacency::group(count, by_end).into_entries();
        self.is_local = true;
    }

    /// Pushes the connected components onto `parts`, except that lone nodes go to `lone`.
    pub(crate) fn split(self, parts: &mut Vec<Self>, mut lone: impl FnMut(&Node<W>)) {
        let mut sets = UnionFind::new(self.nodes.len());
        for link in &self.links {
            sets.union(link.ends[0], link.ends[1]);
        }
        let (component, count) = sets.into_classes();
        if count == 1 && !self.links.is_empty() {
            return parts.push(self);
        }
        let mut sizes = vec![[0u32; 2]; count];
        for &component in &component {
            sizes[component as usize][0] += 1;
        }
        for link in &self.links {
            sizes[component[link.ends[0] as usize] as usize][1] += 1;
        }
        // Each node's part and its position there.
        let mut place = Vec::with_capacity(self.nodes.len());
        let mut part_of = vec![u32::MAX; count];
        for (node, &component) in self.nodes.iter().zip(&component) {
            let [nodes, links] = sizes[component as usize].map(|size| size as usize);
            if links == 0 {
                lone(node);
                place.push([0, 0]);
                continue;
            }
            let part = &mut part_of[component as usize];
            if *part == u32::MAX {
                *part = parts.len() as u32;
                parts.push(Self {
                    nodes: Vec::with_capacity(nodes),
                    links: Vec::with_capacity(links),
                    is_local: self.is_local,
                });
            }
            place.push([*part, parts[*part as usize].nodes.len() as u32]);
            parts[*part as usize].nodes.push(*node);
        }
        for link in &self.links {
            let [[part, first], [_, second]] = link.ends.map(|end| place[end as usize]);
            parts[part as usize].links.push(Link { ends: [first, second], ..*link });
        }
    }
}
