//! The lexicographically optimal base of any function, by the Fujishige-Wolfe method.
//!
//! It works on `f` if that is supermodular and else on `-f`, and keeps one chain of all elements, densest
//! first. The chain is divided into [`Block`]s. In a round, every open block puts its stretch in the order
//! that it wants, and one pass over the chain answers them all. A block splits where a layer is proven to
//! end, and closes once it is proven to be one.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::block::{Block, Blur, Verdict, spans};
use super::layers::{Stretch, error_bound, pooled};
use super::real::log;
use super::vertex::{Gains, Vertex};
use super::{Base, Kind, SetFunction};
use crate::iterative::Stop;
use crate::numbers::{Units, given_sum};
use crate::runtime::require;
use crate::set_function::{Origin, SPOT_TOLERANCE, check_finite, check_pair, pool, spot_check};
use crate::{Control, Decomposition, Fraction, Result};

/// The error of a float value, against its size.
const NOISE: f64 = 32.0 * f64::EPSILON;
/// With floats, densities are equal if they differ by this part of the usual difference between gains. That
/// counts as 1 at most, since every gain may hold a penalty.
const CLOSE: f64 = 1e-9;

/// If `control` cancels, the result is the best so far.
pub(super) fn solve(function: &dyn SetFunction, control: Control) -> Result<Base> {
    let count = function.size();
    if count == 0 {
        return Ok(Base::of_layers(function, Decomposition::new([], Vec::new(), true)));
    }
    let mut solver = MinNormSolver::new(function)?;
    let gains = solver.ask(0..count)?;
    spot_check(function)?;
    let (all, sizes) = (solver.chain.clone(), (0..count).map(|element| solver.sizes.get(element)).collect());
    let first = Rc::new(Vertex::new(all.clone(), &gains, 0));
    let mut open = vec![Block::new(0, all, sizes, vec![first], Control::default())];
    while !open.is_empty() {
        let settled = count - open.iter().map(|block| block.elements.len()).sum::<usize>();
        let report = || control.report("finding layers", settled, Some(count));
        if report().is_err() {
            break;
        }
        let hook = |_| if report().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        open = solver.round(open, Control::with_hook(&hook))?;
    }
    solver.finish(&open)
}

struct MinNormSolver<'a> {
    function: &'a dyn SetFunction,
    is_negated: bool,
    sizes: Units<'a>,
    chain: Vec<u32>,
    /// The gains along the chain, and the values of its prefixes, as floats.
    gains: Vec<f64>,
    values: Vec<f64>,
    /// The stretches of the chain that are level.
    level: Vec<Range<usize>>,
    /// Whether every value so far was exact.
    has_exact_values: bool,
    is_proven: bool,
}

impl<'a> MinNormSolver<'a> {
    fn new(function: &'a dyn SetFunction) -> Result<Self> {
        let (count, is_negated) = (function.size(), function.kind() == Kind::Submodular);
        let has_exact_values = function.exact_value(&[])?.is_some();
        let empty = if is_negated { -function.value(&[]) } else { function.value(&[]) };
        Ok(Self {
            function,
            is_negated,
            sizes: Units::new(function.weights(), count),
            chain: (0..count as u32).collect(),
            gains: vec![0.0; count],
            values: vec![empty; count + 1],
            level: Vec::new(),
            has_exact_values,
            is_proven: function.weights().is_none_or(|weights| weights.rounding_error().is_none()),
        })
    }

    /// The gains along a stretch of the chain.
    fn ask(&mut self, span: Range<usize>) -> Result<Gains> {
        let chain = &self.chain[..span.end];
        let exact = if self.has_exact_values { self.function.exact_gains(chain, span.start)? } else { None };
        self.has_exact_values = exact.is_some();
        let mut floats = match &exact {
            Some(gains) => gains.iter().map(Fraction::to_f64).collect(),
            None => self.function.gains(chain, span.start),
        };
        require!(
            floats.len() == span.len(),
            "the set function gave {} gains for {} elements",
            floats.len(),
            span.len()
        );
        for (at, gain) in span.zip(&mut floats) {
            *gain = if self.is_negated { -*gain } else { *gain };
            (self.gains[at], self.values[at + 1]) = (*gain, self.values[at] + *gain);
        }
        Ok(match exact {
            Some(gains) if self.is_negated => Gains::Exact(gains.into_iter().map(|gain| -gain).collect()),
            Some(gains) => Gains::Exact(gains),
            None => {
                check_finite(&floats).and(check_finite(&self.values))?;
                Gains::Floats(floats)
            }
        })
    }

