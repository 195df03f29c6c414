//! What each action does.

use super::Editor;
use crate::editor::commands::Action;
use crate::editor::ui::dialogs::Reduce;
use crate::editor::ui::side::Tab;
use crate::editor::ui::view::Mode;
use crate::path::{Problem, ProblemKind};

impl Editor {
    pub(super) fn perform(&mut self, action: Action) {
        match action {
            Action::Run(command) => self.run(command),
            Action::LookThrough(key) => self.navigator().set_mode(Mode::Through(key)),
            Action::GoToProblem(index) => self.go_to_problem(index),
            Action::GoHome => self.navigator().go_home(),
            Action::ShowShotTab => self.side.tab = Tab::Shot,
            Action::RemoveCut(first) => {
                self.project.remove_cut(first, self.stage.pace(&self.project), &mut self.notices)
            }
            Action::Reroute(scope) => self.reroute(scope),
            Action::RemedyAll(kind) if kind.is_of_picture() => self.mend_picture(kind, 0.0..f64::INFINITY),
            Action::RemedyAll(kind) => self.remedy_all(kind),
            Action::MendPicture(kind, times) => self.mend_picture(kind, times),
            Action::WalkTo(place, plain) => self.walk_to(place, plain),
            Action::ClickForTool(surface) => {
                let (dialogs, mut context) = self.dialogs_with_context();
                dialogs.stack.iter_mut().for_each(|dialog| dialog.click(&mut context, surface));
            }
            Action::OfferRecording(Some(shot)) => {
                self.open_dialog(Reduce::of_recording(&self.project, &self.stage, shot))
            }
            Action::OfferRecording(None) => self.notices.tell("Nothing was recorded, because the view did not move."),
            Action::RetryScene => self.stage.retry(),
            Action::ChooseFile(request, chosen) => self.choose_file(request, chosen),
            Action::Open(file) => self.open(file),
            Action::Import(file) => self.import(file),
            Action::ChangeScene(file) => self.change_scene(&file),
            Action::AddModel(file) => self.add_model(&file),
            Action::ClickObject(object) if self.side.tab == Tab::Objects => {
                // A model is taken whole first, so that it can be moved.
                let file = self.stage.scene().zip(object).and_then(|(scene, object)| scene.lineage(object).last());
                let selected_file =
                    self.stage.scene().zip(self.stage.selected_object).and_then(|(scene, it)| scene.lineage(it).last());
                self.stage.selected_object = file.filter(|&file| file > 0 && selected_file != Some(file)).or(object);
            }
            Action::ClickObject(_) => {}
            Action::Export(output, options) => self.export(output, options),
            Action::ExportToBlender(output) => self.export_to_blender(output),
            Action::UseEnvironment(file) => self.use_environment(file),
            Action::UseLogo(file) => self.use_logo(file),
            Action::UseMusic(file) => self.use_music(file),
            Action::EditTitle(is_new) => self.side.edit_title(is_new),
            Action::Collect(folder) => self.collect(folder),
            Action::Render(output, settings) => self.render(output, settings),
            Action::Save(then) => self.save(then),
            Action::SaveAs(then) => self.save_as(then),
            Action::Write(file, then) => self.write(file, then),
            Action::Leave(departure) => self.leave(departure),
            Action::Depart(departure) => self.depart(departure),
            Action::Recover(orphan) => self.recover(*orphan),
            Action::Discard(orphan) => {
                orphan.discard();
                self.offer_recovery();
            }
        }
    }

    fn go_to_problem(&mut self, index: usize) {
        let Some(&Problem { kind, start, end, .. }) = self.analysis.problems().get(index) else { return };
        self.playback.pause();
        // From the start of a collision the camera sees the wall, and from its middle only what is behind.
        self.project.seek(if kind == ProblemKind::Collision { start } else { start.midpoint(end) });
        self.side.tab = Tab::Problems;
        if let Some(pose) = self.project.pose() {
            let radius = self.stage.size() * 0.1;
            self.navigator().glide_to_frame(pose.position, radius);
        }
    }
}
