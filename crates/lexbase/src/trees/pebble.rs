//! Finds the sets that are stronger than a level, given an orientation with no load above it.
//!
//! A set `S` has capacity at most `λ·(|S| - 1)` inside it exactly if `λ` can flow out of it, or into
//! room left in it. Vertices enter one by one, as in a weighted pebble game. If a newcomer cannot pass
//! on all that it holds, what it reaches is the smallest set with the most surplus, and is merged.
//! Trial flows are undone, so the orientation stays the balanced one that was given.

use super::local_flow::{LocalFlow, by_halves};
use crate::Result;
use crate::balance::Link;
use crate::graphs::{Adjacency, Renumbering};
use crate::numbers::Amount;

/// Each node's set, by the set's smallest member. `held` gives what the ends of a link hold, and
/// `level` is on the same scale.
pub(super) fn strong_sets<W: Amount>(
    count: usize,
    links: &[Link],
    held: impl Fn(usize) -> [W; 2],
    level: W,
    local_flow: &mut LocalFlow<W>,
    poll: impl Fn() -> Result<()>,
) -> Result<Vec<u32>> {
    let turns = Renumbering::of(count, by_halves(count));
    let later_end = |link: &Link| link.ends.map(|end| turns.number(end)).into_iter().fold(0, u32::max);
    let arriving = Adjacency::group(count, links.iter().map(later_end).zip(0u32..));
    local_flow.reset(count, level);
    for (at, &node) in turns.chosen().iter().enumerate() {
        if (count - at).is_power_of_two() || at % 1024 == 0 {
            poll()?;
        }
        let mut load = W::ZERO;
        for &link in arriving.row(at) {
            let (ends, held) = (links[link as usize].ends, held(link as usize));
            let own = usize::from(ends[1] == node);
            let other = local_flow.merged.find(ends[1 - own]);
            local_flow.link([node, other], [held[own], held[1 - own]]);
            local_flow.spare[other as usize] -= held[1 - own];
            load += held[own];
        }
        if local_flow.try_route(node, load) == W::ZERO {
            local_flow.spare[node as usize] -= load;
        } else {
            local_flow.merge_reached(level);
        }
    }
    Ok((0..count as u32).map(|node| local_flow.merged.find(node)).collect())
}
