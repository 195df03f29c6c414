//! Keeps an answer up to date with a question that a control changes, off the UI thread.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::Editor;
use crate::progress::{Cancelled, Progress};

/// An outdated job that is younger than this may finish, so that a slider shows results while it is dragged.
const PATIENCE_SECS: f64 = 0.4;

pub struct Latest<Question, Answer> {
    running: Option<Job<Question, Answer>>,
    answered: Option<(Question, Answer)>,
}

struct Job<Question, Answer> {
    question: Question,
    answer: Receiver<Answer>,
    progress: Progress,
    started: f64,
}

impl<Question, Answer> Drop for Latest<Question, Answer> {
    fn drop(&mut self) {
        self.running.iter().for_each(|job| job.progress.cancel());
    }
}

impl<Question, Answer> Default for Latest<Question, Answer> {
    fn default() -> Self {
        Self { running: None, answered: None }
    }
}

impl<Question: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Latest<Question, Answer> {
    /// The newest answer, which may be to an earlier question.
    pub fn answer(&self) -> Option<&Answer> {
        self.answered.as_ref().map(|(_, answer)| answer)
    }

    pub fn has_answered(&self, question: &Question) -> bool {
        self.answered.as_ref().is_some_and(|(answered, _)| answered == question)
    }

    /// Call this every frame. Says whether a new answer has come, and fails if the user stopped the work.
    pub fn ask(
        &mut self,
        editor: &mut Editor,
        title: &str,
        question: &Question,
        work: impl FnOnce(Question, &Progress) -> Result<Answer, Cancelled> + Send + 'static,
    ) -> Result<bool, Cancelled> {
        let mut is_new = false;
        if let Some(job) = self.running.take() {
            match job.answer.try_recv() {
                Ok(answer) => (self.answered, is_new) = (Some((job.question, answer)), true),
                Err(TryRecvError::Disconnected) => return Err(Cancelled),
                Err(_) if job.question != *question && editor.now > job.started + PATIENCE_SECS => {
                    job.progress.cancel()
                }
                Err(_) => self.running = Some(job),
            }
        }
        if self.running.is_none() && !self.has_answered(question) {
            let ((sender, answer), asked) = (mpsc::channel(), question.clone());
            let job = move |progress: &Progress| work(asked, progress).is_ok_and(|answer| sender.send(answer).is_ok());
            let progress = editor.start_task(title, job, |_, _| {});
            self.running = Some(Job { question: question.clone(), answer, progress, started: editor.now });
        }
        Ok(is_new)
    }
}
