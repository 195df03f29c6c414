//! Retiming a shot, with a live preview.

use egui::Ui;

use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::tool::apply_or_cancel;
use crate::editor::model::project::Project;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::Pace;
use crate::path::{self, Retime as Rule};

pub struct Retime {
    shot: usize,
    rule: Rule,
    duration: f64,
    speed: f64,
    previewed: Option<Rule>,
}

impl Retime {
    pub fn new(project: &Project, pace: Pace) -> Self {
        let shot = project.current_shot().unwrap_or(0);
        let (duration, length) =
            project.sampler().shot(shot).map_or((1.0, 0.0), |shot| (shot.duration(), shot.length()));
        let speed = if length > 0.0 { length / duration } else { pace.speed };
        Self { shot, rule: Rule::DistanceAndTurn, duration, speed, previewed: None }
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
        widgets::choice_row(ui, "Rule", &mut self.rule, &rules);
        let help = rules.iter().find(|rule| rule.0 == self.rule).map_or("", |rule| rule.2);
        match &mut self.rule {
            Rule::Duration(secs) => {
                Number::shot_duration(help).row(ui, secs);
                self.duration = *secs;
            }
            Rule::Speed(speed) => {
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
        if self.previewed.replace(self.rule) != Some(self.rule) {
            context.project.preview("Retime shot", |document, _| {
                path::retime(&mut document.shots[self.shot], document.up, self.rule)
            });
        }
        apply_or_cancel(context, ui, "Retime")
    }
}
