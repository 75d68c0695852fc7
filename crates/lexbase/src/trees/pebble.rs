//! Finds where the sets lie that are stronger than a level, given an orientation with no load above it.
//!
//! A set `S` has capacity at most `λ·(|S| - 1)` inside it exactly if `λ` can flow out of it, or into room left
//! in it. Vertices leave one by one, as in a weighted pebble game run backward. One that can pass on all that it
//! holds is in no strong set, and nor is one with at most `λ` of capacity left. If it cannot, what it reaches has
//! the most surplus of any set with it. No strong set crosses the border of that, and at least one lies inside.

use super::sweep::Sweep;
use crate::Result;
use crate::numbers::Amount;

/// Disjoint sets with more than `level·(size - 1)` inside, which hold every strong set: for each node, one
/// member of its set, or itself. Each link comes with what its ends hold, on the scale of `level`.
pub(super) fn overfull_sets<W: Amount>(
    count: usize,
    links: impl Iterator<Item = ([u32; 2], [W; 2])> + Clone,
    level: W,
    sweep: &mut Sweep<W>,
    poll: impl Fn() -> Result<()>,
) -> Result<Vec<u32>> {
    sweep.reset(count, links.clone(), level);
    let (mut spare, mut margin) = (vec![level; count], vec![-level; count]);
    for (ends, held) in links {
        for (end, own) in ends.into_iter().zip(held) {
            spare[end as usize] -= own;
            margin[end as usize] += held[0] + held[1];
        }
    }
    let roomiest = (0..count).max_by_key(|&node| (spare[node], margin[node])).unwrap_or(0);
    (sweep.spare, sweep.margin) = (spare, margin);
    sweep.drop_marginal();
    sweep.begin_at(roomiest as u32);
    let (mut set_of, mut trials): (Vec<u32>, usize) = ((0..count as u32).collect(), 0);
    while let Some(node) = sweep.next() {
        trials += 1;
        if trials.is_power_of_two() || trials % 1024 == 0 {
            poll()?;
        }
        if sweep.route(node, level) > W::ZERO {
            for member in sweep.reached().to_vec() {
                set_of[member as usize] = node;
                sweep.remove(member);
            }
        }
        sweep.remove(node);
    }
    Ok(set_of)
}
