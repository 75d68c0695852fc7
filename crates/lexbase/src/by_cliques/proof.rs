//! The exact densest set of some leaves, by a flow on a few of them.
//!
//! Fixing a leaf's cliques on its members can only raise what a set has. So if the set that does best with
//! most leaves fixed holds no fixed clique that leaves it, it does best in truth. If it holds some, their leaves
//! are freed, and the flow goes on.
//!
//! A free leaf with `p` pivots in a set, of which it lacks `r`, has `C(p, r) = Σ C(j - 1, r - 2)·max(0, p - j)`
//! cliques there. Each term is a node of size 0. It has a link to each pivot and a negative load of `j` such
//! links, and a link to each held vertex that is too heavy to cut.
//!
//! A large leaf has too many terms, so those between two *breaks* move out to the breaks, keeping their sum and
//! their mean `j`. That too can only raise what a set has, and changes nothing where `p` is a break. If the best
//! set has another `p`, that becomes one.

use std::ops::Range;

use super::guess::Guess;
use super::leaves::{Leaf, Leaves};
use crate::balance::{Flow, Link, Node, Subproblem};
use crate::graphs::Adjacency;
use crate::numbers::{Amount, Ratio, Units};
use crate::{Control, Result};

/// The id of a term's node.
const TERM: u32 = u32::MAX;
const SWEEPS: usize = 4;
/// At first, so many leaves are free for each vertex whose guessed density is this part of the best or more.
const QUOTA: u32 = 4;
const NEAR: f64 = 0.97;
/// A leaf with up to so many terms keeps them all.
const FEW_TERMS: usize = 8;

/// The members of the largest densest set, given the density `known` of some set.
pub(super) fn solve<W: Amount>(leaves: &Leaves, known: Ratio, control: Control) -> Result<Vec<bool>> {
    let mut guess = Guess::new(leaves, known);
    (0..SWEEPS).try_for_each(|_| guess.sweep(control))?;
    let mut bound = known.max(leaves.best_prefix(&guess.levels));
    let near = NEAR * bound.to_f64() / known.to_f64();
    let is_near: Vec<_> = guess.levels.iter().map(|&level| level > near).collect();
    let (mut proof, mut flow, mut quota) = (Proof::<W>::new(leaves, guess, &is_near), Flow::default(), QUOTA);
    loop {
        let poll = || control.report("finding the densest subgraph", 0, None);
        flow.level(&proof.problem, units(&proof.weights), bound, poll)?;
        flow.save_shares(&mut proof.problem);
        let is_upper: Vec<_> = (0..is_near.len() as u32).map(|vertex| flow.is_upper(vertex)).collect();
        match leaves.density(&is_upper) {
            same if same == bound && !flow.has_excess() => return Ok(is_upper),
            higher if higher > bound => bound = higher,
            _ => {
                quota = quota.saturating_mul(2);
                proof.refine(&is_upper);
                proof.free_leaving(&is_upper, quota);
            }
        }
    }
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
    coarse: Vec<Coarse>,
}

/// A free leaf whose terms were moved to its breaks, and where those terms are.
struct Coarse {
    leaf: Leaf,
    breaks: Vec<usize>,
    nodes: Range<usize>,
    links: Range<usize>,
}

/// The weight of the term at each `j`.
fn terms(leaves: &Leaves, leaf: Leaf, breaks: &[usize]) -> Vec<u128> {
    let lacking = leaves.lacking(leaf);
    if lacking == 1 {
        return vec![1];
    }
    let weight = |j: usize| if j + 1 < lacking { 0 } else { leaves.binomials.exact(j - 1, lacking - 2) };
    let mut weights: Vec<_> = (0..leaf.pivots().len()).map(weight).collect();
    for (&low, &high) in breaks.iter().zip(breaks.iter().skip(1)) {
        let (mut sum, mut moment, width) = (0, 0, (high - low) as u128);
        for (above, weight) in (1..).zip(&mut weights[low + 1..high]) {
            (sum, moment, *weight) = (sum + *weight, moment + above * *weight, 0);
        }
        let odd = u128::from(moment % width > 0);
        weights[high] += moment / width;
        weights[low + (moment % width) as usize] += odd;
        weights[low] += sum - moment / width - odd;
    }
    weights
}

