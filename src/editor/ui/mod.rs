//! The panels. The context that each is given names all the parts that it may touch.

pub mod bars;
pub mod dialogs;
pub mod notices;
pub mod side;
pub mod sphere;
pub mod theme;
pub mod timeline;
pub mod view;
pub mod widgets;
