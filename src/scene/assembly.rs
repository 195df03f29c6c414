//! Several files as one scene, and that scene as a path stages it.

use std::ops::Range;

use glam::{DAffine3, DQuat, DVec3};

use super::{Bounds, Clip, Names, Node, Object, Parts, Scene, SceneError, Texture, Unit, drape, limits};
use crate::progress::Progress;
use crate::staging::{Sources, Staging};
use crate::up_axis::UpAxis;

/// A model that is this many times the scene's size is its backdrop, and has no say in speeds and framing.
const BACKDROP_RATIO: f64 = 6.0;

/// One of the further files in a scene, in its own coordinates.
#[derive(Clone, Debug, Default)]
pub struct ModelFile {
    /// Why it could not be loaded. It then has an object and nothing else.
    pub fault: Option<String>,
    pub object: usize,
    pub bounds: Bounds,
    pub focus: Bounds,
    pub up: UpAxis,
    pub unit: Unit,
    /// Where its map coordinates put it.
    pub lined_up: Option<DAffine3>,
    instances: Range<usize>,
    spaces: Range<usize>,
    lamps: Range<usize>,
    /// The parent of all its nodes.
    pub(super) node: usize,
}

impl ModelFile {
    /// It is a picture that lies on a terrain, and has no shape of its own.
    pub fn is_draped(&self) -> bool {
        self.instances.is_empty() && self.fault.is_none()
    }
}

impl Scene {
    /// Loads a scene with its models. One of those that fails has a [`ModelFile::fault`], and costs nothing else.
    pub fn load_all(sources: &Sources, progress: &Progress) -> Result<Self, SceneError> {
        let count = 1 + sources.models.len();
        let mut scene = match &sources.scene {
            Some(file) => Self::load(file, &progress.part(0, count))?,
            None => Self::built_in(),
        };
        let mut models = Vec::new();
        for (index, file) in sources.models.iter().enumerate() {
            match Self::load(file, &progress.part(index + 1, count)) {
                Err(error) if progress.is_cancelled() => return Err(error),
                loaded => models.push(loaded),
            }
        }
        drape::drape_all(Vec::from_iter(std::iter::once(&mut scene).chain(models.iter_mut().flatten())));
        for (model, file) in models.into_iter().zip(&sources.models) {
            let fits = |model: Self| {
                let triangles =
                    limits::check(scene.triangle_count() + model.triangle_count(), limits::MAX_TRIANGLES, "triangles");
                let points = limits::check(scene.point_count() + model.point_count(), limits::MAX_POINTS, "points");
                let splats = limits::check(scene.splat_count() + model.splat_count(), limits::MAX_SPLATS, "splats");
                triangles
                    .and(points)
                    .and(splats)
                    .map(|_| model)
                    .map_err(|fault| SceneError { path: file.clone(), fault })
            };
            let (model, fault) = match model.and_then(fits) {
                Ok(model) => (model, None),
                Err(error) => {
                    let name = crate::files::name_of(file);
                    (
                        Self { objects: vec![Object { name, ..Object::default() }].into(), ..Self::default() },
                        Some(error.to_string()),
                    )
                }
            };
            scene.add_model(model, fault);
        }
        if !sources.models.is_empty() {
            scene.all_clips = (!scene.clips.is_empty()).then(|| Clip::together(&scene.clips));
        }
        Ok(scene)
    }

