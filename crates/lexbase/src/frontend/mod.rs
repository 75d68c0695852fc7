//! What the command, the report and the Python package must answer alike. It is no kept surface.

mod facts;
mod methods;

pub use facts::{inner_degrees, links_by_effect, most_cliques};
pub use methods::{ApproximateLayer, ApproximateLoads, Method, density_of};

pub use crate::numbers::DecimalList;
