//! Fields that this version does not know: kept for the next save, and warned of once each.

use std::sync::Arc;

use serde_json::Map;

use super::FileError;
use super::json::{Object, bare_message};
use crate::path::limits::MAX_UNKNOWN_BYTES;
use crate::path::look::UnknownFields;
use crate::path::{Document, Shot};

/// About a screenful.
const MAX_WARNINGS: usize = 20;

pub(super) fn any_in(document: &Document) -> bool {
    let in_shot = |shot: &Shot| shot.unknown.is_some() || shot.keys.iter().any(|key| key.unknown.is_some());
    document.unknown.is_some() || document.look.unknown.is_some() || document.shots.iter().any(in_shot)
}

struct Sighting {
    owner: &'static str,
    name: String,
    warning: String,
    count: usize,
}

#[derive(Default)]
pub(super) struct Unknowns {
    sightings: Vec<Sighting>,
    /// Fields that came after the list of sightings was full.
    unlisted: usize,
    bytes: usize,
}

impl Unknowns {
    /// Keeps the fields that remain in `object`, which is a key, a shot or the like, as `owner` says.
    pub(super) fn keep(&mut self, owner: &'static str, object: &Object<'_>) -> Result<UnknownFields, FileError> {
        let mut kept = Map::new();
        for (name, node) in &object.fields {
            self.bytes += name.len() + node.raw.bytes().filter(|byte| !byte.is_ascii_whitespace()).count();
            if self.bytes > MAX_UNKNOWN_BYTES {
                return Err(node.error(format!("unknown fields are over the limit of {} MiB", MAX_UNKNOWN_BYTES >> 20)));
            }
            kept.insert(
                name.clone(),
                serde_json::from_str(node.raw).map_err(|error| node.error(bare_message(&error)))?,
            );
            if let Some(seen) = self.sightings.iter_mut().find(|seen| seen.owner == owner && seen.name == *name) {
                seen.count += 1;
            } else if self.sightings.len() < MAX_WARNINGS {
                let hint =
                    object.meant_by(name).map(|known| format!(" (did you mean \"{known}\"?)")).unwrap_or_default();
                let warning = node.error(format!("unknown field{hint}")).to_string();
                self.sightings.push(Sighting { owner, name: name.clone(), warning, count: 1 });
            } else {
                self.unlisted += 1;
            }
        }
        Ok((!kept.is_empty()).then(|| Arc::new(kept)))
    }

    pub(super) fn into_warnings(self) -> Vec<String> {
        let listed = self.sightings.into_iter().map(|Sighting { owner, warning, count, .. }| match count {
            1 => format!("{warning}; it is kept, and has no effect"),
            _ => format!("{warning}, in {count} {owner}s; it is kept, and has no effect"),
        });
        listed.chain((self.unlisted > 0).then(|| format!("{} more unknown fields are kept", self.unlisted))).collect()
    }
}
