//! Tests of the real `flypath` program. They share one binary, because each takes long to link.
#![cfg(feature = "app")]

mod convert;
mod render;
mod hostile;
mod info;
mod sample;
mod support;
mod usage;
mod video;
mod window;
