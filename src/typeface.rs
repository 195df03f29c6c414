//! Inter, the typeface of the window and of titles.

pub static REGULAR: &[u8] = include_bytes!("../assets/fonts/Inter-Regular.otf");
pub static BOLD: &[u8] = include_bytes!("../assets/fonts/Inter-SemiBold.otf");
