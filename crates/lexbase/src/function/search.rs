//! The base of least norm among the mixes of the greedy bases that a block has seen.
//!
//! It works in coordinates in which the norm is Euclidean, a single layer is the origin, and the farthest
//! of the first vertices is about 1 away. What it finds only suggests what [`Mix`] should try to prove.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::mix::{Mix, clear_cuts};
use super::real::{FLOAT_BITS, Real, Wide, log};
use super::vertex::Vertex;
use super::wolfe::{Corral, Point};
use crate::Control;

/// A known vertex is used before the function is asked again, if it promises what the last did over this.
const LAZINESS: i32 = 4;
/// A vertex more than 2^this away needs new coordinates.
const FAR: f64 = 10.0;
/// The bits that one refinement adds to the coefficients.
const REFINED_BITS: i64 = 48;

/// A search in some precision.
pub(super) trait Search {
    /// Takes the function's answer for [`Self::order`]. Returns whether it came nearer.
    fn offer(&mut self, vertex: Rc<Vertex>, control: Control) -> bool;
    /// The positions by falling density.
    fn order(&self) -> Vec<u32>;
    /// The binary logarithms of how far it is from level: summed over the gains, and at most for a unit of size.
    fn distance(&self) -> (f64, f64);
    /// Where [`Mix::proven_cuts`] would likely cut.
    fn likely_cuts(&self, vertex: &Vertex) -> Vec<usize>;
    fn mix(&self) -> Mix;
    /// A mix that is much nearer to level, if only rounding kept this one away.
    fn refined(&self, mix: &Mix) -> Option<Mix>;
    /// The vertices in the mix, and then the others.
    fn vertices(&self) -> (Vec<Rc<Vertex>>, usize);
}

/// Starts from one vertex or more. If `control` cancels, it is left with any mix of them.
pub(super) fn start(
    vertices: Vec<Rc<Vertex>>,
    sizes: Rc<[u128]>,
    bits: u64,
    control: Control,
) -> Box<dyn Search> {
    if bits == FLOAT_BITS {
        Box::new(Hull::<f64>::new(vertices, sizes, bits, control))
    } else {
        Box::new(Hull::<Wide>::new(vertices, sizes, bits, control))
    }
}

struct Coordinates<R> {
    sizes: Rc<[u128]>,
    /// The square root of each size over the largest.
    roots: Vec<R>,
    bits: u64,
}

impl<R: Real> Coordinates<R> {
    /// Each entry less its fair part of the total, and their denominator.
    fn centred(&self, mut numerators: Vec<BigInt>, denominator: &BigInt) -> (Vec<BigInt>, BigInt) {
        let (gain, size) = (numerators.iter().sum::<BigInt>(), self.sizes.iter().sum::<u128>());
        for (entry, &own) in numerators.iter_mut().zip(&*self.sizes) {
            *entry *= size;
            *entry -= &gain * own;
        }
        (numerators, denominator * size)
    }

    /// The binary logarithm of the largest coordinate, before any shift.
    fn magnitude(&self, (entries, denominator): &(Vec<BigInt>, BigInt)) -> f64 {
        let logs = entries.iter().zip(&self.roots).map(|(entry, root)| log(entry) - root.log());
        logs.fold(f64::NEG_INFINITY, f64::max) - log(denominator)
    }

    fn point(&self, (entries, denominator): &(Vec<BigInt>, BigInt), shift: i64) -> Vec<R> {
        let coordinate = |(entry, root)| R::ratio(entry, denominator, shift, self.bits).over(root);
        entries.iter().zip(&self.roots).map(coordinate).collect()
    }

    fn of(&self, vertex: &Vertex) -> (Vec<BigInt>, BigInt) {
        self.centred(vertex.numerators(), &vertex.denominator)
    }
}

struct Hull<R> {
    coordinates: Coordinates<R>,
    /// Coordinates count units of `2^shift`.
    shift: i64,
    corral: Corral<R, Rc<Vertex>>,
}

