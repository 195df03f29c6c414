//! A message, or a question with a few answers.

use egui::Ui;

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use crate::editor::commands::Action;

type Answer = Box<dyn FnOnce(usize) -> Action>;

pub struct Message {
    title: String,
    text: String,
    choices: &'static [&'static str],
    answer: Option<Answer>,
}

impl Message {
    pub fn new(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self { title: title.into(), text: text.into(), choices: &["OK"], answer: None }
    }

    /// `answer` gets the index of the choice. The last choice does nothing, like Escape.
    pub fn choices(self, choices: &'static [&'static str], answer: impl FnOnce(usize) -> Action + 'static) -> Self {
        Self { choices, answer: Some(Box::new(answer)), ..self }
    }

    pub fn about(adapter: &str) -> Self {
        let text = format!(
            "{}.\n\nDrawing with {adapter}.\n\nLicence: {}. The typeface is Inter (OFL), and the icons are Phosphor (MIT).",
            env!("CARGO_PKG_DESCRIPTION"),
            env!("CARGO_PKG_LICENSE")
        );
        Self::new(concat!("flypath ", env!("CARGO_PKG_VERSION")), text)
    }
}

impl Dialog for Message {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn title(&self) -> &str {
        &self.title
    }

    fn ui(&mut self, _: &mut DialogContext, ui: &mut Ui) -> Flow {
        egui::ScrollArea::vertical()
            .max_height(300.0)
            .show(ui, |ui| ui.add(egui::Label::new(&self.text).wrap().selectable(true)));
        let Some(choice) = buttons(ui, self.choices) else { return Flow::Stay };
        let answer = self.answer.take().filter(|_| choice + 1 < self.choices.len());
        answer.map_or(Flow::Close, |answer| Flow::Then(answer(choice)))
    }
}
