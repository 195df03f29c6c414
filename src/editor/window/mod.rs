//! The window and its event loop, which sleeps until something changes.

mod error;
mod input;
mod scale;
mod sheet;
mod surface;
#[cfg(all(test, target_os = "linux"))]
mod tests;
mod viewports;

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Icon, Window, WindowId};

use self::error::{LaunchError, display_error};
use self::scale::Scale;
use self::surface::Canvas;
use crate::editor::app::Editor;
use crate::editor::model::preferences::Folders;

/// A tiling window manager may go below this.
const SMALLEST: [f32; 2] = [960.0, 560.0];

/// Opens the editor on a file, or on the demo, and returns when it is closed.
pub fn run(file: Option<PathBuf>) -> Result<(), LaunchError> {
    let mut builder = EventLoop::<Instant>::with_user_event();
    // That menu would take Cmd+Q, and exit with no question about unsaved work.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let event_loop = builder.build().map_err(|error| display_error(&error))?;
    App::new(&event_loop, Folders::of_platform(), file).serve(event_loop)
}

struct App {
    editor: Editor,
    shell: Option<Shell>,
    redraw_at: Option<Instant>,
    failure: Option<LaunchError>,
    /// Those outside ASCII that have been shown, and that a typeface has been sought for if need be.
    seen_characters: HashSet<char>,
}

struct Shell {
    window: Arc<Window>,
    input: egui_winit::State,
    canvas: Option<Canvas>,
    /// Only X11 needs it. Elsewhere winit has resized the window by the time that it announces a new factor.
    scale: Option<Scale>,
    /// What the interface was last laid out in.
    screen: egui::Rect,
    title: String,
}

impl App {
    fn new(event_loop: &EventLoop<Instant>, folders: Folders, file: Option<PathBuf>) -> Self {
        let (context, proxy) = (egui::Context::default(), event_loop.create_proxy());
        context.set_request_repaint_callback(move |request| {
            if let Some(when) = Instant::now().checked_add(request.delay) {
                // This fails only once the loop has ended.
                let _ = proxy.send_event(when);
            }
        });
        Self {
            editor: Editor::new(context, folders, file),
            shell: None,
            redraw_at: None,
            failure: None,
            seen_characters: HashSet::new(),
        }
    }

