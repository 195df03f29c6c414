//! The named parts of a scene, and how a path's `hide` refers to them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bounds, Scene};

/// The class of IFC's door leaves, which stand closed.
pub const DOORS: &str = "IfcDoor";

/// A place in the tree of what a user sees as things. Parents come before their children, and each file is a root.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    /// Never empty.
    pub name: String,
    pub parent: Option<usize>,
    /// In IFC, such as `IfcWallStandardCase`.
    pub class: String,
    /// A name that outlasts a new export, where the format has one.
    pub id: String,
}

impl Scene {
    /// Adds an object under `parent`. Object 0 is the file.
    pub(super) fn add_object(&mut self, name: &str, parent: usize) -> usize {
        if self.objects.is_empty() {
            self.objects.push(Object::default());
        }
        let name: String = name.trim().chars().filter(|letter| !letter.is_control()).take(200).collect();
        let name = if name.is_empty() { "Unnamed".into() } else { name };
        self.objects.push(Object { name, parent: Some(parent), ..Object::default() });
        self.objects.len() - 1
    }

    /// Drops the objects that hold nothing to draw, such as bones and cameras.
    pub(super) fn prune_objects(&mut self) {
        let mut objects = std::mem::take(&mut *self.objects);
        if objects.is_empty() {
            objects.push(Object::default());
        }
        let mut is_used = vec![false; objects.len()];
        self.instances.iter().for_each(|instance| is_used[instance.object] = true);
        for (index, object) in objects.iter().enumerate().rev() {
            is_used[object.parent.unwrap_or(0)] |= is_used[index];
        }
        let (mut renumbered, mut kept) = (vec![0; objects.len()], Vec::new());
        for (index, object) in objects.into_iter().enumerate() {
            if !is_used[index] {
                renumbered[index] = renumbered[object.parent.unwrap_or(0)];
                continue;
            }
            renumbered[index] = kept.len();
            kept.push(Object { parent: object.parent.map(|parent| renumbered[parent]), ..object });
        }
        self.instances.iter_mut().for_each(|instance| instance.object = renumbered[instance.object]);
        self.lamps.iter_mut().for_each(|lamp| lamp.object = renumbered[lamp.object]);
        self.objects = kept.into();
    }

    /// The objects that have something of their own to draw.
    pub fn object_count(&self) -> usize {
        self.instances.iter().map(|instance| instance.object).collect::<FxHashSet<_>>().len()
    }

    /// An object, then its parent, and so on up to its file.
    pub fn lineage(&self, object: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(object), |&object| self.objects[object].parent)
    }

    /// For each object, whether it or one above it is marked.
    pub fn with_descendants(&self, marked: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut flags = vec![false; self.objects.len()];
        marked.into_iter().for_each(|object| flags[object] = true);
        for (index, object) in self.objects.iter().enumerate() {
            flags[index] |= object.parent.is_some_and(|parent| flags[parent]);
        }
        flags
    }

    /// The objects as a list shows them, each with its depth. Only one that `is_open` is followed by its children.
    pub fn outline(&self, is_open: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
        let (mut children, mut waiting, mut rows) = (vec![Vec::new(); self.objects.len()], Vec::new(), Vec::new());
        for (index, object) in self.objects.iter().enumerate().rev() {
            object.parent.map_or_else(|| waiting.push((index, 0)), |parent| children[parent].push(index));
        }
        while let Some((object, depth)) = waiting.pop() {
            rows.push((object, depth));
            waiting.extend(children[object].iter().filter(|_| is_open(object)).map(|&child| (child, depth + 1)));
        }
        rows
    }

    /// Round what is shown of an object and those under it.
    pub fn object_bounds(&self, object: usize) -> Bounds {
        let is_inside = self.with_descendants([object]);
        let parts = self.instances.iter().filter(|instance| is_inside[instance.object]);
        parts.map(|it| self.meshes[it.mesh].bounds.transformed(&it.world_from_mesh)).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether any IFC door is shown.
    pub fn has_closed_doors(&self) -> bool {
        let is_door = |object: &Object| object.name == DOORS;
        self.objects.iter().any(is_door) && {
            let doors = self.with_descendants((0..self.objects.len()).filter(|&index| is_door(&self.objects[index])));
            self.instances.iter().any(|instance| doors[instance.object])
        }
    }
}

/// Finds objects by name, by IFC class or id, or by their path from the file down, such as `Level 1/IfcWall`.
pub struct Names<'a> {
    scene: &'a Scene,
    by_name: FxHashMap<&'a str, Vec<usize>>,
    /// By parent and name.
    children: FxHashMap<(usize, &'a str), Vec<usize>>,
}

