//! A scene file's cameras as one track: each animated one becomes a shot. With none, the still ones become its keys.

use std::collections::HashMap;
use std::path::Path;

use super::assemble::assemble;
use super::conventions::rotation_of;
use super::report::{Fault, Note, count, fail, quote, some_of};
use super::track::{Clock, Place, Sample, Track};
use super::{Format, ImportOptions, Imported};
use crate::path::{CHANNELS, limits};
use crate::scene::{CameraFile, CameraFrame, Scene};

/// Two seconds from each to the next, as long as a new hold.
const STILL_CAMERAS_A_SECOND: f64 = 0.5;

/// A name of its own for each camera. There must be one, and among them the one that the user chose.
pub fn distinct_names<'a>(names: impl Iterator<Item = &'a str>, options: &ImportOptions) -> Result<Vec<String>, Fault> {
    let mut uses = HashMap::new();
    let names = Vec::from_iter(names.map(|name| {
        let uses: &mut usize = uses.entry(name).or_default();
        *uses += 1;
        if *uses == 1 { name.to_owned() } else { format!("{name} {uses}") }
    }));
    match &options.camera {
        _ if names.is_empty() => fail!("it has no camera"),
        Some(chosen) if !names.contains(chosen) => {
            fail!("it has no camera {}, only {}", quote(chosen), some_of(&names))
        }
        _ => Ok(names),
    }
}

#[derive(Default)]
pub struct Gathered {
    shots: Vec<Sample>,
    takes: usize,
    stills: Vec<Sample>,
    /// Of the first camera that moves, or else of the first.
    aspect: Option<f64>,
    pub has_orthographic: bool,
}

impl Gathered {
    pub fn add_still(&mut self, still: Sample, aspect: Option<f64>) {
        if self.takes + self.stills.len() == 0 {
            self.aspect = aspect;
        }
        self.stills.push(still);
    }

    pub fn add_take(&mut self, mut take: Vec<Sample>, aspect: Option<f64>) -> Result<(), Fault> {
        match self.shots.last() {
            Some(last) => {
                let delay = last.time - take[0].time;
                take.iter_mut().for_each(|sample| sample.time = (sample.time + delay).max(last.time));
                take[0].starts_shot = true;
            }
            None => self.aspect = aspect,
        }
        self.shots.append(&mut take);
        self.takes += 1;
        if self.shots.len() > limits::MAX_KEYS {
            fail!("its cameras have more than {} poses; choose one camera", limits::MAX_KEYS);
        }
        Ok(())
    }

    pub fn into_track(self) -> Track {
        let mut track = Track::new(self.shots, Clock::Timeline);
        if self.takes == 0 {
            let keys = self.stills.into_iter().zip(0..).map(|(still, index)| Sample { time: index.into(), ..still });
            let clock = Clock::Frames { usual_rate: STILL_CAMERAS_A_SECOND };
            track = Track { is_keys: true, ..Track::new(keys.collect(), clock) };
        } else if !self.stills.is_empty() {
            track
                .notes
                .push(Note::loss(format!("left out {}", count(self.stills.len(), "still camera"))).see("--camera"));
        }
        if self.takes > 1 {
            let text = format!("the file's {} camera animations play one after another", self.takes);
            track.notes.push(Note::new(text).see("--camera"));
        }
        if self.has_orthographic {
            track.notes.push(Note::new("an orthographic camera is taken as a perspective one"));
        }
        Track { size: self.aspect.map(|aspect| [(540.0 * aspect).round() * 2.0, 1080.0]), ..track }
    }
}

/// For FBX and USD, which the scene's loaders read.
pub fn import(path: &Path, format: Format, options: &ImportOptions) -> Result<Imported, Fault> {
    let read = if format == Format::Fbx { CameraFile::read_fbx } else { CameraFile::read_usd };
    let file = read(path, options.fps).map_err(Fault::new)?;
    let names = distinct_names(file.cameras.iter().map(|camera| &*camera.name), options)?;
    let mut gathered = Gathered::default();
    for (camera, name) in
        file.cameras.iter().zip(&names).filter(|(_, name)| options.camera.as_ref().is_none_or(|it| it == *name))
    {
        let samples: Result<Vec<_>, _> = camera.frames.iter().map(sample).collect();
        let samples = samples.map_err(|fault| fault.within(format_args!("camera {}", quote(name))))?;
        gathered.has_orthographic |= camera.is_orthographic;
        if camera.frames.iter().all(|frame| CameraFrame { time: camera.frames[0].time, ..*frame } == camera.frames[0]) {
            gathered.add_still(samples[0], Some(camera.aspect));
        } else {
            gathered.add_take(samples, Some(camera.aspect))?;
        }
    }
    let track = gathered.into_track();
    let track = Track { up: Some(file.up), fps: file.fps.filter(|_| !track.is_keys), ..track };
    let mut imported = Imported { cameras: names, ..assemble(track, format, options)? };
    if file.has_meshes && options.scale == 1.0 {
        (imported.document.scene, imported.document.clip) = (Some(path.to_owned()), Scene::usual_clip_of(path));
    }
    Ok(imported)
}

fn sample(frame: &CameraFrame) -> Result<Sample, Fault> {
    let (place, placed) = (Place::Instant(frame.time), frame.world_from_camera);
    let rotation = rotation_of(placed.matrix3).map_err(|fault| place.blame(fault))?;
    let mut sample =
        Sample { fov_degrees: Some(frame.fov_degrees), ..Sample::new(place, frame.time, placed.translation, rotation) };
    sample.further.shift = frame.shift;
    sample.further.channels = CHANNELS.map(|channel| match channel.field {
        "focus" => frame.depth_of_field.map(|[focus, _]| focus),
        "f_stop" => frame.depth_of_field.map(|[_, f_stop]| f_stop),
        "exposure" => frame.exposure,
        _ => None,
    });
    Ok(sample)
}