    fn serve(mut self, event_loop: EventLoop<Instant>) -> Result<(), LaunchError> {
        let failure = match catch_unwind(AssertUnwindSafe(|| event_loop.run_app(&mut self))) {
            Ok(ran) => ran.err().map(|error| display_error(&error)).or(self.failure),
            Err(_) => {
                // The connection to the display has gone with the loop, so the window cannot be closed in order.
                std::mem::forget(self.shell);
                Some(LaunchError::Fault)
            }
        };
        self.editor.close();
        failure.map_or(Ok(()), Err)
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<Shell, LaunchError> {
        let preferences = &self.editor.preferences;
        let mut size = LogicalSize::<f32>::from(preferences.window_size);
        if let Some(monitor) = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) {
            let screen = monitor.size().to_logical::<f32>(monitor.scale_factor());
            if screen.width >= 640.0 {
                size = LogicalSize::new(size.width.min(screen.width), size.height.min(screen.height));
            }
        }
        let title = self.editor.title();
        let attributes = Window::default_attributes()
            .with_title(&title)
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::<f32>::from(SMALLEST))
            .with_maximized(preferences.maximized)
            .with_theme(Some(winit::window::Theme::Dark))
            .with_window_icon(icon());
        // The desktop finds the window's launcher and icon by this name.
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "flypath", "flypath");
        let window = Arc::new(event_loop.create_window(attributes).map_err(|error| display_error(&error))?);
        let (context, scale) = (self.editor.context.clone(), window.scale_factor() as f32);
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, &window, Some(scale), None, None);
        let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, SMALLEST.into());
        let system = window.window_handle().map(|handle| handle.as_raw());
        let is_x11 = matches!(system, Ok(RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_)));
        Ok(Shell { screen, scale: is_x11.then(|| Scale::of(&window)), window, input, canvas: None, title })
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<(), LaunchError> {
        let (Some(shell), editor) = (&mut self.shell, &mut self.editor) else { return Ok(()) };
        self.redraw_at = None;
        // The old surface must go before the window can have another.
        drop(shell.canvas.take_if(|canvas| canvas.is_lost()));
        let canvas = match &mut shell.canvas {
            Some(canvas) => canvas,
            empty => empty.insert(Canvas::new(event_loop, shell.window.clone(), editor)?),
        };
        let (window, context) = (&shell.window, editor.context.clone());
        shell.scale.iter_mut().for_each(|scale| scale.catch_up(window));
        let size = window.inner_size().to_logical::<f32>(window.scale_factor());
        editor.preferences.maximized = window.is_maximized();
        let is_usable = size.width >= SMALLEST[0] / 2.0 && size.height >= SMALLEST[1] * 0.75;
        if !editor.preferences.maximized && is_usable {
            editor.preferences.window_size = size.into();
        }

        let mut output = egui::FullOutput::default();
        let mut input = shell.input.take_egui_input(window);
        // A minimised window has no size on some systems, and laying it out would squash the panels for good.
        shell.screen = input.screen_rect.filter(|_| is_usable).unwrap_or(shell.screen);
        input.screen_rect = Some(shell.screen);
        for input in input::in_steps(input) {
            output.append(context.run_ui(input, |ui| editor.ui(ui)));
        }
        shell.input.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        editor.borrow_fonts_for(&output.shapes, &mut self.seen_characters);
        canvas.paint(editor, output);

        let title = editor.title();
        if title != shell.title {
            window.set_title(&title);
            shell.title = title;
        }
        if editor.wants_to_quit {
            event_loop.exit();
        }
        Ok(())
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: LaunchError) {
        self.failure = Some(error);
        event_loop.exit();
    }
}

impl ApplicationHandler<Instant> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.shell.is_none() {
            match self.open_window(event_loop) {
                Ok(shell) => self.shell.insert(shell).window.request_redraw(),
                Err(error) => self.fail(event_loop, error),
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(shell) = &mut self.shell else { return };
        if let WindowEvent::ScaleFactorChanged { scale_factor, inner_size_writer } = &event
            && let Some(scale) = &mut shell.scale
        {
            scale.change(&shell.window, *scale_factor, inner_size_writer.clone());
        }
        match event {
            WindowEvent::RedrawRequested if !event_loop.exiting() => {
                if let Err(error) = self.redraw(event_loop) {
                    self.fail(event_loop, error);
                }
            }
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::CloseRequested => {
                self.editor.quit();
                shell.window.request_redraw();
            }
            // X11 reports the keys that are down when the focus arrives as presses, which the user did not make here.
            WindowEvent::KeyboardInput { is_synthetic: true, ref event, .. } if event.state.is_pressed() => {}
            _ => {
                if shell.input.on_window_event(&shell.window, &event).repaint {
                    shell.window.request_redraw();
                }
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, when: Instant) {
        self.redraw_at = Some(self.redraw_at.map_or(when, |planned| planned.min(when)));
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, _: StartCause) {
        event_loop.set_control_flow(ControlFlow::Wait);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match (self.redraw_at, &self.shell) {
            (Some(when), Some(shell)) if when <= Instant::now() => {
                self.redraw_at = None;
                shell.window.request_redraw();
            }
            (Some(when), _) => event_loop.set_control_flow(ControlFlow::WaitUntil(when)),
            (None, _) => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface and the clipboard must not outlive the connection to the display.
        self.shell = None;
        // When macOS quits a program from the Dock, the process ends before the loop returns.
        self.editor.close();
    }
}

fn icon() -> Option<Icon> {
    let image = image::load_from_memory(include_bytes!("../../../assets/icon.png")).ok()?.into_rgba8();
    let (width, height) = image.dimensions();
    Icon::from_rgba(image.into_raw(), width, height).ok()
}
