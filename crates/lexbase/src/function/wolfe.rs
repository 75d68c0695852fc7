//! The corral of Wolfe's minimum-norm-point method.
//!
//! A *corral* is a set of affinely independent points whose convex hull holds the point of least
//! norm of their affine hull. With the points as the columns of `Q`, that point's coefficients are
//! proportional to `(QᵀQ + c·11ᵀ)⁻¹·1`. The matrix is positive definite for any `c > 0`, even when
//! the hull holds the origin, and its Cholesky factor is updated as points come and go.

/// A pivot this small, against the squared length of its point, means affine dependence.
const DEPENDENT: f64 = 1e-14;

pub(super) struct Corral<T> {
    /// Each point with the caller's record of it.
    points: Vec<(Vec<f64>, T)>,
    coefficients: Vec<f64>,
    /// The columns of the upper triangular factor.
    factor: Vec<Vec<f64>>,
    /// The `c` above, on the scale of the points.
    shift: f64,
    nearest: Vec<f64>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the compiler may use vector instructions.
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let sums =
        a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|at| sums[at] + a[at] * b[at]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

impl<T> Corral<T> {
    pub(super) fn new(point: Vec<f64>, record: T) -> Self {
        let shift = Some(dot(&point, &point)).filter(|&square| square > 0.0).unwrap_or(1.0);
        let factor = vec![vec![(dot(&point, &point) + shift).sqrt()]];
        Self { nearest: point.clone(), points: vec![(point, record)], coefficients: vec![1.0], factor, shift }
    }

    /// The point of the hull that is nearest to the origin.
    pub(super) fn nearest(&self) -> &[f64] {
        &self.nearest
    }

    /// The convex combination that gives [`Self::nearest`].
    pub(super) fn combination(&self) -> impl Iterator<Item = (f64, &T)> {
        self.coefficients.iter().copied().zip(self.points.iter().map(|(_, record)| record))
    }

    /// One major cycle. Returns whether it came nearer; if not, the method has converged.
    pub(super) fn add(&mut self, point: Vec<f64>, record: T) -> bool {
        let before = dot(&self.nearest, &self.nearest);
        let mut column: Vec<_> =
            self.points.iter().map(|(other, _)| dot(other, &point) + self.shift).collect();
        self.forward(&mut column);
        let square = dot(&point, &point) + self.shift;
        let pivot = square - dot(&column, &column);
        if dot(&self.nearest, &point) >= before || pivot <= DEPENDENT * square {
            return false;
        }
        column.push(pivot.sqrt());
        self.factor.push(column);
        self.points.push((point, record));
        self.coefficients.push(0.0);
        while self.minor_cycle() {}
        self.nearest = self.combine(&self.coefficients);
        dot(&self.nearest, &self.nearest) < before
    }

    /// Moves toward the affine minimum. If the hull's border comes first, drops a point and returns true.
    fn minor_cycle(&mut self) -> bool {
        let target = self.affine_minimum();
        let reach =
            |at: usize| self.coefficients[at] / (self.coefficients[at] - target[at]).max(f64::MIN_POSITIVE);
        let blocking =
            (0..target.len()).filter(|&at| target[at] <= 0.0).min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        let step = blocking.map_or(1.0, reach);
        for (now, target) in self.coefficients.iter_mut().zip(&target) {
            *now = (*now + step * (target - *now)).max(0.0);
        }
        blocking.map(|at| self.remove(at)).is_some()
    }

    fn affine_minimum(&self) -> Vec<f64> {
        let mut solution = self.solve(vec![1.0; self.points.len()]);
        // One refinement wins back the digits that forming `QᵀQ` loses.
        let (point, total) = (self.combine(&solution), solution.iter().sum::<f64>());
        let residual =
            self.points.iter().map(|(other, _)| 1.0 - self.shift * total - dot(other, &point)).collect();
        add_scaled(&mut solution, 1.0, &self.solve(residual));
        let total: f64 = solution.iter().sum();
        solution.into_iter().map(|coefficient| coefficient / total).collect()
    }

    fn combine(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.nearest.len()];
        for (&coefficient, (point, _)) in coefficients.iter().zip(&self.points) {
            add_scaled(&mut sum, coefficient, point);
        }
        sum
    }

    /// Solves `Rᵀx = b` in place.
    fn forward(&self, b: &mut [f64]) {
        for (at, column) in self.factor.iter().enumerate() {
            b[at] = (b[at] - dot(&column[..at], b)) / column[at];
        }
    }

    /// Solves `RᵀRx = b`.
    fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        self.forward(&mut b);
        for (at, column) in self.factor.iter().enumerate().rev() {
            b[at] /= column[at];
            let known = b[at];
            add_scaled(&mut b[..at], -known, column);
        }
        b
    }

    /// Drops a point, and makes the factor triangular again by Givens rotations.
    fn remove(&mut self, gone: usize) {
        self.points.remove(gone);
        self.coefficients.remove(gone);
        self.factor.remove(gone);
        let mut rotations: Vec<(f64, f64)> = Vec::new();
        for column in &mut self.factor[gone..] {
            for (row, &(cos, sin)) in (gone..).zip(&rotations) {
                (column[row], column[row + 1]) =
                    (cos * column[row] + sin * column[row + 1], cos * column[row + 1] - sin * column[row]);
            }
            let (below, row) = (column.pop().expect("the column has a diagonal"), gone + rotations.len());
            let length = column[row].hypot(below);
            rotations.push((column[row] / length, below / length));
            column[row] = length;
        }
    }
}
