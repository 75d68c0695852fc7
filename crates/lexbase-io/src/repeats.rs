//! Finds repeated pairs in a long unweighted edge list, in parallel and inside the cache.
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

/// Keeps the first of each pair, in either direction. All ends are below `vertex_count`.
pub(crate) fn remove(edges: &mut Vec<[u32; 2]>, vertex_count: usize) {
    let end_bits = vertex_count.clamp(2, 1 << 32).next_power_of_two().ilog2();
    let bucket_bits = (edges.len() / BUCKET).max(2).ilog2().min(10);
    if 2 * end_bits < 32 + bucket_bits {
        remove_by::<u32>(edges, end_bits, bucket_bits)
    } else {
        remove_by::<u64>(edges, end_bits, bucket_bits)
    }
}

fn remove_by<K: Key>(edges: &mut Vec<[u32; 2]>, end_bits: u32, bits: u32) {
    // An odd factor keeps different pairs different, within the `2 * end_bits` highest bits.
    let factor = (0x9e37_79b9_7f4a_7c15u64 >> (64 - 2 * end_bits) | 1) << (64 - 2 * end_bits);
    let hash =
        move |[u, v]: [u32; 2]| (u64::from(u.min(v)) << end_bits | u64::from(u.max(v))).wrapping_mul(factor);
    let bucket_of = move |hash: u64| (hash >> (64 - bits)) as usize;
    let stretch = edges.len().div_ceil(rayon::current_num_threads()).max(BUCKET);
    let mut dealt: Vec<Vec<Vec<K>>> = edges
        .par_chunks(stretch)
        .map(|edges| {
            let room = (edges.len() >> bits) * 9 / 8 + 16;
            let mut buckets: Vec<_> = (0..1 << bits).map(|_| Vec::with_capacity(room)).collect();
            edges
                .iter()
                .map(|&edge| hash(edge))
                .for_each(|hash| buckets[bucket_of(hash)].push(K::from_high_bits(hash << bits)));
            buckets
        })
        .collect();

    let mut by_bucket: Vec<Vec<&mut Vec<K>>> = (0..1 << bits).map(|_| Vec::new()).collect();
    for buckets in &mut dealt {
        by_bucket.iter_mut().zip(buckets).for_each(|(lists, list)| lists.push(list));
    }
    let repeats: usize =
        by_bucket.into_par_iter().map_init(Vec::new, |table, lists| mark(lists, table)).sum();
    if repeats == 0 {
        return;
    }

    let keep_firsts = |(edges, buckets): (&mut [[u32; 2]], &Vec<Vec<K>>)| {
        let mut marks: Vec<_> = buckets.iter().map(|bucket| bucket.iter()).collect();
        let mut kept = 0;
        for at in 0..edges.len() {
            edges[kept] = edges[at];
            kept += usize::from(marks[bucket_of(hash(edges[at]))].next() != Some(&K::default()));
        }
        kept
    };
    let kept: Vec<usize> = edges.par_chunks_mut(stretch).zip(&dealt).map(keep_firsts).collect();
    close_gaps(edges, (0..).step_by(stretch).zip(kept));
}

/// Overwrites the repeats of one bucket with 0, and counts them.
fn mark<K: Key>(lists: Vec<&mut Vec<K>>, table: &mut Vec<K>) -> usize {
    let count: usize = lists.iter().map(|list| list.len()).sum();
    let slots = (3 * count + 2).next_power_of_two();
    table.clear();
    table.resize(slots, K::default());
    let shift = 64 - slots.ilog2();
    let mut repeats = 0;
    for list in lists {
        for hash in list {
            let mut slot = (hash.to_high_bits() >> shift) as usize;
            while (table[slot] != K::default()) & (table[slot] != *hash) {
                slot = (slot + 1) & (slots - 1);
            }
            let seen = std::mem::replace(&mut table[slot], *hash);
            repeats += usize::from(seen != K::default());
            *hash ^= seen;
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
            super::remove(&mut edges, vertices as usize);
            assert_eq!(edges, firsts);
        }
    }
}
