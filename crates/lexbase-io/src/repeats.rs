//! Finds repeated pairs in a long edge list, in parallel and inside the cache.
//!
//! The pairs are dealt into buckets by hash, in order; each bucket then fits in a small table.
//! Most lists have no repeats and are left as they are.

use rayon::prelude::*;

/// Pairs in a bucket, so that its table stays in the second-level cache.
const BUCKET: usize = 1 << 13;

/// A pair's hash without the bits that name its bucket. It is never 0, which marks a free slot or a repeat.
trait Key: Copy + Default + Eq + Send + Sync + std::ops::BitXorAssign {
    fn from_high_bits(bits: u64) -> Self;
    fn to_high_bits(self) -> u64;
}

impl Key for u32 {
    fn from_high_bits(bits: u64) -> Self {
        (bits >> 32) as u32 | 1
    }

    fn to_high_bits(self) -> u64 {
        u64::from(self) << 32
    }
}

impl Key for u64 {
    fn from_high_bits(bits: u64) -> Self {
        bits | 1
    }

    fn to_high_bits(self) -> u64 {
        self
    }
}

/// How pairs are dealt: a hash that keeps different pairs different, whose highest bits name the bucket.
#[derive(Clone, Copy)]
struct Dealer {
    end_bits: u32,
    bucket_bits: u32,
    factor: u64,
    /// Pairs for each thread.
    stretch: usize,
    /// Whether a reversed pair is another pair.
    is_directed: bool,
}

/// For each stretch of pairs, what it dealt into each bucket.
type Dealt<T> = Vec<Vec<Vec<T>>>;

impl Dealer {
    fn new(pairs: usize, vertex_count: usize, is_directed: bool) -> Self {
        let end_bits = (vertex_count as u64).clamp(2, 1 << 32).next_power_of_two().ilog2();
        // An odd factor loses nothing within the `2 * end_bits` highest bits.
        let factor = (0x9e37_79b9_7f4a_7c15u64 >> (64 - 2 * end_bits) | 1) << (64 - 2 * end_bits);
        let stretch = pairs.div_ceil(rayon::current_num_threads()).max(BUCKET);
        Self { end_bits, bucket_bits: (pairs / BUCKET).max(2).ilog2().min(10), factor, stretch, is_directed }
    }

    fn has_short_keys(self) -> bool {
        2 * self.end_bits < 32 + self.bucket_bits
    }

    #[inline(always)]
    fn hash(self, [u, v]: [u32; 2]) -> u64 {
        let [u, v] = if self.is_directed { [u, v] } else { [u.min(v), u.max(v)] };
        (u64::from(u) << self.end_bits | u64::from(v)).wrapping_mul(self.factor)
    }

    #[inline(always)]
    fn bucket(self, edge: [u32; 2]) -> usize {
        (self.hash(edge) >> (64 - self.bucket_bits)) as usize
    }

    /// Deals what `item` makes of each pair's key and line.
    fn deal<K: Key, T: Send>(self, edges: &[[u32; 2]], item: impl Fn(K, u32) -> T + Sync) -> Dealt<T> {
        let deal = |(stretch, edges): (usize, &[[u32; 2]])| {
            let room = (edges.len() >> self.bucket_bits) * 9 / 8 + 16;
            let mut buckets: Vec<_> = (0..1 << self.bucket_bits).map(|_| Vec::with_capacity(room)).collect();
            for (&edge, line) in edges.iter().zip((stretch * self.stretch) as u32..) {
                buckets[self.bucket(edge)]
                    .push(item(K::from_high_bits(self.hash(edge) << self.bucket_bits), line));
            }
            buckets
        };
        edges.par_chunks(self.stretch).enumerate().map(deal).collect()
    }
}

/// Each bucket's lists, in the order of their stretches.
fn by_bucket<T: Send>(dealt: &mut Dealt<T>) -> impl ParallelIterator<Item = Vec<&mut Vec<T>>> {
    let mut by_bucket: Vec<Vec<_>> = (0..dealt.first().map_or(0, Vec::len)).map(|_| Vec::new()).collect();
    for buckets in dealt {
        for (lists, list) in by_bucket.iter_mut().zip(buckets) {
            lists.push(list);
        }
    }
    by_bucket.into_par_iter()
}

/// Keeps the first of each pair, in either direction unless that counts. All ends are below `vertex_count`.
pub(crate) fn remove(edges: &mut Vec<[u32; 2]>, vertex_count: usize, is_directed: bool) {
    let dealer = Dealer::new(edges.len(), vertex_count, is_directed);
    if dealer.has_short_keys() { remove_by::<u32>(edges, dealer) } else { remove_by::<u64>(edges, dealer) }
}

fn remove_by<K: Key>(edges: &mut Vec<[u32; 2]>, dealer: Dealer) {
    let mut dealt = dealer.deal(edges, |key: K, _| key);
    if by_bucket(&mut dealt).map_init(Vec::new, |table, lists| mark(lists, table)).sum::<usize>() == 0 {
        return;
    }
    let keep_firsts = |(edges, buckets): (&mut [[u32; 2]], &Vec<Vec<K>>)| {
        let mut marks: Vec<_> = buckets.iter().map(|bucket| bucket.iter()).collect();
        let mut kept = 0;
        for at in 0..edges.len() {
            edges[kept] = edges[at];
            kept += usize::from(marks[dealer.bucket(edges[at])].next() != Some(&K::default()));
        }
        kept
    };
    let kept: Vec<usize> = edges.par_chunks_mut(dealer.stretch).zip(&dealt).map(keep_firsts).collect();
    close_gaps(edges, (0..).step_by(dealer.stretch).zip(kept));
}

