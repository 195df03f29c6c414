//! The editor, driven through simulated input.

mod benchmarks;
mod driver;
mod exchange;
mod files;
mod keys;
mod navigation;
mod panels;
mod planning;
mod random;
mod recovery;
mod timeline;
mod tooltips;