impl<'a, W: Amount> Proof<'a, W> {
    /// Frees the heaviest leaves among the vertices near the top, as they can move the most, and fixes the rest.
    fn new(leaves: &'a Leaves, mut guess: Guess, is_near: &[bool]) -> Self {
        let node = |(id, &size)| Node { id, fixed_load: W::ZERO, size: W::of(size) };
        let problem =
            Subproblem { nodes: (0..).zip(&leaves.sizes).map(node).collect(), ..Subproblem::default() };
        let (fixed, keys) = (Vec::with_capacity(leaves.len()), vec![0; leaves.pins.len()]);
        let mut proof = Self { leaves, problem, weights: Vec::new(), fixed, keys, coarse: Vec::new() };
        let mut quotas: Vec<_> = is_near.iter().map(|&is_near| QUOTA * u32::from(is_near)).collect();
        let octaves: Vec<_> =
            leaves.list.iter().map(|&leaf| leaves.cliques_inside(leaf, is_near).leading_zeros()).collect();
        let ranked = Adjacency::group(129, octaves.iter().copied().zip(leaves.list.iter().copied()));
        for (at, &leaf) in ranked.entries().iter().enumerate() {
            if at < ranked.span(128).start && takes_quota(leaves, leaf, &mut quotas) {
                proof.free(leaf, Vec::new(), is_near, &guess.amounts()[leaf.pins()]);
                continue;
            }
            proof.fixed.push(leaf);
            guess.fix(leaf, &mut proof.keys, |member, cliques| {
                proof.problem.nodes[member as usize].fixed_load += W::of(cliques);
            });
        }
        proof
    }

    /// Gives each coarse leaf a break where the upper side needs one. Its old terms are left without weight.
    fn refine(&mut self, is_upper: &[bool]) {
        for coarse in std::mem::take(&mut self.coarse) {
            let leaf = coarse.leaf;
            if self.leaves.break_for(leaf, is_upper).is_none_or(|at| coarse.breaks.contains(&at)) {
                self.coarse.push(coarse);
                continue;
            }
            let mut amounts = vec![0.0; leaf.pins().len()];
            for (at, link) in self.problem.links[coarse.links.clone()].iter().enumerate() {
                amounts[at % leaf.pins().len()] += link.share * self.weights[link.id as usize] as f32;
            }
            for link in &self.problem.links[coarse.links] {
                self.weights[link.id as usize] = 0;
            }
            for node in &mut self.problem.nodes[coarse.nodes] {
                node.fixed_load = W::ZERO;
            }
            self.free(leaf, coarse.breaks, is_upper, &amounts);
        }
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
            self.free(
                leaf,
                Vec::new(),
                is_upper,
                &given.iter().map(|&cliques| cliques as f32).collect::<Vec<_>>(),
            );
            false
        });
        self.fixed = fixed;
    }

    /// Adds terms for a leaf that are right at the `breaks` and for a set. Its members start with about these `amounts`.
    fn free(&mut self, leaf: Leaf, mut breaks: Vec<usize>, is_inside: &[bool], amounts: &[f32]) {
        let (leaves, pivots) = (self.leaves, leaf.pivots().len());
        let lacking = leaves.lacking(leaf);
        let (all, with_pivot) =
            (leaves.binomials.float(pivots, lacking), leaves.binomials.float(pivots - 1, lacking - 1));
        if lacking > 1 && pivots - lacking >= FEW_TERMS {
            breaks.extend([lacking - 1, pivots - 1].into_iter().chain(leaves.break_for(leaf, is_inside)));
            breaks.sort_unstable();
            breaks.dedup();
        }
        let before = (self.problem.nodes.len(), self.problem.links.len());
        for (j, light) in terms(leaves, leaf, &breaks).into_iter().enumerate().filter(|&(_, light)| light > 0)
        {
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
        if !breaks.is_empty() {
            let (nodes, links) = (before.0..self.problem.nodes.len(), before.1..self.problem.links.len());
            self.coarse.push(Coarse { leaf, breaks, nodes, links });
        }
    }
}
