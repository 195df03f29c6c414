//! Which storey each of an IFC file's elements is on.

use ifc_lite_core::{EntityDecoder, EntityScanner};
use rustc_hash::FxHashMap;

/// An element is a part of one that stands in a room of a storey: far fewer steps than this.
const MOST_STEPS: usize = 32;

pub struct Storey {
    pub name: String,
    pub elevation: f64,
}

#[derive(Default)]
pub struct Structure {
    pub storeys: FxHashMap<u32, Storey>,
    /// The names that people know the spaces by.
    pub spaces: FxHashMap<u32, String>,
    /// What contains each entity, or what it is a part of.
    parents: FxHashMap<u32, u32>,
}

impl Structure {
    pub fn read(text: &[u8]) -> Self {
        let (mut structure, mut scanner, decoder) =
            (Self::default(), EntityScanner::new(text), EntityDecoder::new(text));
        while let Some((id, kind, start, end)) = scanner.next_entity() {
            let is = |name: &str| kind.eq_ignore_ascii_case(name);
            // Where a relation has its whole, and its parts.
            let slots = match () {
                () if is("IfcRelContainedInSpatialStructure") => Some((5, 4)),
                () if is("IfcRelAggregates") || is("IfcRelNests") => Some((4, 5)),
                () if is("IfcBuildingStorey") || is("IfcSpace") => None,
                () => continue,
            };
            let Ok(entity) = decoder.decode_at_uncached(start, end) else { continue };
            if let Some((whole, parts)) = slots {
                let Some(whole) = entity.get_ref(whole) else { continue };
                structure.parents.extend(entity.get_refs(parts).into_iter().flatten().map(|part| (part, whole)));
            } else if is("IfcSpace") {
                // The short name is only the room's number.
                let name =
                    [7, 2].into_iter().filter_map(|slot| entity.get_string(slot)).find(|it| !it.trim().is_empty());
                structure
                    .spaces
                    .insert(id, name.unwrap_or("Room").chars().filter(|it| !it.is_control()).take(200).collect());
            } else {
                let name = entity.get_string(2).or(entity.get_string(7)).unwrap_or("Storey").to_owned();
                structure.storeys.insert(id, Storey { name, elevation: entity.get_float(9).unwrap_or_default() });
            }
        }
        structure
    }

    pub fn storey_of(&self, element: u32) -> Option<u32> {
        let above = std::iter::successors(Some(element), |entity| self.parents.get(entity).copied());
        above.take(MOST_STEPS).find(|entity| self.storeys.contains_key(entity))
    }
}
