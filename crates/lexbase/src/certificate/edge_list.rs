//! Compares the edges that a certificate lists with the graph's, in any order.

use rayon::prelude::*;

/// A multiset of weighted edges. Light pairs are kept apart since they sort much faster.
#[derive(Default, PartialEq)]
pub(super) struct EdgeList {
    pairs: Vec<[u32; 3]>,
    others: Vec<(Vec<u32>, u128)>,
}

impl EdgeList {
    pub(super) fn push(&mut self, members: &[u32], weight: u128) {
        if let (&[u, v], Ok(weight)) = (members, u32::try_from(weight)) {
            return self.pairs.push([u.min(v), u.max(v), weight]);
        }
        let mut members = members.to_vec();
        members.sort_unstable();
        self.others.push((members, weight));
    }

    pub(super) fn sorted(mut self) -> Self {
        self.pairs.par_sort_unstable_by_key(|&[u, v, weight]| (u64::from(u) << 32 | u64::from(v), weight));
        self.others.par_sort_unstable();
        self
    }
}
