//! Keeps the light up with the document: a draft first, and then the light that the film will have.

use std::sync::{Arc, Mutex, PoisonError};

use super::latest::Latest;
use super::tasks::{TaskKind, Tasks, apart, behind};
use crate::light::{Cache, Effort, Illumination, LightError, Lighter, Request};
use crate::progress::Progress;

type Question = (Request, Effort);

pub struct Lighting {
    cache: Option<Cache>,
    lighter: Arc<Mutex<Lighter>>,
    latest: Latest<Question, Result<Arc<Illumination>, String>>,
    /// The last one, which is not told again while the sun is dragged.
    failure: Option<String>,
}

impl Lighting {
    pub fn new(cache: Option<Cache>) -> Self {
        Self {
            lighter: Arc::new(Mutex::new(Lighter::new(cache.clone()))),
            cache,
            latest: Latest::default(),
            failure: None,
        }
    }

    /// The newest that there is for this scene, which may be for an earlier look or staging of it.
    pub fn light(&self, request: &Request) -> Option<&Arc<Illumination>> {
        self.latest.answered().filter(|(answered, _)| answered.is_of_same_place(request))?;
        self.latest.answer()?.as_ref().ok()
    }

    /// Returns what has just gone wrong.
    pub fn update(&mut self, request: &Request, tasks: &mut Tasks) -> Option<String> {
        let has_draft = self.latest.answered().is_some_and(|(answered, _)| answered == request);
        let effort = if has_draft { Effort::Final } else { Effort::Draft };
        let (question, context) = ((request.clone(), effort), tasks.context.clone());
        let prepare = || {
            context.request_repaint();
            let (lighter, request) = (self.lighter.clone(), request.clone());
            move |progress: &Progress| {
                let lighter = &mut *lighter.lock().unwrap_or_else(PoisonError::into_inner);
                progress.check()?;
                let work = || lighter.light(&request, effort, progress);
                match if effort == Effort::Draft { apart(work) } else { behind(work) } {
                    Err(LightError::Cancelled(cancelled)) => Err(cancelled),
                    light => Ok(light.map(Arc::new).map_err(|error| error.to_string())),
                }
            }
        };
        if self.latest.ask(tasks, TaskKind::TraceLight, &question, prepare) != Ok(true) {
            return None;
        }
        context.request_repaint();
        let before = std::mem::replace(&mut self.failure, self.latest.answer()?.as_ref().err().cloned());
        self.failure.clone().filter(|_| self.failure != before)
    }

    /// Stops the work, and frees its memory.
    pub fn rest(&mut self) {
        if self.latest.answered().is_some() || self.latest.progress().is_some() {
            *self = Self::new(self.cache.take());
        }
    }
}
