//! The dense structure of a network, exactly and with a proof.
//!
//! ```
//! use lexbase::{Control, Fraction, Graph};
//!
//! // Four vertices that are all joined, and a tail.
//! let graph = Graph::new(5, vec![[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3], [3, 4]])?;
//! let layers = lexbase::decompose(&graph, Control::default())?;
//! assert_eq!(layers.density_of(0), &Fraction::new(3, 2));
//! assert_eq!(layers.members(), [vec![0, 1, 2, 3], vec![4]]);
//! # Ok::<(), lexbase::Error>(())
//! ```
//!
//! | To get | Use |
//! | --- | --- |
//! | The dense parts of a [`Graph`] or [`Hypergraph`] | [`densest_subgraph`], [`decompose`], [`cores`], [`cliques`] |
//! | A proof, and its check | [`optimal_orientation`], [`verify`] |
//! | Ideal loads, tree packings and cuts | [`trees`] |
//! | The lexicographically optimal base of any function | [`function`] |
//! | Greedy++, Frank-Wolfe and FISTA, with proven bounds | [`iterative`] |
//!
//! Vertices are numbered from 0, and edges are taken as given, parallel ones and loops included. The
//! crate `lexbase-io` reads files. Solvers run on the current [rayon](https://docs.rs/rayon) pool, and
//! their exact results do not depend on its size. A [`Control`] watches or cancels them.

mod adjacency;
mod amount;
mod certificate;
mod cliques;
mod control;
mod cores;
mod decimal;
mod decimal_list;
mod decomposition;
mod dense;
mod error;
mod fraction;
pub mod function;
mod graph;
mod hypergraph;
pub mod iterative;
mod network;
mod parallel;
mod partition;
pub mod trees;
mod union_find;
mod weights;

pub use certificate::{Verified, verify};
pub use cliques::cliques;
pub use control::{Control, Progress};
pub use cores::{Cores, cores};
pub use decimal::Decimal;
#[doc(hidden)]
pub use decimal_list::DecimalList;
pub use decomposition::{Decomposition, Densest, Layer};
pub use dense::{Orientation, decompose, densest_subgraph, optimal_orientation};
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use graph::{Graph, MAX_SIZE};
pub use hypergraph::Hypergraph;
pub use network::Network;
pub use partition::{Partition, Subgraph};
pub use weights::{Merge, Weights};
