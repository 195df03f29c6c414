//! USD as text, binary or a package, in the stage's own units and up axis.

mod assets;
mod cameras;
mod claims;
mod geometry;
mod material;
mod prims;
mod values;

use std::path::Path;

use openusd::usd::Stage;

use self::assets::Assets;
pub use self::cameras::read as read_cameras;
use self::prims::{Inherited, Loader};
use self::values::{At, fault};
use crate::progress::Progress;
use crate::scene::{Clip, Fault, Scene, Unit};
use crate::up_axis::UpAxis;

const MAX_DEPTH: usize = 400;
/// The library recurses through layers, arcs and prims.
const STACK_BYTES: usize = 256 << 20;
/// The unit of a stage that names none.
const CENTIMETRE: f64 = 0.01;

struct Opened {
    stage: Stage,
    assets: Assets,
    /// At the start of the stage's time.
    roots: Vec<At>,
    up: UpAxis,
    fps: f64,
    codes_per_sec: f64,
    /// The first and the last time code, where the stage gives them.
    range: Option<[f64; 2]>,
}

fn with_stage<T>(path: &Path, progress: &Progress, work: impl FnOnce(&Opened) -> Result<T, Fault>) -> Result<T, Fault> {
    stacker::grow(STACK_BYTES, || {
        let path = path.canonicalize()?;
        let assets = Assets::new(&path, progress);
        let layer = assets.layer_of(path)?;
        let stage = Stage::builder().resolver(assets.clone()).open(&layer.to_string_lossy());
        let stage = stage.map_err(|error| fault(error.root_cause()).within("this is not valid USD"))?;
        let range = Some([stage.start_time_code(), stage.end_time_code()])
            .filter(|[start, end]| start < end && (end - start).is_finite());
        let time = range.map_or(0.0, |[start, _]| start);
        let roots = At { prim: stage.prim(openusd::sdf::Path::abs_root()), time }.children()?;
        let is_z_up = stage.stage_metadata("upAxis").map_err(fault)?.and_then(values::word).as_deref() == Some("Z");
        let rate = |rate: f64| Some(rate).filter(|rate| (0.01..=1e6).contains(rate));
        let codes_per_sec = rate(stage.time_codes_per_second()).unwrap_or(24.0);
        let stated_fps =
            stage.stage_metadata("framesPerSecond").map_err(fault)?.and_then(|it| rate(*values::numbers(it).first()?));
        let fps = stated_fps.unwrap_or(codes_per_sec).min(240.0);
        work(&Opened {
            stage,
            assets,
            roots,
            up: if is_z_up { UpAxis::Z } else { UpAxis::Y },
            fps,
            codes_per_sec,
            range,
        })
    })
}

pub fn read(path: &Path, progress: &Progress) -> Result<Scene, Fault> {
    with_stage(path, progress, |opened| {
        progress.set_stage("Composing");
        let mut loader = Loader::new(opened, progress);
        opened.roots.iter().try_for_each(|root| loader.visit(root, &Inherited::default()))?;
        let Loader { mut scene, materials, channels, left_out, .. } = loader;
        for error in opened.stage.composition_errors() {
            scene.warn(format!("a part of the stage is left out: {}", fault(error)));
        }
        if let (true, Some(cause)) = (scene.instances.is_empty(), scene.warnings.first()) {
            return Err(Fault::Invalid(format!("there is nothing to draw, and {cause}")));
        }
        scene.warn_of_all("these parts of the stage are left out", left_out);
        if scene.instances.iter().any(|instance| instance.attachment.is_some()) {
            let duration = channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f64::max);
            scene.clips.push(Clip { name: "Stage".into(), duration, channels });
            scene.usual_clip = Some("Stage".into());
        }
        materials.load_images(&mut scene, &opened.assets, progress)?;
        let metres = opened
            .stage
            .stage_metadata("metersPerUnit")
            .map_err(fault)?
            .and_then(|it| values::numbers(it).first().copied());
        Ok(Scene {
            up: opened.up,
            unit: Unit::stated(metres.unwrap_or(CENTIMETRE)),
            companions: opened.assets.files(),
            ..scene
        })
    })
}
