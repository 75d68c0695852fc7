//! The optimal fractional orientation, and the certificate written from it.

use std::io::{self, Write};

use ethnum::I256;

use super::layering::Layering;
use crate::certificate::{Claim, Writer};
use crate::numbers::{Amount, Ratio, to_big};
use crate::{Control, Decomposition, Fraction, Network};

/// A split of each edge's weight among its ends that gives every vertex its density as its load
/// (Lemma 18). An edge between layers lies wholly on the sparser one.
///
/// The loads are unique; the split that reaches them is one of many.
///
/// ```
/// use lexbase::{Control, Fraction, Graph, optimal_orientation};
///
/// let path = Graph::new(3, vec![[0, 1], [1, 2]])?;
/// let orientation = optimal_orientation(&path, Control::default())?;
/// assert_eq!(orientation.shares(0), [Fraction::new(2, 3), Fraction::new(1, 3)]);
/// # Ok::<(), lexbase::Error>(())
/// ```
pub struct Orientation<'a> {
    network: Network<'a>,
    decomposition: Decomposition,
    densities: Vec<Ratio>,
    /// What each edge's first end holds, or each pin of a hypergraph, in units over the denominator of its density.
    held: Box<dyn Fn(usize) -> I256 + Send + Sync>,
}

impl<'a> Orientation<'a> {
    pub(super) fn new<W: Amount>(network: Network<'a>, layering: Layering, held: Vec<W>) -> Self {
        let densities = layering.densities.clone();
        let decomposition = layering.into_decomposition(network);
        Self { network, decomposition, densities, held: Box::new(move |at| held[at].widen()) }
    }

    /// The layers that this orientation proves.
    pub fn decomposition(&self) -> &Decomposition {
        &self.decomposition
    }

    /// The weight that each of [`Network::members`] holds of an edge.
    ///
    /// # Panics
    /// If there is no such edge.
    pub fn shares(&self, edge: usize) -> Vec<Fraction> {
        let scale = self.densities[self.layer_of_edge(edge) as usize].denominator;
        let exponent = self.network.edge_units().exponent;
        self.scaled_shares(edge)
            .map(|(_, share)| Fraction::scaled_big(to_big(share), scale.into(), exponent))
            .collect()
    }

    /// The portion of an edge that its first member holds, as a float. It is exactly 0 or 1 only if
    /// that member holds none or all of it; an edge of weight 0 gives 0.
    ///
    /// # Panics
    /// If there is no such edge.
    pub fn first_portion(&self, edge: usize) -> f64 {
        let mut shares = self.scaled_shares(edge).map(|(_, share)| share.as_f64());
        let (first, rest) = (shares.next().unwrap_or(0.0), shares.sum::<f64>());
        if first == 0.0 || rest == 0.0 {
            f64::from(first > 0.0)
        } else {
            (first / (first + rest)).min(1.0 - f64::EPSILON)
        }
    }

    /// Writes the proof of the whole decomposition, for [`verify`](crate::verify).
    /// `name` must give each vertex a different label.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_certificate(&self, name: impl Fn(u32) -> String, out: impl Write) -> io::Result<()> {
        self.write_certificate_with(name, out, Control::default())
    }

    /// [`write_certificate`](Self::write_certificate), watched by `control`.
    ///
    /// # Errors
    /// If `out` fails, or `control` cancels; the error then holds [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn write_certificate_with(
        &self,
        name: impl Fn(u32) -> String,
        mut out: impl Write,
        control: Control,
    ) -> io::Result<()> {
        self.write(Claim::Decomposition, &name, &mut out, control)
    }

    /// Like [`write_certificate`](Self::write_certificate), but the claim is the densest subgraph.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_densest_certificate(&self, name: impl Fn(u32) -> String, out: impl Write) -> io::Result<()> {
        self.write_densest_certificate_with(name, out, Control::default())
    }

    /// [`write_densest_certificate`](Self::write_densest_certificate), watched by `control`.
    ///
    /// # Errors
    /// As for [`write_certificate_with`](Self::write_certificate_with).
    pub fn write_densest_certificate_with(
        &self,
        name: impl Fn(u32) -> String,
        mut out: impl Write,
        control: Control,
    ) -> io::Result<()> {
        self.write(Claim::Densest, &name, &mut out, control)
    }

    fn write(
        &self,
        kind: Claim,
        name: &dyn Fn(u32) -> String,
        out: &mut dyn Write,
        control: Control,
    ) -> io::Result<()> {
        let members = self.decomposition.members();
        let mut writer = Writer::start(kind, self.network, &members.concat(), out, control)?;
        for (density, members) in self.densities.iter().zip(&members) {
            writer
                .word("layer")
                .number(density.numerator.unsigned_abs())
                .number(density.denominator)
                .end_line()?;
            members.iter().try_for_each(|&vertex| writer.declare(&name(vertex)))?;
        }
        let layer_of = self.decomposition.layer_of();
        for edge in 0..self.network.edge_count() {
            let layer = self.layer_of_edge(edge);
            if self.network.members(edge).iter().filter(|&&vertex| layer_of[vertex as usize] == layer).count()
                > 1
            {
                writer.word("e");
                for (vertex, share) in self.scaled_shares(edge) {
                    writer.vertex(vertex).number(share.as_u256());
                }
                writer.end_line()?;
            }
        }
        writer.finish()
    }

    /// The sparsest layer that the edge touches.
    fn layer_of_edge(&self, edge: usize) -> u32 {
        let layer_of = self.decomposition.layer_of();
        self.network.members(edge).iter().map(|&vertex| layer_of[vertex as usize]).max().unwrap_or(0)
    }

    /// Each member with its share, in units over the denominator of the edge's layer.
    fn scaled_shares(&self, edge: usize) -> impl Iterator<Item = (u32, I256)> {
        let scale = self.densities[self.layer_of_edge(edge) as usize].denominator;
        let whole = I256::from(self.network.edge_units().get(edge)) * I256::from(scale);
        let share = move |at: usize| match self.network {
            Network::Graph(_) if at == 0 => (self.held)(edge),
            Network::Graph(_) => whole - (self.held)(edge),
            Network::Hypergraph(hypergraph) => (self.held)(hypergraph.span(edge).start + at),
        };
        self.network.members(edge).iter().copied().zip((0..).map(share))
    }
}

impl std::fmt::Debug for Orientation<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Orientation").field("decomposition", &self.decomposition).finish_non_exhaustive()
    }
}
