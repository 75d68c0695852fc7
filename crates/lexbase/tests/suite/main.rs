//! The library against enumeration, theorems and its own verifier.

mod certificates;
mod cores;
mod dense;
mod samples;