    fn add_model(&mut self, mut model: Self, fault: Option<String>) {
        let (meshes, materials, images) = (self.meshes.len(), self.materials.len(), self.images.len());
        let (object, node, skins) = (self.objects.len(), self.nodes.len(), self.skins.len());
        let on_maps = model.georeference.as_ref().zip(self.georeference.as_ref());
        self.models.push(ModelFile {
            fault,
            object,
            bounds: model.bounds,
            focus: model.focus,
            up: model.up,
            unit: model.unit,
            lined_up: on_maps
                .and_then(|(own, ours)| own.transform_near(ours, model.focus.centre(), model.focus.diagonal() / 4.0)),
            instances: self.instances.len()..self.instances.len() + model.instances.len(),
            spaces: self.spaces.len()..self.spaces.len() + model.spaces.len(),
            lamps: self.lamps.len()..self.lamps.len() + model.lamps.len(),
            node,
        });
        self.lamps.extend(model.lamps.iter().map(|lamp| super::Lamp { object: object + lamp.object, ..*lamp }));
        self.spaces.append(&mut model.spaces);
        for warning in &model.warnings {
            self.warnings.push(format!("{}: {warning}", model.objects[0].name));
        }
        let parts = Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
        self.nodes.push(Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts });
        let first_node = node + 1;
        for own in model.nodes {
            self.nodes.push(Node { parent: Some(own.parent.map_or(node, |parent| first_node + parent)), ..own });
        }
        model.objects.iter_mut().filter_map(|own| own.parent.as_mut()).for_each(|parent| *parent += object);
        model.meshes.iter_mut().for_each(|mesh| mesh.material += materials);
        for material in &mut model.materials {
            material.replace_textures(|texture| Some(Texture { image: images + texture.image, ..texture }));
        }
        model.skins.iter_mut().flat_map(|skin| &mut skin.joints).for_each(|joint| *joint += first_node);
        for instance in &mut model.instances {
            (instance.mesh, instance.object) = (meshes + instance.mesh, object + instance.object);
            instance.skin = instance.skin.map(|skin| skins + skin);
            instance.attachment.iter_mut().for_each(|attachment| attachment.node += first_node);
        }
        for mut clip in model.clips {
            clip.channels.iter_mut().for_each(|channel| channel.node += first_node);
            match self.clips.iter_mut().find(|ours| ours.name == clip.name) {
                Some(ours) => {
                    ours.duration = ours.duration.max(clip.duration);
                    ours.channels.append(&mut clip.channels);
                }
                None => self.clips.push(clip),
            }
        }
        self.objects.append(&mut model.objects);
        self.meshes.append(&mut model.meshes);
        self.images.append(&mut model.images);
        self.materials.append(&mut model.materials);
        self.skins.append(&mut model.skins);
        self.instances.append(&mut model.instances);
        self.companions.append(&mut model.companions);
    }

    /// Turns the main file alone, and fits the focus to what is left of it.
    fn level_and_crop(&mut self, staging: &Staging) {
        if staging.level.is_none() && staging.crop.is_none() {
            return;
        }
        self.level = staging.levelled_from_file();
        let (turn, first) = (DAffine3::from_quat(self.level), self.models.first());
        let [instances, spaces, lamps] = first
            .map_or([self.instances.len(), self.spaces.len(), self.lamps.len()], |model| {
                [model.instances.start, model.spaces.start, model.lamps.start]
            });
        let subject = self.sample_of(&self.instances[..instances]).into_iter().map(|point| self.level * point);
        self.crop = staging.crop;
        let kept = Bounds::of(
            subject.filter(|&point| self.crop.is_none_or(|crop| self.splat_count() == 0 || crop.contains(point))),
        );
        self.focus = if !kept.is_empty() && kept.diagonal() > 0.0 { kept } else { self.focus.transformed(&turn) };
        self.bounds = self.bounds.transformed(&turn);
        self.instances[..instances]
            .iter_mut()
            .for_each(|instance| instance.world_from_mesh = turn * instance.world_from_mesh);
        self.lamps[..lamps].iter_mut().for_each(|lamp| *lamp = lamp.transformed(&turn));
        if staging.level.is_some() {
            self.spaces[..spaces].iter_mut().for_each(|space| *space = space.transformed(&turn));
            self.viewpoints.iter_mut().for_each(|viewpoint| *viewpoint = viewpoint.turned(self.level));
            // Neither can be turned.
            (self.free_forms, self.georeference) = Default::default();
        }
    }

    /// Where a path puts one of the [`Scene::models`].
    pub fn scene_from_model(&self, staging: &Staging, index: usize) -> DAffine3 {
        let stance = staging.models.get(index).and_then(|model| model.stance);
        let as_it_is =
            || DAffine3::from_quat(staging.levelled_from_file()) * self.models[index].lined_up.unwrap_or_default();
        stance.map_or_else(as_it_is, |stance| stance.transform())
    }

    /// What [`Scene::load_all`] gave, with the path's unit, level and crop, its models in their places, and nothing that
    /// it hides. The meshes and images are shared, so this is quick.
    pub fn staged(&self, staging: &Staging) -> Self {
        let mut staged = Self { unit: staging.unit.map_or(self.unit, Unit::stated), ..self.clone() };
        staged.level_and_crop(staging);
        let mut is_dropped = vec![false; self.instances.len()];
        // A picture that is draped over its model takes up no room of its own.
        let mut has_bounds = self.models.first().is_none_or(|first| first.instances.start > 0);
        for (index, model) in self.models.iter().enumerate().filter(|(_, model)| !model.instances.is_empty()) {
            let transform = self.scene_from_model(staging, index);
            let focus = model.focus.transformed(&transform);
            if !model.bounds.transformed(&transform).is_within(limits::MAX_COORDINATE) {
                staged.warn(format!(
                    "{} is placed beyond the limit of {:e}, and left out",
                    self.objects[model.object].name,
                    limits::MAX_COORDINATE
                ));
                is_dropped[model.instances.clone()].fill(true);
                continue;
            }
            staged.nodes[model.node].parent_from_node = transform;
            for instance in &mut staged.instances[model.instances.clone()] {
                instance.world_from_mesh = transform * instance.world_from_mesh;
            }
            staged.lamps[model.lamps.clone()].iter_mut().for_each(|lamp| *lamp = lamp.transformed(&transform));
            for space in model.spaces.clone() {
                staged.spaces[space] = self.spaces[space].transformed(&transform);
            }
            let bounds = model.bounds.transformed(&transform);
            if !std::mem::replace(&mut has_bounds, true) {
                (staged.bounds, staged.focus) = (bounds, focus);
            }
            staged.bounds = staged.bounds.union(bounds);
            if focus.diagonal() < BACKDROP_RATIO * self.focus.diagonal() {
                staged.focus = staged.focus.union(focus);
            }
        }
        if !self.skins.is_empty() && (!self.models.is_empty() || staging.level.is_some()) {
            // A skin's transform is only a shift: its joints carry the model's turn and scale.
            let rest = staged.placement(None).world_from_mesh;
            staged.instances.iter_mut().zip(rest).for_each(|(instance, at_rest)| instance.world_from_mesh = at_rest);
        }
        if !staging.hide.is_empty() {
            let names = Names::new(self);
            let hidden = names.hidden(&staging.hide);
            is_dropped.iter_mut().zip(&self.instances).for_each(|(flag, instance)| *flag |= hidden[instance.object]);
            staged.lamps.retain(|lamp| !hidden[lamp.object]);
            let unknown = staging.hide.iter().filter(|entry| names.find(entry).is_empty());
            staged.warn_of_all("the path hides what the scene does not have", unknown);
        }
        let mut is_dropped = is_dropped.into_iter();
        staged.instances.retain(|_| is_dropped.next() == Some(false));
        staged
    }
}
