//! Following the desktop's scale factor on X11.
//!
//! When the setting changes, winit announces it and resizes the window, but goes on reporting the old factor
//! until the window is next moved. Then it announces the change and resizes once more.

use winit::dpi::PhysicalSize;
use winit::event::InnerSizeWriter;
use winit::window::Window;

pub struct Scale {
    announced: f64,
    is_new: bool,
}

impl Scale {
    pub fn of(window: &Window) -> Self {
        Self { announced: window.scale_factor(), is_new: false }
    }

    /// Grows the window with its contents, once, and no further than its screen.
    pub fn change(&mut self, window: &Window, factor: f64, mut resize: InnerSizeWriter) {
        let growth = factor / std::mem::replace(&mut self.announced, factor);
        self.is_new = growth != 1.0;
        let screen = window.current_monitor().map(|monitor| monitor.size()).filter(|screen| screen.width >= 640);
        let (size, screen) = (window.inner_size(), screen.unwrap_or(PhysicalSize::new(u32::MAX, u32::MAX)));
        let grown = |side: u32, most: u32| ((f64::from(side) * growth).round() as u32).min(most.max(side));
        // This fails only after the event has been handled.
        let _ = resize
            .request_inner_size(PhysicalSize::new(grown(size.width, screen.width), grown(size.height, screen.height)));
    }

    /// Moves the window to where it is, if that is what winit is waiting for.
    pub fn catch_up(&mut self, window: &Window) {
        if std::mem::take(&mut self.is_new)
            && window.scale_factor() != self.announced
            && let Ok(place) = window.outer_position()
        {
            window.set_outer_position(place);
        }
    }
}
