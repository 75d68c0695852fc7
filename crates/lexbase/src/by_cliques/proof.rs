//! The exact densest set of some leaves, by a flow on a few of them.
//!
//! Fixing a leaf's cliques on its members can only raise what a set has. So if the set that does best with
//! most leaves fixed holds no fixed clique that leaves it, it does best in truth. If it holds some, their leaves
//! are freed, and the flow goes on.
//!
//! A free leaf with `p` pivots in a set, of which it lacks `r`, has `C(p, r) = Σ C(j - 1, r - 2)·max(0, p - j)`
//! cliques there. Each term is a node of size 0. It has a link to each pivot and a negative load of `j` such
//! links, and a link to each held vertex that is too heavy to cut.

use super::guess::Guess;
use super::leaves::{Leaf, Leaves};
use crate::balance::{Flow, Link, Node, Subproblem, densest_nodes};
use crate::graphs::Adjacency;
use crate::numbers::{Amount, Ratio, Units};
use crate::{Control, Result};

/// The id of a term's node.
const TERM: u32 = u32::MAX;
const SWEEPS: usize = 4;
/// At first, so many leaves are free for each vertex whose guessed density is this part of the best or more.
const QUOTA: u32 = 4;
const NEAR: f64 = 0.97;

/// The density and the members of the largest densest set, given the density `known` of some set.
pub(super) fn solve<W: Amount>(
    leaves: &Leaves,
    known: Ratio,
    control: Control,
) -> Result<(Ratio, Vec<bool>)> {
    let mut guess = Guess::new(leaves, known);
    (0..SWEEPS).try_for_each(|_| guess.sweep(control))?;
    let mut bound = known.max(leaves.best_prefix(&guess.levels));
    let near = NEAR * bound.to_f64() / known.to_f64();
    let is_near: Vec<_> = guess.levels.iter().map(|&level| level > near).collect();
    let (mut proof, mut flow, mut quota) = (Proof::<W>::new(leaves, guess, &is_near), Flow::default(), QUOTA);
    while !proof.fixed.is_empty() {
        let poll = || control.report("finding the densest subgraph", 0, None);
        flow.level(&proof.problem, units(&proof.weights), bound, poll)?;
        flow.save_shares(&mut proof.problem);
        let is_upper: Vec<_> = (0..is_near.len() as u32).map(|vertex| flow.is_upper(vertex)).collect();
        match leaves.density(&is_upper) {
            same if same == bound && !flow.has_excess() => return Ok((bound, is_upper)),
            higher if higher > bound => bound = higher,
            _ => {
                quota = quota.saturating_mul(2);
                proof.free_leaving(&is_upper, quota);
            }
        }
    }
    let (density, members) = densest_nodes(proof.problem, units(&proof.weights), bound, control)?;
    let mut is_member = vec![false; is_near.len()];
    for member in members.into_iter().filter(|&member| member != TERM) {
        is_member[member as usize] = true;
    }
    Ok((density, is_member))
}

fn units(weights: &[u128]) -> Units<'_> {
    Units { each: Some(weights), exponent: 0, total: 0 }
}

/// Whether a member of the leaf has some quota left. All then use one.
fn takes_quota(leaves: &Leaves, leaf: Leaf, quotas: &mut [u32]) -> bool {
    let members = &leaves.pins[leaf.pins()];
    members.iter().any(|&member| quotas[member as usize] > 0) && {
        for &member in members {
            quotas[member as usize] = quotas[member as usize].saturating_sub(1);
        }
        true
    }
}

struct Proof<'a, W> {
    leaves: &'a Leaves<'a>,
    /// The vertices, and then the terms of the free leaves.
    problem: Subproblem<W>,
    weights: Vec<u128>,
    /// The other leaves, heaviest first, and for each pin the key by which their cliques were given.
    fixed: Vec<Leaf>,
    keys: Vec<u32>,
}

