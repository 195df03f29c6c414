//! Tests of the real `flypath` program. They share one binary, because each takes long to link.
#![cfg(feature = "app")]

mod check;
mod convert;
mod corpus;
mod directing;
mod finish;
mod hostile;
mod info;
mod light;
mod long_renders;
mod pictures;
mod planning;
mod render;
mod sample;
mod splats;
mod staging;
mod support;
mod usage;
mod video;
mod wayland;
mod window;
