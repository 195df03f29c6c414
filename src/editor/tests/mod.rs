//! The editor, driven through simulated input.

mod benchmarks;
mod captures;
mod directing;
mod driver;
mod exchange;
mod file_dialog;
mod files;
mod finishing;
mod guidance;
mod keys;
mod navigation;
mod panels;
mod planning;
mod random;
mod recovery;
mod staging;
mod timeline;
mod tooltips;
mod touring;
