//! Camera flythroughs that are C2 in position and orientation.
//!
//! [`path`] holds the document and the sampler that plays it; [`curve`] holds the mathematics. Both build with
//! `--no-default-features`, so a game can play a path without a GPU stack.

mod all_clips;
pub mod curve;
mod files;
pub mod path;
mod staging;
mod up_axis;

#[cfg(feature = "app")]
mod archive;
#[cfg(feature = "app")]
mod blender;
#[cfg(feature = "app")]
mod cli;
#[cfg(feature = "app")]
mod collect;
#[cfg(feature = "app")]
mod columns;
#[cfg(feature = "app")]
mod contain;
#[cfg(feature = "app")]
mod editor;
#[cfg(feature = "app")]
mod exchange;
#[cfg(feature = "app")]
mod film;
#[cfg(feature = "app")]
mod foreign;
#[cfg(feature = "app")]
mod light;
#[cfg(feature = "app")]
mod plan;
#[cfg(feature = "app")]
mod progress;
#[cfg(feature = "app")]
mod render;
#[cfg(feature = "app")]
mod scene;
#[cfg(feature = "app")]
mod sight;
#[cfg(feature = "app")]
mod typeface;
#[cfg(feature = "app")]
mod xml;

#[cfg(all(test, feature = "app"))]
#[path = "../tests/program/corpus.rs"]
mod corpus;

#[cfg(feature = "app")]
pub use cli::run;
pub use glam;
