//! An FBX file's cameras, frame by frame.

use glam::DAffine3;

use super::{FRAME_RATES, open, parts};
use crate::progress::Progress;
use crate::scene::Fault;
use crate::scene::load::cameras::{Camera, CameraFile, CameraFrame, frame_times};
use crate::scene::load::input::Input;

pub fn read(input: Input, chosen_fps: Option<f64>, progress: &Progress) -> Result<CameraFile, Fault> {
    let file = open(input, false, progress)?;
    // FBX gives the rates of NTSC in four or five digits.
    let exact =
        |fps: f64| Some(fps.round() * 1000.0 / 1001.0).filter(|ntsc| (ntsc / fps - 1.0).abs() < 1e-5).unwrap_or(fps);
    let own_fps = Some(exact(file.settings.frames_per_second)).filter(|fps| FRAME_RATES.contains(fps));
    let fps = chosen_fps.or(own_fps).unwrap_or(30.0);
    let mut cameras = Vec::new();
    for (node, lens) in file.nodes.iter().filter_map(|node| Some((&**node, node.camera.as_deref()?))) {
        let chain = Vec::from_iter(std::iter::successors(Some(node), |node| node.parent.as_deref()));
        let subject =
            ufbx::find_prop_element(&node.element, "LookAtProperty", ufbx::ElementType::Node).and_then(ufbx::as_node);
        let to_subject = Vec::from_iter(std::iter::successors(subject, |node| node.parent.as_deref()));
        let elements = || chain.iter().chain(&to_subject).map(|node| &node.element).chain([&lens.element]);
        // Of several takes, the first that drives this camera.
        let take = file.anim_stacks.iter().find_map(|take| {
            let curves =
                take.layers.iter().flat_map(|layer| elements().flat_map(|it| ufbx::find_anim_props(layer, it)));
            let keys = curves
                .flat_map(|it| it.anim_value.curves.iter().flatten())
                .flat_map(|curve| [curve.keyframes.first(), curve.keyframes.last()]);
            let span = keys.flatten().map(|key| (key.time, key.time)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
            // A take's own range often runs on past its keys, or is not set.
            let has_range = take.time_begin < span.1 && take.time_end > span.0.max(take.time_begin);
            Some((&*take.anim, if has_range { (take.time_begin, take.time_end.min(span.1)) } else { span }))
        });
        let (anim, (start, end)) = take.unwrap_or((&*file.anim, (0.0, 0.0)));
        let frame = |instant: f64| {
            // A key's time is rounded to FBX's ticks, and a frame that fell just short of a cut would miss it.
            let time = instant + 1e-10;
            let place = |chain: &[&ufbx::Node]| {
                chain.iter().fold(DAffine3::IDENTITY, |inner, node| {
                    parts(ufbx::evaluate_transform(anim, node, time)).transform() * inner
                })
            };
            let mut world_from_camera = place(&chain);
            let ahead = place(&to_subject).translation - world_from_camera.translation;
            if subject.is_some() && ahead.length() > 0.0 {
                let roll = ufbx::evaluate_prop(anim, &lens.element, "Roll", time).value_vec4.x.to_radians();
                let rotation = crate::up_axis::UpAxis::Y.look_along(ahead) * glam::DQuat::from_rotation_z(-roll);
                world_from_camera = DAffine3::from_rotation_translation(rotation, world_from_camera.translation);
            }
            CameraFrame {
                time: instant - start,
                world_from_camera,
                fov_degrees: fov_degrees(lens, anim, time),
                ..CameraFrame::default()
            }
        };
        cameras.push(Camera {
            name: node.element.name.to_string(),
            aspect: lens.aspect_ratio,
            is_orthographic: lens.projection_mode == ufbx::ProjectionMode::Orthographic,
            frames: frame_times(start, end, fps)?.into_iter().map(frame).collect(),
        });
    }
    Ok(CameraFile { cameras, fps: own_fps, has_meshes: !file.meshes.is_empty(), ..CameraFile::default() })
}

/// The library works out the angle at rest. The property that it came from says how it changes.
fn fov_degrees(lens: &ufbx::Camera, anim: &ufbx::Anim, time: f64) -> f64 {
    let is_animated =
        |name: &str| anim.layers.iter().any(|layer| ufbx::find_anim_prop(layer, &lens.element, name).is_some());
    let growth = |name: &str, extent: fn(f64) -> f64| {
        let (rest, now) =
            (ufbx::find_prop(&lens.element.props, name)?, ufbx::evaluate_prop(anim, &lens.element, name, time));
        Some(extent(now.value_vec4.x) / extent(rest.value_vec4.x)).filter(|it| is_animated(name) && it.is_normal())
    };
    let tangent: fn(f64) -> f64 = |degrees| (degrees.to_radians() / 2.0).tan();
    let (by_focal, by_angle) =
        (growth("FocalLength", f64::recip), growth("FieldOfViewY", tangent).or(growth("FieldOfView", tangent)));
    let growth = if lens.aperture_mode == ufbx::ApertureMode::FocalLength {
        by_focal.or(by_angle)
    } else {
        by_angle.or(by_focal)
    };
    2.0 * (lens.field_of_view_tan.y * growth.unwrap_or(1.0)).atan().to_degrees()
}