impl<'a> Names<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let mut names = Self { scene, by_name: FxHashMap::default(), children: FxHashMap::default() };
        for (index, object) in scene.objects.iter().enumerate() {
            for name in [&object.name, &object.class, &object.id].into_iter().filter(|name| !name.is_empty()) {
                names.by_name.entry(name).or_default().push(index);
            }
            // A path starts under the scene's own file, which may be renamed, and at any other.
            if index > 0 {
                names.children.entry((object.parent.unwrap_or(0), &object.name)).or_default().push(index);
            }
        }
        names
    }

    pub fn find(&self, entry: &str) -> Vec<usize> {
        if let Some(found) = self.by_name.get(entry) {
            return found.clone();
        }
        if entry.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("ifc")) && !entry.contains(['/', '#']) {
            let classes = self.by_name.iter().filter(|(name, _)| name.eq_ignore_ascii_case(entry));
            return classes.flat_map(|(_, found)| found).copied().collect();
        }
        let step = |parent: usize, part: &str| {
            let named =
                |name: &str| self.children.get(&(parent, &*name.replace("%2F", "/").replace("%25", "%"))).cloned();
            let (name, number) = part.rsplit_once('#').unwrap_or((part, ""));
            let numbered = || named(name)?.get(number.parse::<usize>().ok()?.checked_sub(1)?).copied();
            numbered().or_else(|| named(part)?.first().copied())
        };
        entry.split('/').try_fold(0, step).into_iter().collect()
    }

    /// The plainest entry that finds this object and no other.
    pub fn address(&self, object: usize) -> String {
        let objects = &self.scene.objects;
        let is_unique = |name: &&String| self.by_name.get(name.as_str()).is_some_and(|found| found.len() == 1);
        let part = |index: usize| {
            let Object { name, parent, .. } = &objects[index];
            let namesakes = &self.children[&(parent.unwrap_or(0), name.as_str())];
            let escaped = name.replace('%', "%25").replace('/', "%2F");
            // A path of one name would be taken for that name alone.
            let is_plain = namesakes.len() == 1 && !name.contains('#') && (index != object || parent.unwrap_or(0) != 0);
            if is_plain { escaped } else { format!("{escaped}#{}", namesakes.partition_point(|&it| it <= index)) }
        };
        let path = || {
            let mut parts = Vec::from_iter(self.scene.lineage(object).filter(|&index| index > 0).map(part));
            parts.reverse();
            if parts.is_empty() { objects[0].name.clone() } else { parts.join("/") }
        };
        [&objects[object].name, &objects[object].id].into_iter().find(is_unique).cloned().unwrap_or_else(path)
    }

    /// For each object, whether `hide` hides it or one above it.
    pub fn hidden(&self, hide: &[String]) -> Vec<bool> {
        self.scene.with_descendants(hide.iter().flat_map(|entry| self.find(entry)))
    }

    /// `hide`, changed as little as will hide or show one object with all that is under it.
    pub fn set_hidden(&self, hide: &[String], object: usize, is_hidden: bool) -> Vec<String> {
        let mut wanted = self.hidden(hide);
        let under = self.scene.with_descendants([object]);
        wanted.iter_mut().zip(under).filter(|(_, is_under)| *is_under).for_each(|(flag, _)| *flag = is_hidden);
        if !is_hidden {
            self.scene.lineage(object).for_each(|above| wanted[above] = false);
        }
        self.rewritten(hide, &wanted)
    }

    /// Entries that hide everything but one object.
    pub fn isolate(&self, object: usize) -> Vec<String> {
        let mut wanted = Vec::from_iter(self.scene.with_descendants([object]).into_iter().map(|is_under| !is_under));
        self.scene.lineage(object).for_each(|above| wanted[above] = false);
        self.rewritten(&[], &wanted)
    }

    fn rewritten(&self, hide: &[String], wanted: &[bool]) -> Vec<String> {
        let still_holds = |entry: &&String| self.find(entry).into_iter().all(|object| wanted[object]);
        let mut entries = Vec::from_iter(hide.iter().filter(still_holds).cloned());
        let covered = self.hidden(&entries);
        let is_topmost = |index: usize| self.scene.objects[index].parent.is_none_or(|parent| !wanted[parent]);
        let missing = (0..wanted.len()).filter(|&index| wanted[index] && !covered[index] && is_topmost(index));
        entries.extend(missing.map(|index| self.address(index)));
        entries
    }
}
