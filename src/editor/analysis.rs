//! Keeps the list of problems up to date, off the UI thread.

use std::sync::mpsc::{self, Receiver};

use super::project::Project;
use super::worker::Worker;
use crate::path::{Document, Problem, Sampler, find_problems};

struct Request {
    revision: u64,
    document: Document,
    sampler: Sampler,
}

#[derive(Default)]
pub struct Findings {
    /// The revision of the document that these belong to.
    pub revision: Option<u64>,
    pub problems: Vec<Problem>,
}

pub struct Analysis {
    worker: Worker<Request>,
    results: Receiver<Findings>,
    requested: Option<u64>,
    pub findings: Findings,
}

impl Analysis {
    pub fn new(context: egui::Context) -> Self {
        let (sender, results) = mpsc::channel();
        let worker = Worker::new(move |request: Request| {
            let problems = find_problems(&request.document, &request.sampler);
            if sender.send(Findings { revision: Some(request.revision), problems }).is_ok() {
                context.request_repaint();
            }
        });
        Self { worker, results, requested: None, findings: Findings::default() }
    }

    pub fn update(&mut self, project: &Project) {
        let revision = project.revision();
        if self.requested.replace(revision) != Some(revision) {
            let (document, sampler) = (project.document().clone(), project.sampler().clone());
            self.worker.request(Request { revision, document, sampler });
        }
        if let Some(findings) = self.results.try_iter().last() {
            self.findings = findings;
        }
    }

    pub fn is_current(&self, project: &Project) -> bool {
        self.findings.revision == Some(project.revision())
    }
}
