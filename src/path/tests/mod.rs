//! The sampler and the edits, measured from their poses alone.

mod aims;
mod benchmarks;
mod continuity;
mod edits;
mod horizon;
mod inspection;
mod legs;
mod lens;
mod playback;
mod problems;
mod support;
mod timing;
