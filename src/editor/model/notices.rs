//! Short messages for the user. Most go by themselves.

use std::path::PathBuf;

const SHOWN_AT_ONCE: usize = 3;

pub struct Notice {
    pub text: String,
    pub is_warning: bool,
    /// On the wall clock, once it is being read.
    pub until: Option<f64>,
    /// A file or folder that was just made. Its notice waits to be seen, since the user may be away.
    pub product: Option<PathBuf>,
}

/// The oldest comes first.
#[derive(Default)]
pub struct Notices {
    pub list: Vec<Notice>,
}

impl Notices {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.list.retain(|notice| notice.is_warning || notice.product.is_some());
        self.add(text.into(), false, None);
    }

    /// Offers finished work, and interrupts nothing.
    pub fn announce(&mut self, text: String, product: PathBuf) {
        self.list.retain(|notice| notice.is_warning);
        self.add(text, false, Some(product));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.add(text.into(), true, None);
    }

    pub fn warn_all(&mut self, warnings: &[String]) {
        match warnings {
            [first, rest @ ..] if warnings.len() > SHOWN_AT_ONCE => {
                self.warn(format!("{first} (and {} more warnings)", rest.len()))
            }
            _ => warnings.iter().for_each(|warning| self.warn(warning)),
        }
    }

    /// After an undo, what was said of the edit is no longer true.
    pub fn retract(&mut self) {
        self.list.retain(|notice| notice.product.is_some());
    }

    fn add(&mut self, text: String, is_warning: bool, product: Option<PathBuf>) {
        self.list.retain(|notice| notice.text != text);
        self.list.push(Notice { text, is_warning, until: None, product });
        self.list.drain(..self.list.len().saturating_sub(SHOWN_AT_ONCE));
    }
}
