//! A subproblem of the ideal loads, and the ways to make smaller ones: subgraphs, contraction, blocks.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::adjacency::Adjacency;
use crate::amount::{Amount, Ratio};
use crate::dense::{Link, Node, Part};
use crate::weights::Units;

/// A graph without loops. A node's id is its number in the piece that this one came from, and a
/// link's id is its place in `capacities`.
pub(super) struct Piece<W> {
    pub(super) part: Part<W>,
    pub(super) capacities: Vec<u128>,
}

impl<W: Amount> Piece<W> {
    pub(super) fn new(ids: impl Iterator<Item = u32>, is_local: bool) -> Self {
        let nodes = ids.map(|id| Node { id, base: W::ZERO, size: W::of(1) }).collect();
        Self { part: Part { nodes, links: Vec::new(), is_local }, capacities: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, ends: [u32; 2], share: f32, capacity: u128) {
        self.part.links.push(Link { ends, id: self.capacities.len() as u32, share });
        self.capacities.push(capacity);
    }

    pub(super) fn units(&self) -> Units<'_> {
        Units { each: Some(&self.capacities), exponent: 0, total: 0 }
    }

    /// Its capacity over the edges of a spanning tree.
    pub(super) fn mean(&self) -> Ratio {
        Ratio::new(self.capacities.iter().sum(), self.part.nodes.len() as u128 - 1)
    }

    /// Makes the node of highest degree the one that holds nothing, and returns it.
    pub(super) fn choose_root(&mut self) -> usize {
        let mut degree = vec![W::ZERO; self.part.nodes.len()];
        for link in &self.part.links {
            link.ends
                .iter()
                .for_each(|&end| degree[end as usize] += W::of(self.capacities[link.id as usize]));
        }
        let root = (0..degree.len()).max_by_key(|&node| degree[node]).expect("a piece has nodes");
        self.part.nodes[root].size = W::ZERO;
        root
    }

    /// The links for which `is_kept`, on the same nodes, whose ids are now their positions.
    pub(super) fn subgraph(&self, is_kept: impl Fn([u32; 2]) -> bool) -> Self {
        let mut piece = Self::new(0..self.part.nodes.len() as u32, self.part.is_local);
        piece.part.links.reserve(self.part.links.len());
        piece.capacities.reserve(self.part.links.len());
        for link in self.part.links.iter().filter(|link| is_kept(link.ends)) {
            piece.push(link.ends, link.share, self.capacities[link.id as usize]);
        }
        piece
    }

    /// Makes one node of each class, numbered by first member, and one link of those that become parallel.
    pub(super) fn contract(&self, class_of: &[u32], classes: usize) -> Self {
        let (mut ids, mut is_merged) = (Vec::with_capacity(classes), vec![false; classes]);
        for (node, &class) in self.part.nodes.iter().zip(class_of) {
            if class as usize == ids.len() { ids.push(node.id) } else { is_merged[class as usize] = true }
        }
        let mut piece = Self::new(ids.into_iter(), self.part.is_local);
        let mut known: HashMap<[u32; 2], usize> = HashMap::new();
        for link in &self.part.links {
            let ([u, v], capacity) =
                (link.ends.map(|end| class_of[end as usize]), self.capacities[link.id as usize]);
            let (ends, share) = if u < v { ([u, v], link.share) } else { ([v, u], 1.0 - link.share) };
            if u == v {
                continue;
            }
            if is_merged[u as usize] || is_merged[v as usize] {
                match known.entry(ends) {
                    Entry::Vacant(entry) => _ = entry.insert(piece.capacities.len()),
                    Entry::Occupied(entry) => {
                        let (twin, total) =
                            (&mut piece.part.links[*entry.get()], &mut piece.capacities[*entry.get()]);
                        *total += capacity;
                        let portion = (W::of(capacity).to_f64() / W::of(*total).to_f64()) as f32;
                        twin.share = (twin.share + (share - twin.share) * portion).clamp(0.0, 1.0);
                        continue;
                    }
                }
            }
            piece.push(ends, share, capacity);
        }
        piece
    }

    /// Splits at cut vertices. Blocks of several links go to `blocks`; `bridge` gets the ids of the
    /// ends and the capacity of each other link.
    pub(super) fn into_blocks(self, blocks: &mut Vec<Self>, mut bridge: impl FnMut([u32; 2], u128)) {
        let Part { nodes, links, is_local } = &self.part;
        let (block_of_node, entry_time, count) = find_blocks(nodes.len(), links);
        // A link is in the block of the end that the search reached later.
        let block_of = |&Link { ends: [u, v], .. }: &Link| {
            block_of_node[if entry_time[u as usize] > entry_time[v as usize] { u } else { v } as usize]
        };
        let by_block = Adjacency::group(count, links.iter().map(block_of).zip(0u32..));
        let mut position = vec![(usize::MAX, 0); nodes.len()];
        for block in 0..count {
            if let &[only] = by_block.row(block) {
                let link = links[only as usize];
                bridge(link.ends.map(|end| nodes[end as usize].id), self.capacities[link.id as usize]);
                continue;
            }
            let mut piece = Self::new(std::iter::empty(), *is_local);
            piece.part.links.reserve_exact(by_block.row(block).len());
            piece.capacities.reserve_exact(by_block.row(block).len());
            for link in by_block.row(block).iter().map(|&link| &links[link as usize]) {
                let ends = link.ends.map(|end| {
                    let (last_block, position) = &mut position[end as usize];
                    if std::mem::replace(last_block, block) != block {
                        *position = piece.part.nodes.len() as u32;
                        piece.part.nodes.push(Node { size: W::of(1), ..nodes[end as usize] });
                    }
                    *position
                });
                piece.push(ends, link.share, self.capacities[link.id as usize]);
            }
            blocks.push(piece);
        }
    }
}

/// Hopcroft and Tarjan's search, without recursion. Returns the block of the link by which each
/// node was reached, each node's time of entry, and the number of blocks.
fn find_blocks(count: usize, links: &[Link]) -> (Vec<u32>, Vec<u32>, usize) {
    let neighbours = Adjacency::of_edges(count, links.iter().map(|link| link.ends), |_, head| head);
    let (mut block_of, mut entry_time, mut blocks, mut clock) = (vec![0; count], vec![0u32; count], 0, 0);
    // The path holds each node, its untried neighbours, and the earliest entry that its subtree touches.
    let (mut path, mut open) = (Vec::new(), Vec::new());
    for start in 0..count {
        if entry_time[start] != 0 {
            continue;
        }
        clock += 1;
        entry_time[start] = clock;
        path.push((start, neighbours.row(start).iter(), clock));
        while let Some((_, untried, low)) = path.last_mut() {
            let is_new = |head: &&u32| {
                *low = (*low).min(entry_time[**head as usize].wrapping_sub(1).saturating_add(1));
                entry_time[**head as usize] == 0
            };
            if let Some(&head) = untried.find(is_new) {
                clock += 1;
                entry_time[head as usize] = clock;
                open.push(head as usize);
                path.push((head as usize, neighbours.row(head as usize).iter(), clock));
            } else if let (Some((node, _, low)), Some((parent, _, parent_low))) =
                (path.pop(), path.last_mut())
            {
                *parent_low = low.min(*parent_low);
                if low >= entry_time[*parent] {
                    let members = open.iter().rposition(|&member| member == node).expect("the node is open");
                    open.drain(members..).for_each(|member| block_of[member] = blocks);
                    blocks += 1;
                }
            }
        }
    }
    (block_of, entry_time, blocks as usize)
}