/// For each line, the first line with the same pair, as for [`remove`]; `None` if no pair repeats.
pub(crate) fn first_lines(edges: &[[u32; 2]], vertex_count: usize, is_directed: bool) -> Option<Vec<u32>> {
    let dealer = Dealer::new(edges.len(), vertex_count, is_directed);
    if dealer.has_short_keys() {
        first_lines_by::<u32>(edges, dealer)
    } else {
        first_lines_by::<u64>(edges, dealer)
    }
}

fn first_lines_by<K: Key>(edges: &[[u32; 2]], dealer: Dealer) -> Option<Vec<u32>> {
    let mut dealt = dealer.deal(edges, |key: K, line| (key, line));
    let point_to_firsts = |table: &mut Vec<(K, u32)>, lists: Vec<&mut Vec<(K, u32)>>| {
        clear(table, &lists);
        let mut repeats = 0;
        for (key, line) in lists.into_iter().flatten() {
            let slot = slot_of(table, *key, |&(key, _)| key);
            if table[slot].0 == *key {
                *line = table[slot].1;
                repeats += 1;
            }
            table[slot] = (*key, *line);
        }
        repeats
    };
    if by_bucket(&mut dealt).map_init(Vec::new, point_to_firsts).sum::<usize>() == 0 {
        return None;
    }
    let mut firsts = vec![0; edges.len()];
    let stretches = firsts.par_chunks_mut(dealer.stretch).zip(edges.par_chunks(dealer.stretch));
    stretches.zip(&dealt).for_each(|((firsts, edges), buckets)| {
        let mut lines: Vec<_> = buckets.iter().map(|bucket| bucket.iter()).collect();
        for (first, &edge) in firsts.iter_mut().zip(edges) {
            *first = lines[dealer.bucket(edge)].next().map_or(0, |&(_, line)| line);
        }
    });
    Some(firsts)
}

/// Empties the table, and sizes it for a bucket's lists.
fn clear<T: Copy + Default>(table: &mut Vec<T>, lists: &[&mut Vec<T>]) {
    table.clear();
    table.resize(
        (3 * lists.iter().map(|list| list.len()).sum::<usize>() + 2).next_power_of_two(),
        T::default(),
    );
}

/// The slot that holds `key`, or else the free one where it belongs.
#[inline(always)]
fn slot_of<K: Key, T>(table: &[T], key: K, key_of: impl Fn(&T) -> K) -> usize {
    let mut slot = (key.to_high_bits() >> (64 - table.len().trailing_zeros())) as usize;
    while (key_of(&table[slot]) != K::default()) & (key_of(&table[slot]) != key) {
        slot = (slot + 1) & (table.len() - 1);
    }
    slot
}

/// Overwrites the repeats of one bucket with 0, and counts them.
fn mark<K: Key>(lists: Vec<&mut Vec<K>>, table: &mut Vec<K>) -> usize {
    clear(table, &lists);
    let (table, mut repeats) = (&mut table[..], 0);
    for list in lists {
        for key in list {
            let slot = slot_of(table, *key, |&key| key);
            let seen = std::mem::replace(&mut table[slot], *key);
            repeats += usize::from(seen != K::default());
            *key ^= seen;
        }
    }
    repeats
}

/// Keeps only the given `(start, length)` stretches, which ascend.
pub(crate) fn close_gaps<T: Copy>(items: &mut Vec<T>, stretches: impl Iterator<Item = (usize, usize)>) {
    let mut end = 0;
    for (start, length) in stretches {
        if start != end {
            items.copy_within(start..start + length, end);
        }
        end += length;
    }
    items.truncate(end);
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_of_each_pair_stays_with_either_width_of_key() {
        let mut rng = fastrand::Rng::with_seed(0);
        for (vertices, lines) in
            [(1, 3), (300, 40_000), (1 << 16, 100), (1 << 17, 70_000), (1 << 18, 70_000), (1 << 30, 5000)]
        {
            let ends: Vec<u32> = (0..400).map(|_| rng.u32(..vertices)).chain([0, vertices - 1]).collect();
            let mut edges: Vec<_> =
                (0..lines).map(|_| [0; 2].map(|_| ends[rng.usize(..ends.len())])).collect();
            let (mut firsts, mut seen) = (edges.clone(), std::collections::HashSet::new());
            firsts.retain(|&[u, v]| seen.insert([u.min(v), u.max(v)]));
            let mut first_of = std::collections::HashMap::new();
            let lines = edges
                .iter()
                .zip(0..)
                .map(|(&[u, v], line)| *first_of.entry([u.min(v), u.max(v)]).or_insert(line));
            let lines: Vec<u32> = lines.collect();
            assert_eq!(
                super::first_lines(&edges, vertices as usize, false),
                (firsts.len() < edges.len()).then_some(lines)
            );
            super::remove(&mut edges, vertices as usize, false);
            assert_eq!(edges, firsts);
        }
    }
}
