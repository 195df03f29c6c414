//! File > Export.

use egui::Ui;
use glam::DVec3;

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::{fitting, remarks};
use crate::editor::commands::Action;
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::stage::Stage;
use crate::editor::model::words;
use crate::editor::ui::widgets::{self, Number};
use crate::exchange::{self, EulerOrder, ExportOptions, Format};
use crate::path::{Document, limits};

/// A format, and the ending of its file's name.
type Target = (Format, &'static str);

const TARGETS: [(Target, &str, &str); 15] = [
    ((Format::Gltf, ".glb"), "glTF binary (.glb)", "For Blender, three.js and game engines."),
    ((Format::Gltf, ".gltf"), "glTF text (.gltf)", "The same as JSON, in one file."),
    ((Format::Fbx, ".fbx"), "FBX (.fbx)", "For Unreal, Unity, Maya and 3ds Max."),
    ((Format::Usd, ".usda"), "USD (.usda)", "For Houdini, Omniverse and Blender."),
    ((Format::Kml, ".kml"), "KML tour (.kml)", "For Google Earth."),
    ((Format::Gpx, ".gpx"), "GPX track (.gpx)", "Where the camera goes, for any map."),
    ((Format::Hlae, ".xml"), "HLAE campath (.xml)", "For mirv_campath in Source games."),
    ((Format::InstantNgp, ".json"), "instant-ngp camera path", "A key on every frame, for its viewer."),
    ((Format::Nerfstudio, ".json"), "nerfstudio camera path", "Keys for its viewer, and frames for ns-render."),
    (
        (Format::SuperSplat, ".json"),
        "SuperSplat viewer settings",
        "The settings.json of a published splat, with the camera's animation.",
    ),
    ((Format::Colmap, "-colmap"), "COLMAP model (folder)", "An image for each frame, as for Gaussian splatting."),
    ((Format::Tum, ".txt"), "TUM trajectory (.txt)", "For evo and other SLAM tools."),
    ((Format::Chan, ".chan"), "Nuke channels (.chan)", "For Nuke, Natron and Blender."),
    ((Format::Osg, ".path"), "OpenSceneGraph (.path)", "For osgviewer -p."),
    ((Format::Csv, ".csv"), "CSV table", "Time, shot, position, rotation and field of view."),
];

pub const EULER_ORDERS: [(EulerOrder, &str, &str); 6] = [
    (EulerOrder::Zxy, "ZXY (Nuke)", "The order in which the three angles apply."),
    (EulerOrder::Xyz, "XYZ (Blender)", "The order in which the three angles apply."),
    (EulerOrder::Xzy, "XZY", "X, then Z, then Y."),
    (EulerOrder::Yxz, "YXZ", "Y, then X, then Z."),
    (EulerOrder::Yzx, "YZX", "Y, then Z, then X."),
    (EulerOrder::Zyx, "ZYX", "Z, then Y, then X."),
];

pub struct Export {
    stem: String,
    ending: &'static str,
    options: ExportOptions,
    shifts_origin: bool,
}

impl Export {
    pub fn new(document: &Document, stage: &Stage, stem: String) -> Self {
        let (format, ending) = TARGETS[0].0;
        let options = stage
            .scene()
            .into_iter()
            .fold(ExportOptions::new(format, document), |options, scene| options.in_scene(scene));
        Self { stem, ending, options, shifts_origin: false }
    }
}

impl Dialog for Export {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn title(&self) -> &str {
        "Export the camera"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let (document, options) = (context.project.document(), &mut self.options);
        let mut target = (options.format, self.ending);
        widgets::choice_row(ui, "Format", &mut target, &TARGETS);
        (options.format, self.ending) = target;
        let help = "A pose is written for every frame. Set the other tool to the same rate.";
        Number { name: "Frame rate", help, range: limits::FPS, step: 0.2, decimals: 3, unit: " fps" }
            .row(ui, &mut options.fps);
        if options.format == Format::Chan {
            widgets::choice_row(ui, "Rotation order", &mut options.euler_order, &EULER_ORDERS);
        }
        let usual_up = ExportOptions::new(options.format, document).up(document);
        if usual_up != document.up {
            let [turn, keep] = [("Turn to", usual_up), ("Keep", document.up)]
                .map(|(verb, up)| format!("{verb} {} up", up.name().to_uppercase()));
            let worlds = [
                (false, &*turn, "As the format's readers expect."),
                (true, &*keep, "The scene's coordinates, as they are."),
            ];
            widgets::choice_row(ui, "World", &mut options.keep_up, &worlds);
        }
        let help = "Count positions from a point near the path, which keeps map coordinates exact.";
        if options.format.is_geographic() {
            (self.shifts_origin, options.origin) = (false, DVec3::ZERO);
        } else if widgets::switch_row(ui, "", "Shift the origin", help, &mut self.shifts_origin) {
            options.origin = if self.shifts_origin { exchange::suggested_origin(document) } else { DVec3::ZERO };
        }
        if self.shifts_origin {
            widgets::point_row(ui, "Origin", &mut options.origin, context.stage.size());
        }

        let frames = words::counted(context.project.sampler().frame_times(options.fps).len(), "frame");
        let purpose = TARGETS.iter().find(|option| option.0 == target).map_or("", |option| option.2);
        fitting::summary(
            ui,
            &format!(
                "{frames}  ·  {}  ·  {} × {}",
                words::clock(document.duration()),
                document.size[0],
                document.size[1]
            ),
            purpose,
        );
        if let Some(obstacle) = options.obstacle() {
            remarks::notes(ui, &[obstacle]);
            return if buttons(ui, &["Cancel"]).is_some() { Flow::Close } else { Flow::Stay };
        }
        remarks::notes(ui, &exchange::export_notes(document, options));
        match buttons(ui, &["Export…", "Cancel"]) {
            None => Flow::Stay,
            Some(0) => {
                let request =
                    FileRequest::save("Where should the camera go?", &format!("{}-camera", self.stem), self.ending);
                let options = self.options.clone();
                Flow::Then(Action::ChooseFile(request, Box::new(|file| Action::Export(file, options))))
            }
            Some(_) => Flow::Close,
        }
    }
}
