//! Keeps an answer up to date with a question that changes, off the UI thread.

use std::time::{Duration, Instant};

use super::tasks::{Pending, TaskKind, Tasks};
use crate::progress::{Cancelled, Progress};

/// Outdated work may run this long. If each change cancelled the work before it, a drag would show no result at all.
const PATIENCE: Duration = Duration::from_millis(400);

pub struct Latest<Question, Answer> {
    running: Option<Job<Question, Answer>>,
    answered: Option<(Question, Answer)>,
    /// What was being answered when the user stopped the work. It is not asked again.
    stopped: Option<Question>,
}

struct Job<Question, Answer> {
    asked: Question,
    pending: Pending<Result<Answer, Cancelled>>,
    started: Instant,
}

impl<Question, Answer> Default for Latest<Question, Answer> {
    fn default() -> Self {
        Self { running: None, answered: None, stopped: None }
    }
}

impl<Question: Clone + PartialEq, Answer: Send + 'static> Latest<Question, Answer> {
    /// The newest answer, which may be to an earlier question.
    pub fn answer(&self) -> Option<&Answer> {
        self.answered.as_ref().map(|(_, answer)| answer)
    }

    pub fn answered(&self) -> Option<&Question> {
        self.answered.as_ref().map(|(question, _)| question)
    }

    pub fn has_answered(&self, question: &Question) -> bool {
        self.answered() == Some(question)
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.running.as_ref().map(|job| job.pending.progress())
    }

    /// Call this every frame; `prepare` runs only when work starts. Says whether a new answer has come, and fails if the
    /// user stopped the work on this question.
    pub fn ask<Work>(
        &mut self,
        tasks: &mut Tasks,
        kind: TaskKind,
        question: &Question,
        prepare: impl FnOnce() -> Work,
    ) -> Result<bool, Cancelled>
    where
        Work: FnOnce(&Progress) -> Result<Answer, Cancelled> + Send + 'static,
    {
        let mut is_new = false;
        if let Some(Job { asked, pending, started }) = self.running.take() {
            match pending.poll().map(Result::flatten) {
                Some(Ok(answer)) => (self.answered, is_new) = (Some((asked, answer)), true),
                Some(Err(Cancelled)) => self.stopped = Some(asked),
                None if asked != *question && started.elapsed() > PATIENCE => {}
                None => {
                    if asked != *question {
                        tasks.context.request_repaint_after(PATIENCE);
                    }
                    self.running = Some(Job { asked, pending, started });
                }
            }
        }
        self.stopped.take_if(|stopped| stopped != question);
        if self.stopped.is_some() {
            return Err(Cancelled);
        }
        if self.running.is_none() && !self.has_answered(question) {
            self.running =
                Some(Job { asked: question.clone(), pending: tasks.start(kind, prepare()), started: Instant::now() });
        }
        Ok(is_new)
    }
}
