//! Wavefront OBJ.

mod batches;
mod free_form;
mod lines;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use glam::DAffine3;

use self::batches::{Batches, Setting};
use self::lines::{Lines, Statement};
use super::blocks::read_blocks;
use super::input::{Input, excerpt};
use super::vertices::{guess_up, plain_material};
use super::{images, mtl, resources, textures};
use crate::progress::Progress;
use crate::scene::{Fault, Instance, Material, Mesh, Scene, limits};

/// Some exporters make a group of every face. Past so many, groups are no objects of their own.
const MOST_OBJECTS: usize = 20_000;

#[derive(Default)]
struct Reader {
    scene: Scene,
    batches: Batches,
    libraries: Vec<String>,
    /// The names after `usemtl`, each with its number.
    materials: BTreeMap<String, usize>,
    /// By parent and name.
    objects: HashMap<(usize, String), usize>,
    /// The last `o`, which holds the groups after it.
    parent: usize,
    draft: free_form::Draft,
    /// For each of the scene's free-form surfaces.
    settings: Vec<Setting>,
}

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let mut reader = Reader::default();
    read_blocks(input.into_text()?, Lines::default, |lines, first_line| reader.take(&lines, first_line))?;
    let Reader { mut scene, batches, libraries, materials, draft, settings, .. } = reader;
    if draft.is_open() {
        scene.warn("a free-form surface that has no `end` is left out");
    }
    let (mut library, warned) = (Vec::new(), scene.warnings.len());
    for name in libraries.iter().flat_map(|names| mtl::library_names(names)) {
        let part = format!("material library {}", excerpt(name));
        library.extend(scene.or_warn(part, mtl::read_library(folder, name, progress)).unwrap_or_default());
        scene.companions.extend(resources::find(folder, name));
    }
    let by_name: HashMap<_, _> = library.iter().map(|definition| (&definition.name, definition)).collect();
    // A missing library explains its missing materials.
    if scene.warnings.len() == warned {
        for name in materials.keys().filter(|name| !by_name.contains_key(name)) {
            scene.warn(format!("material {} is not defined, so its faces are grey", excerpt(name)));
        }
    }
    let definitions: HashMap<_, _> =
        materials.iter().filter_map(|(name, &it)| Some((it, *by_name.get(name)?))).collect();
    batches.warnings.iter().for_each(|(warning, line)| scene.warn(format!("{warning}, first on line {line}")));

    let ((origin, meshes), mut images, mut left_out) =
        (batches.into_meshes(!settings.is_empty()), Vec::new(), Vec::new());
    let mut meshes = Vec::from_iter(meshes.into_iter().map(|(setting, mesh)| (setting, (origin, mesh))));
    let (mut variants, mut triangles) = (HashMap::new(), 0);
    for (surface, setting) in scene.free_forms.iter().zip(settings) {
        progress.check()?;
        let divisions = surface.divisions();
        triangles += 2 * divisions[0].len() as u64 * divisions[1].len() as u64;
        limits::check(triangles, limits::MAX_FREE_FORM_TRIANGLES, "triangles of free-form surfaces")?;
        meshes.push((setting, surface.mesh(&divisions)));
    }
    for (setting, (origin, mesh)) in meshes {
        let (plain, definition) = (plain_material(&mesh), setting.material.and_then(|number| definitions.get(&number)));
        let variant = (setting.material, plain.unlit, mesh.uvs.is_empty(), mesh.colours.is_empty());
        let material = *variants.entry(variant).or_insert_with(|| {
            left_out.extend(definition.into_iter().flat_map(|it| it.left_out()));
            let defined = definition.map(|it| Material { unlit: plain.unlit, ..it.material(&mesh, &mut images) });
            scene.materials.push(defined.unwrap_or(plain));
            scene.materials.len() - 1
        });
        let instance = Instance::fixed(scene.meshes.len(), DAffine3::from_translation(origin));
        scene.instances.push(Instance { object: setting.object, ..instance });
        scene.meshes.push(Mesh { material, ..mesh });
    }
    scene.warn_of_all("these statements of its materials are left out", left_out);
    images::load_files(&mut scene, folder, &images, progress)?;
    textures::settle_textures(&mut scene);
    Ok(Scene { up: guess_up(origin), ..scene })
}

impl Reader {
    fn take(&mut self, lines: &Lines, first_line: u64) -> Result<(), Fault> {
        self.batches.add_vertices(lines)?;
        for &(warning, line) in &lines.warnings {
            self.batches.warnings.entry(warning).or_insert(first_line + u64::from(line));
        }
        let (mut statements, mut corners) = (lines.statements.iter().peekable(), &lines.corners[..]);
        for element in &lines.elements {
            while let Some(statement) = statements.next_if(|statement| statement.line < element.line) {
                self.obey(statement, first_line);
            }
            let own;
            (own, corners) = corners.split_at(element.corners as usize);
            self.batches.add_element(element, own, first_line + u64::from(element.line))?;
        }
        statements.for_each(|statement| self.obey(statement, first_line));
        Ok(())
    }

    fn obey(&mut self, Statement { keyword, rest, line, known }: &Statement, first_line: u64) {
        let line = first_line + u64::from(*line);
        match *keyword {
            "trim" | "hole" => {
                self.batches
                    .warnings
                    .entry("the trims of free-form surfaces are left out, so those show whole")
                    .or_insert(line);
            }
            _ if free_form::KEYWORDS.contains(keyword) => {
                let surface = self.draft.obey(keyword, rest, |index| self.batches.control_point(index, *known));
                if let Some(surface) =
                    self.scene.or_warn(format_args!("the free-form surface at line {line}"), surface).flatten()
                {
                    self.scene.free_forms.push(surface);
                    self.settings.push(self.batches.setting);
                }
            }
            "o" => {
                self.parent = self.object(0, rest);
                self.batches.setting.object = self.parent;
            }
            "g" => self.batches.setting.object = self.object(self.parent, rest),
            "s" => {
                let word = rest.split(['#', ' ', '\t']).next().unwrap_or_default();
                self.batches.smoothing_group = word.parse().unwrap_or(u32::from(word == "on"));
            }
            "mtllib" if !self.libraries.contains(rest) => self.libraries.push(rest.clone()),
            "usemtl" if !rest.is_empty() => {
                let next = self.materials.len();
                self.batches.setting.material = Some(*self.materials.entry(rest.clone()).or_insert(next));
            }
            _ => {}
        }
    }

    fn object(&mut self, parent: usize, name: &str) -> usize {
        let is_same = self.scene.objects.get(parent).is_some_and(|object| object.name == name);
        if name.is_empty() || name == "default" || is_same || self.objects.len() >= MOST_OBJECTS {
            return parent;
        }
        *self.objects.entry((parent, name.to_owned())).or_insert_with(|| self.scene.add_object(name, parent))
    }
}