    /// Gives each open block its next vertex, and returns the blocks that are open then.
    fn round(&mut self, open: Vec<Block>, control: Control) -> Result<Vec<Block>> {
        let orders: Vec<_> = open.iter().map(Block::order).collect();
        for (block, order) in open.iter().zip(&orders) {
            self.chain[block.span()].copy_from_slice(&elements_at(block, order));
        }
        let span = open[0].start..open[open.len() - 1].span().end;
        let (gains, mut next) = (self.ask(span.clone())?, Vec::new());
        for (mut block, order) in open.into_iter().zip(orders) {
            let vertex = Vertex::new(order, &gains, block.start - span.start);
            self.check_kind(&block, &block.latest, &vertex)?;
            self.check_kind(&block, &vertex, &block.latest)?;
            let blur = (!self.has_exact_values).then(|| self.blur(block.span()));
            let cuts = match block.take(vertex, blur, control) {
                Verdict::Open => None,
                Verdict::Level => Some(Vec::new()),
                Verdict::Cuts(cuts) => Some(cuts),
                Verdict::Stuck => self.unstick(&mut block, blur, control)?,
            };
            let Some(cuts) = cuts else {
                next.push(block);
                continue;
            };
            let parts = spans(&cuts, block.elements.len()).filter(|part| cuts.is_empty() || part.len() == 1);
            self.level.extend(parts.map(|part| block.start + part.start..block.start + part.end));
            if !cuts.is_empty() {
                next.extend(block.split(&cuts, blur, control));
            }
        }
        Ok(next)
    }

    /// Gives the block more bits. If they cannot help, returns the cuts that its gains suggest.
    fn unstick(
        &mut self,
        block: &mut Block,
        blur: Option<Blur>,
        control: Control,
    ) -> Result<Option<Vec<usize>>> {
        for vertex in block.vertices() {
            self.check_kind(block, &vertex, &block.latest)?;
        }
        if block.widen(blur, control) {
            return Ok(None);
        }
        self.is_proven = false;
        let entries = block.span().map(|at| (self.gains[at], self.sizes.float(self.chain[at] as usize)));
        let ends = pool(entries, blur.map_or(0.0, |blur| blur.density)).into_iter().scan(0, |end, layer| {
            *end += layer.count;
            Some(*end)
        });
        Ok(Some(ends.filter(|&end| end < block.elements.len()).collect()))
    }

    /// The largest number that went into the gains of a stretch.
    fn magnitude(&self, span: Range<usize>) -> f64 {
        // A ready-made function does not take its gains from differences of values.
        let numbers = match self.function.origin() {
            Origin::ReadyMade => &self.gains[span],
            _ => &self.values[span.start..=span.end],
        };
        numbers.iter().fold(0.0, |most, number| number.abs().max(most))
    }

    fn blur(&self, span: Range<usize>) -> Blur {
        let sizes = self.chain[span.clone()].iter().map(|&element| self.sizes.float(element as usize));
        let value = NOISE * self.magnitude(span.clone());
        let noise = value / sizes.clone().fold(f64::INFINITY, f64::min);
        let (usual, most) =
            spread(self.gains[span].iter().zip(sizes).map(|(gain, size)| gain / size).collect(), noise);
        Blur { density: noise.max(CLOSE * usual.min(1.0)), value, is_lopsided: most > 1e4 * usual }
    }

    /// Fails if the greedy base `vertex` gives a prefix of the order of `other` less than its value.
    fn check_kind(&self, block: &Block, vertex: &Vertex, other: &Vertex) -> Result<()> {
        if self.function.origin() == Origin::ReadyMade {
            return Ok(());
        }
        let scale = if self.has_exact_values { 0.0 } else { self.magnitude(0..self.chain.len()) };
        let (held, values) = (vertex.prefix_sums(&other.order), other.prefix_sums(&other.order));
        let lacking = (0..held.len())
            .map(|at| (&values[at] * &vertex.denominator - &held[at] * &other.denominator, at));
        let (most, length) = lacking.max().expect("there is an empty prefix");
        let allowed =
            (8.0 * SPOT_TOLERANCE * scale).log2() + log(&vertex.denominator) + log(&other.denominator);
        if most <= 0.into() || log(&most) <= allowed {
            return Ok(());
        }
        // Then some element adds more to its predecessors in that prefix than to all its predecessors.
        let mut is_inside = vec![false; other.order.len()];
        for &at in &other.order[..length] {
            is_inside[at as usize] = true;
        }
        let (mut all, mut inside) = (self.chain[..block.start].to_vec(), self.chain[..block.start].to_vec());
        for (&at, element) in vertex.order.iter().zip(elements_at(block, &vertex.order)) {
            if is_inside[at as usize] {
                inside.push(element);
                check_pair(self.function, &all, &inside, scale)?;
            }
            all.push(element);
        }
        require!(
            !self.has_exact_values,
            "the set function gave two values for one set; it must depend on the set alone"
        );
        Ok(())
    }

