//! Threads with progress and cancel.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::progress::{Cancelled, Progress};

/// Those with a text hold the name of their file.
#[derive(Clone, Debug, PartialEq)]
pub enum TaskKind {
    LoadScene(String),
    IndexScene,
    FindCameras,
    ReadCamera,
    FitKeys,
    FindRoute,
    FindTour,
    Walk,
    Retime,
    Reroute,
    Remedy,
    Render(String),
    Export(String),
    Launch(String),
    ReadFolder,
    FindDrives,
    FindTypeface,
    FindProblems,
    MeasureClearance,
    ReadPicture,
    TraceLight,
    ReadEnvironment,
    ReadMusic,
    ReadLogo,
    Estimate,
    Collect,
}

impl TaskKind {
    pub fn title(&self) -> String {
        match self {
            Self::LoadScene(name) => return format!("Loading {name}"),
            Self::Render(name) => return format!("Rendering {name}"),
            Self::Export(name) => return format!("Exporting {name}"),
            Self::Launch(name) => return format!("Opening {name}"),
            Self::IndexScene => "Preparing the scene for picking",
            Self::FindCameras => "Looking for cameras",
            Self::ReadCamera => "Reading the camera",
            Self::FitKeys => "Fitting keys",
            Self::FindRoute => "Finding a route",
            Self::FindTour => "Planning the tour",
            Self::Walk => "Finding the way on foot",
            Self::Retime => "Timing the picture",
            Self::ReadPicture => "Looking at the picture",
            Self::TraceLight => "Tracing light",
            Self::ReadEnvironment => "Reading the sky",
            Self::ReadMusic => "Reading the music",
            Self::ReadLogo => "Reading the logo",
            Self::Estimate => "Timing the render",
            Self::Collect => "Collecting the files",
            Self::Reroute => "Rerouting",
            Self::Remedy => "Fixing problems",
            Self::ReadFolder => "Reading the folder",
            Self::FindDrives => "Looking for drives",
            Self::FindTypeface => "Looking for a typeface",
            Self::FindProblems => "Checking the path",
            Self::MeasureClearance => "Measuring the clearance",
        }
        .into()
    }

    /// Upkeep follows every edit. The user did not ask for it, and is not shown it.
    fn is_upkeep(&self) -> bool {
        matches!(self, Self::FindProblems | Self::MeasureClearance | Self::ReadPicture | Self::Estimate)
    }
}

/// Runs parallel work on threads of its own. In the common pool, the view's drawing would have to wait for it.
pub fn apart<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    in_pool(rayon::ThreadPoolBuilder::new(), work)
}

/// The same for long work that nobody is waiting for. It gets only the time that everything else leaves.
pub fn behind<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    // Where the system refuses, the work merely competes.
    let give_way = |_| drop(thread_priority::set_current_thread_priority(thread_priority::ThreadPriority::Min));
    in_pool(rayon::ThreadPoolBuilder::new().start_handler(give_way), work)
}

fn in_pool<T: Send>(pool: rayon::ThreadPoolBuilder, work: impl FnOnce() -> T + Send) -> T {
    match pool.build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

pub struct Task {
    pub kind: TaskKind,
    pub progress: Progress,
    started: Instant,
    pace: std::cell::RefCell<crate::progress::Pace>,
    thread: JoinHandle<()>,
}

impl Task {
    pub fn elapsed_secs(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// An estimate, once there is enough to go on.
    pub fn secs_left(&self) -> Option<f64> {
        self.pace.borrow_mut().secs_left(self.elapsed_secs(), self.progress.fraction().into())
    }

    /// A render says so while it still prepares, since its bar then starts again.
    pub fn title(&self) -> String {
        match (&self.kind, self.progress.stage()) {
            (TaskKind::Render(name), stage) if stage == crate::film::LIGHT_STAGE => format!("{stage} for {name}"),
            (kind, _) => kind.title(),
        }
    }
}

/// The result of a task, for whoever started it. Dropping this cancels the task.
pub struct Pending<T> {
    result: Receiver<T>,
    progress: Progress,
}

impl<T> Pending<T> {
    /// `None` while the task runs. One that was cancelled, or that panicked, gives no value.
    pub fn poll(&self) -> Option<Result<T, Cancelled>> {
        match self.result.try_recv() {
            Ok(value) => Some(self.progress.check().map(|()| value)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Cancelled)),
        }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }
}

impl<T> Drop for Pending<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// Every task that runs. The window is woken as each one ends.
pub struct Tasks {
    running: Vec<Task>,
    pub context: egui::Context,
}

impl Tasks {
    pub fn new(context: egui::Context) -> Self {
        Self { running: Vec::new(), context }
    }

    pub fn start<T: Send + 'static>(
        &mut self,
        kind: TaskKind,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Pending<T> {
        let (progress, (sender, result)) = (Progress::default(), mpsc::channel());
        let (shared, context) = (progress.clone(), self.context.clone());
        let thread = thread::spawn(move || {
            if sender.send(work(&shared)).is_ok() {
                context.request_repaint();
            }
        });
        self.running.push(Task {
            kind,
            progress: progress.clone(),
            started: Instant::now(),
            pace: Default::default(),
            thread,
        });
        Pending { result, progress }
    }

    /// Those that the user may be waiting for, the oldest first.
    pub fn shown(&self) -> impl DoubleEndedIterator<Item = &Task> {
        self.running.iter().filter(|task| !task.kind.is_upkeep())
    }

    pub fn cancel(&self, is_meant: impl Fn(&TaskKind) -> bool) {
        self.running.iter().filter(|task| is_meant(&task.kind)).for_each(|task| task.progress.cancel());
    }

    /// Forgets the tasks that have ended, and returns those that panicked.
    pub fn reap(&mut self) -> Vec<TaskKind> {
        let ended = self.running.extract_if(.., |task| task.thread.is_finished());
        let failed = ended.filter_map(|task| task.thread.join().is_err().then_some(task.kind)).collect();
        if self.shown().next().is_some() {
            self.context.request_repaint_after_secs(0.2);
        }
        failed
    }

    /// Cancels every task and gives each a moment to remove its half-written files.
    pub fn stop(&self) {
        self.cancel(|_| true);
        let asked = Instant::now();
        while self.shown().any(|task| !task.thread.is_finished()) && asked.elapsed().as_secs() < 10 {
            thread::sleep(Duration::from_millis(10));
        }
    }
}