impl<R: Real> Hull<R> {
    fn new(vertices: Vec<Rc<Vertex>>, sizes: Rc<[u128]>, bits: u64, control: Control) -> Self {
        let most = BigInt::from(sizes.iter().copied().max().unwrap_or(1));
        let roots = sizes.iter().map(|&size| R::ratio(&size.into(), &most, 0, bits).root()).collect();
        let coordinates = Coordinates { sizes, roots, bits };
        let magnitudes = vertices.iter().map(|vertex| coordinates.magnitude(&coordinates.of(vertex)));
        let shift =
            magnitudes.filter(|magnitude| magnitude.is_finite()).reduce(f64::max).unwrap_or(0.0) as i64;
        let point =
            |record: Rc<Vertex>| Point { at: coordinates.point(&coordinates.of(&record), shift), record };
        let mut points = vertices.into_iter().map(point);
        let mut corral = Corral::new(points.next().expect("there is a vertex"));
        corral.outside = points.collect();
        let mut hull = Self { coordinates, shift, corral };
        hull.use_known(&hull.zero(), control);
        hull
    }

    fn zero(&self) -> R {
        self.coordinates.roots[0].whole(0)
    }

    /// How much nearer a point promises to bring the corral.
    fn promise(&self, point: &[R]) -> R {
        self.corral.along(self.corral.nearest()).minus(&self.corral.along(point))
    }

    /// Whether the nearest point is the origin, up to rounding.
    fn is_at_origin(&self) -> bool {
        let least = self.zero().whole(1).trace().log();
        // Fixed point holds no square of less than its own root.
        let least = if self.coordinates.bits == FLOAT_BITS { least } else { least / 2.0 };
        self.corral.nearest().iter().all(|entry| entry.log() < least)
    }

    /// Adds known points while one promises more than `least`.
    fn use_known(&mut self, least: &R, control: Control) {
        while !self.is_at_origin() && control.report("minimum-norm point", 0, None).is_ok() {
            let along = self.corral.outside.iter().map(|point| self.corral.along(&point.at));
            let best = along.zip(0..).min_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
            let Some((_, best)) = best.filter(|&(_, at)| self.promise(&self.corral.outside[at].at) > *least)
            else {
                break;
            };
            let point = self.corral.outside.remove(best);
            if !self.corral.add(point) {
                break;
            }
        }
        let surplus = self.corral.outside.len().saturating_sub(self.coordinates.sizes.len());
        self.corral.outside.drain(..surplus);
    }

    fn densities(&self) -> Vec<R> {
        self.corral
            .nearest()
            .iter()
            .zip(&self.coordinates.roots)
            .map(|(entry, root)| entry.over(root))
            .collect()
    }
}

impl<R: Real> Search for Hull<R> {
    fn offer(&mut self, vertex: Rc<Vertex>, control: Control) -> bool {
        let centred = self.coordinates.of(&vertex);
        if self.coordinates.magnitude(&centred) > self.shift as f64 + FAR {
            let vertices = [self.vertices().0, vec![vertex]].concat();
            *self = Self::new(vertices, self.coordinates.sizes.clone(), self.coordinates.bits, control);
            return true;
        }
        let point = Point { at: self.coordinates.point(&centred, self.shift), record: vertex };
        let least = self.promise(&point.at).over(&self.zero().whole(LAZINESS));
        let came_nearer = self.corral.add(point);
        if came_nearer {
            self.use_known(&least, control);
        }
        came_nearer && !self.is_at_origin()
    }

    fn order(&self) -> Vec<u32> {
        let (densities, zero) = (self.densities(), self.zero());
        // NaN has no order, and is no better than any other guess.
        let densities: Vec<_> =
            densities.iter().map(|own| own.partial_cmp(own).map_or(&zero, |_| own)).collect();
        let mut order: Vec<u32> = (0..densities.len() as u32).collect();
        order.sort_by(|&a, &b| {
            densities[b as usize].partial_cmp(densities[a as usize]).unwrap_or(Ordering::Equal)
        });
        order
    }