    /// The gain of each stretch; the stretches fill the chain.
    fn gains_of(&mut self, stretches: &[Range<usize>], is_stopped: bool) -> Result<Vec<Fraction>> {
        if let Gains::Exact(gains) = self.ask(0..self.chain.len())? {
            return Ok(stretches.iter().map(|span| gains[span.clone()].iter().cloned().sum()).collect());
        }
        if self.function.origin() == Origin::ReadyMade || is_stopped {
            return Ok(stretches
                .iter()
                .map(|span| Fraction::from_f64(self.gains[span.clone()].iter().sum()))
                .collect());
        }
        // The user's values count as the decimals that they print as.
        let ends = std::iter::once(0).chain(stretches.iter().map(|span| span.end));
        let values: Vec<_> = ends.map(|end| self.function.value(&self.chain[..end])).collect();
        check_finite(&values)?;
        let gain = |pair: &[f64]| self.signed(Fraction::from_f64(pair[1]) - Fraction::from_f64(pair[0]));
        Ok(values.windows(2).map(gain).collect())
    }

    fn signed(&self, value: Fraction) -> Fraction {
        if self.is_negated { -value } else { value }
    }

    /// Gives the layers their exact densities. Elements of blocks that are still open are pooled.
    fn finish(mut self, open: &[Block]) -> Result<Base> {
        let (count, weights) = (self.chain.len(), self.function.weights());
        let mut stretches = std::mem::take(&mut self.level);
        stretches.extend(open.iter().flat_map(Block::span).map(|at| at..at + 1));
        stretches.sort_unstable_by_key(|span| span.start);
        let gains = self.gains_of(&stretches, !open.is_empty())?;
        let size = |span: Range<usize>| given_sum(weights, self.chain[span].iter().map(|&at| at as usize));
        let is_blurred = !self.has_exact_values && open.is_empty();
        let densities =
            stretches.iter().zip(&gains).map(|(span, gain)| gain.to_f64() / size(span.clone()).to_f64());
        let close = if is_blurred { CLOSE * spread(densities.collect(), 0.0).0.min(1.0) } else { 0.0 };
        let layers = pooled(stretches.iter().zip(gains).map(|(span, gain)| {
            let noise = if is_blurred { NOISE * self.magnitude(span.clone()) } else { 0.0 };
            let size = size(span.clone());
            let blur = close.max(noise / size.to_f64());
            Stretch::new(span.len(), gain, size).blurred(blur)
        }));
        let mut layer_of = vec![0; count];
        let numbers = (0..).zip(&layers).flat_map(|(number, layer)| std::iter::repeat_n(number, layer.count));
        for (&element, number) in self.chain.iter().zip(numbers) {
            layer_of[element as usize] = number;
        }
        let densities = layers.iter().map(|layer| self.signed(layer.density.clone())).collect();
        let is_exact = self.is_proven && self.has_exact_values && open.is_empty();
        let mut base =
            Base::of_layers(self.function, Decomposition::of_classes(densities, layer_of, is_exact));
        if open.is_empty() {
            return Ok(base);
        }
        for block in open {
            let mix = block.mix();
            for (&element, entry) in block.elements.iter().zip(mix.numerators) {
                base.values[element as usize] =
                    self.signed(Fraction::scaled_big(entry, &mix.weight * &mix.denominator, 0));
            }
        }
        let entry = |at: usize| (self.signed(base.values[self.chain[at] as usize].clone()), size(at..at + 1));
        let noise = if self.has_exact_values { 0.0 } else { NOISE * self.magnitude(0..count) };
        let bound = error_bound(&(0..count).map(entry).collect::<Vec<_>>(), &layers, noise);
        Ok(Base { stopped: Some((Stop::Cancelled, bound)), ..base })
    }
}

fn elements_at(block: &Block, positions: &[u32]) -> Vec<u32> {
    positions.iter().map(|&at| block.elements[at as usize]).collect()
}

/// The usual and the largest distance of `values` from their median, of those above `noise`. The usual one
/// is the lower quartile, which a few penalties do not move.
fn spread(mut values: Vec<f64>, noise: f64) -> (f64, f64) {
    let middle = values.len() / 2;
    let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
    let mut apart: Vec<_> =
        values.iter().map(|value| (value - median).abs()).filter(|&apart| apart > noise).collect();
    apart.sort_unstable_by(f64::total_cmp);
    (apart.get(apart.len() / 4).copied().unwrap_or(0.0), apart.last().copied().unwrap_or(0.0))
}