impl<'a, W: Amount> Proof<'a, W> {
    /// Frees the heaviest leaves among the vertices near the top, as they can move the most, and fixes the rest.
    fn new(leaves: &'a Leaves, mut guess: Guess, is_near: &[bool]) -> Self {
        let node = |(id, &size)| Node { id, fixed_load: W::ZERO, size: W::of(size) };
        let problem =
            Subproblem { nodes: (0..).zip(&leaves.sizes).map(node).collect(), ..Subproblem::default() };
        let (fixed, keys) = (Vec::with_capacity(leaves.len()), vec![0; leaves.pins.len()]);
        let mut proof = Self { leaves, problem, weights: Vec::new(), fixed, keys };
        let mut quotas: Vec<_> = is_near.iter().map(|&is_near| QUOTA * u32::from(is_near)).collect();
        let octaves: Vec<_> =
            leaves.list.iter().map(|&leaf| leaves.cliques_inside(leaf, is_near).leading_zeros()).collect();
        let ranked = Adjacency::group(129, octaves.iter().copied().zip(leaves.list.iter().copied()));
        for (at, &leaf) in ranked.entries().iter().enumerate() {
            if at < ranked.span(128).start && takes_quota(leaves, leaf, &mut quotas) {
                proof.free(leaf, &guess.amounts()[leaf.pins()]);
                continue;
            }
            proof.fixed.push(leaf);
            guess.fix(leaf, &mut proof.keys, |member, cliques| {
                proof.problem.nodes[member as usize].fixed_load += W::of(cliques);
            });
        }
        proof
    }

    /// Frees leaves of which the upper side holds a clique that leaves it, about `quota` for each vertex outside.
    fn free_leaving(&mut self, is_upper: &[bool], quota: u32) {
        let (leaves, mut scratch, mut given) = (self.leaves, Vec::new(), Vec::new());
        let mut quotas: Vec<_> = is_upper.iter().map(|&is_upper| if is_upper { 0 } else { quota }).collect();
        let mut fixed = std::mem::take(&mut self.fixed);
        fixed.retain(|&leaf| {
            let members = &leaves.pins[leaf.pins()];
            if members.iter().all(|&member| quotas[member as usize] == 0) {
                return true;
            }
            given.clear();
            given.resize(members.len(), 0);
            leaves.greedy(
                leaf,
                |pin| self.keys[pin],
                &mut scratch,
                |pin, among, chosen| {
                    given[pin - leaf.pins().start] = leaves.binomials.exact(among, chosen);
                },
            );
            let held = members.iter().zip(&given).filter(|&(&member, _)| is_upper[member as usize]);
            if held.map(|(_, cliques)| cliques).sum::<u128>() == leaves.cliques_inside(leaf, is_upper) {
                return true;
            }
            takes_quota(leaves, leaf, &mut quotas);
            for (&member, &cliques) in members.iter().zip(&given) {
                self.problem.nodes[member as usize].fixed_load -= W::of(cliques);
            }
            self.free(leaf, &given.iter().map(|&cliques| cliques as f32).collect::<Vec<_>>());
            false
        });
        self.fixed = fixed;
    }

    /// Adds the terms of a leaf, whose members start with about these `amounts`.
    fn free(&mut self, leaf: Leaf, amounts: &[f32]) {
        let (leaves, pivots) = (self.leaves, leaf.pivots().len());
        let lacking = leaves.lacking(leaf);
        let (all, with_pivot) =
            (leaves.binomials.float(pivots, lacking), leaves.binomials.float(pivots - 1, lacking - 1));
        for j in lacking - 1..if lacking == 1 { 1 } else { pivots } {
            let light = if lacking == 1 { 1 } else { leaves.binomials.exact(j - 1, lacking - 2) };
            let heavy = light * (pivots - j) as u128;
            let (term, id) = (self.problem.nodes.len() as u32, self.weights.len() as u32);
            let owed = light * j as u128 + heavy * leaf.held().len() as u128;
            self.problem.nodes.push(Node { id: TERM, fixed_load: -W::of(owed), size: W::ZERO });
            self.weights.extend([heavy, light]);
            self.problem.links.extend(leaf.pins().zip(amounts).map(|(pin, &amount)| {
                let is_pivot = pin >= leaf.pivots().start;
                let share = (f64::from(amount) / if is_pivot { with_pivot } else { all }) as f32;
                Link {
                    ends: [leaves.pins[pin], term],
                    id: id + u32::from(is_pivot),
                    share: share.clamp(0.0, 1.0),
                }
            }));
        }
    }
}
