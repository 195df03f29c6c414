//! Retiming a shot, with a live preview.

use egui::Ui;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_when_ready;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::project::Project;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::Pace;
use crate::path::{self, Retime as Rule, Shot};
use crate::plan::{Planner, Viewer};
use crate::progress::Progress;

pub struct Retime {
    shot: usize,
    /// `None` goes by the picture.
    rule: Option<Rule>,
    by_picture: Latest<(), Shot>,
    duration: f64,
    speed: f64,
    previewed: Option<Option<Rule>>,
}

impl Retime {
    pub fn new(project: &Project, pace: Pace) -> Self {
        let shot = project.current_shot().unwrap_or(0);
        let (duration, length) =
            project.sampler().shot(shot).map_or((1.0, 0.0), |shot| (shot.duration(), shot.length()));
        let speed = if length > 0.0 { length / duration } else { pace.speed };
        Self {
            shot,
            rule: Some(Rule::DistanceAndTurn),
            by_picture: Latest::default(),
            duration,
            speed,
            previewed: None,
        }
    }
}

impl Dialog for Retime {
    fn kind(&self) -> Kind {
        Kind::Tool
    }

    fn title(&self) -> &str {
        "Retime shot"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let rules = [
            (
                Rule::DistanceAndTurn,
                "By distance and turning",
                "Long legs and big turns both get more time. The calmest choice.",
            ),
            (Rule::Distance, "By distance", "Each leg gets time in proportion to its length."),
            (Rule::Centripetal, "Centripetal", "Time by the square root of distance, which keeps corners tight."),
            (Rule::Equal, "Equal times", "Every leg takes as long as every other."),
            (Rule::Angle, "By angle", "Time by the angle between the keys on the quaternion sphere."),
            (Rule::EvenTurn, "Even turn rate", "Time by the true length of the orientation curve."),
            (Rule::Duration(self.duration), "To a duration", "Stretch all the times so that the shot lasts this long."),
            (Rule::Speed(self.speed), "To a speed", "Time the keys so that the camera travels at this speed."),
        ];
        let mut rules = Vec::from(rules.map(|(rule, name, help)| (Some(rule), name, help)));
        let surroundings = context.analysis.surroundings(context.project);
        if surroundings.is_some() {
            rules.insert(
                1,
                (
                    None,
                    "By picture",
                    "An even flow on the screen: fast where everything is far, and slow near things. It may add keys.",
                ),
            );
        }
        widgets::choice_row(ui, "Rule", &mut self.rule, &rules);
        let help = rules.iter().find(|rule| rule.0 == self.rule).map_or("", |rule| rule.2);
        match &mut self.rule {
            Some(Rule::Duration(secs)) => {
                Number::shot_duration(help).row(ui, secs);
                self.duration = *secs;
            }
            Some(Rule::Speed(speed)) => {
                let usual = context.stage.pace(context.project).speed;
                // A speed is a length with another suffix.
                let ruler = context.stage.ruler();
                let ruler = crate::scene::Ruler { suffixes: [ruler.suffixes[1]; 3], ..ruler };
                widgets::Length { name: "Speed", help, range: usual * 1e-3..=usual * 1e3, step: usual * 0.01, ruler }
                    .row(ui, speed);
                self.speed = *speed;
            }
            _ => {}
        }
        widgets::note(ui, help);
        if let (None, Some((obstacles, clearance))) = (self.rule, surroundings) {
            let (document, shot) = (context.project.committed(), self.shot);
            // If the user stops it, the button stays off.
            let _ = self.by_picture.ask(context.tasks, TaskKind::Retime, &(), || {
                let (settings, shot) = (document.settings(), document.shots[shot].clone());
                move |progress: &Progress| {
                    Viewer::new(&Planner::new(&obstacles, clearance, settings.up, progress), &settings).retimed(&shot)
                }
            });
        }
        let by_picture = self.by_picture.answer();
        let is_ready = self.rule.is_some() || by_picture.is_some();
        if is_ready && self.previewed.replace(self.rule) != Some(self.rule) {
            context.project.preview("Retime shot", |document, selection| match (self.rule, by_picture) {
                (Some(rule), _) => path::retime(&mut document.shots[self.shot], document.up, rule),
                (None, retimed) => {
                    retimed.into_iter().for_each(|shot| document.shots[self.shot].clone_from(shot));
                    selection.clear();
                }
            });
        }
        apply_when_ready(context, ui, "Retime", is_ready)
    }
}