    fn distance(&self) -> (f64, f64) {
        let sizes: Vec<_> = self.corral.nearest().iter().map(R::size).collect();
        let summed = R::dot(&self.zero(), &sizes, &self.coordinates.roots).log();
        let most = self.densities().iter().map(R::log).fold(f64::NEG_INFINITY, f64::max);
        let largest = self.coordinates.sizes.iter().max().map_or(1.0, |&size| size as f64);
        (summed + self.shift as f64, most + self.shift as f64 - largest.log2())
    }

    fn likely_cuts(&self, vertex: &Vertex) -> Vec<usize> {
        let (roots, nearest) = (&self.coordinates.roots, self.corral.nearest());
        let (point, densities) =
            (self.coordinates.point(&self.coordinates.of(vertex), self.shift), self.densities());
        let least =
            roots.iter().min_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal)).expect("it has a root");
        let (factor, mut slack) = (least.whole(2).over(&least.times(least)), self.zero());
        let rounding = least.whole(roots.len() as i32).trace();
        let needed = vertex.order.iter().map(|&at| at as usize).map(|at| {
            slack = slack.plus(&nearest[at].minus(&point[at]).times(&roots[at]));
            slack.size().plus(&rounding).times(&factor)
        });
        let along: Vec<_> = vertex.order.iter().map(|&at| densities[at as usize].clone()).collect();
        clear_cuts(&along, needed, R::minus)
    }

    fn mix(&self) -> Mix {
        let bits = self.coordinates.bits as i64 + 8;
        let whole = |(coefficient, vertex): (&R, &Rc<Vertex>)| (coefficient.shifted(bits), Rc::clone(vertex));
        let mut parts: Vec<_> = self.corral.combination().map(whole).collect();
        // A weight that is a power of two keeps the fractions of many blocks short when they are added.
        let lacking =
            (BigInt::one() << bits) - parts.iter().map(|(coefficient, _)| coefficient).sum::<BigInt>();
        let (largest, _) = parts.iter_mut().max_by_key(|part| part.0.clone()).expect("there is a vertex");
        *largest = (lacking + &*largest).max(BigInt::one());
        Mix::new(parts)
    }

    fn refined(&self, mix: &Mix) -> Option<Mix> {
        let centred =
            |mix: &Mix| self.coordinates.centred(mix.numerators.clone(), &(&mix.weight * &mix.denominator));
        let residual = centred(mix);
        let magnitude =
            Some(self.coordinates.magnitude(&residual)).filter(|magnitude| magnitude.is_finite())?;
        let changes = self.corral.correction(&self.coordinates.point(&residual, magnitude as i64));
        let shift = log(&mix.weight).round() as i64 + REFINED_BITS + magnitude as i64 - self.shift;
        let part = |((coefficient, vertex), change): (&(BigInt, Rc<Vertex>), R)| {
            (((coefficient << REFINED_BITS) + change.shifted(shift)).max(BigInt::ZERO), Rc::clone(vertex))
        };
        let parts: Vec<_> = mix.parts.iter().zip(changes).map(part).collect();
        let refined =
            parts.iter().any(|(coefficient, _)| coefficient.is_positive()).then(|| Mix::new(parts))?;
        (self.coordinates.magnitude(&centred(&refined)) < magnitude - 4.0).then_some(refined)
    }

    fn vertices(&self) -> (Vec<Rc<Vertex>>, usize) {
        let outside = self.corral.outside.iter().map(|point| &point.record);
        let all = self.corral.combination().map(|(_, vertex)| vertex).chain(outside);
        (all.cloned().collect(), self.corral.combination().len())
    }
}
