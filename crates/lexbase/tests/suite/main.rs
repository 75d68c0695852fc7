//! The library against enumeration, theorems and its own verifier.

mod certificates;
mod cores;
mod dense;
mod functions;
mod hypergraphs;
mod imports;
mod iterative;
mod samples;
mod trees;
