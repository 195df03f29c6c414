//! A glTF or GLB file: its JSON, and the bytes of its buffers, which are read only when asked for.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use base64::Engine;
use gltf::json::{Index, Root};
use serde::Deserialize;
use serde_json::{Value, json};

use super::meshopt::{MESHOPT, Meshopt};
use super::transform::ExactTransform;
use crate::progress::Progress;
use crate::scene::Fault;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::{Input, excerpt};
use crate::scene::load::resources;

/// The schema is the `gltf` crate's, but not its validation or its accessors, which refuse compressed and quantised
/// data. So no index in `root` has been checked: look each one up with [`item`].
pub struct GltfFile {
    pub root: Root,
    /// The JSON as written, for what `root` has no place for. Buffers and images, which can be huge, are left out.
    pub json: Value,
    /// What was malformed in its materials, and is missing from `root`.
    pub(super) warnings: Vec<String>,
    pub(super) transforms: Vec<ExactTransform>,
    /// How much has been handed out for accessors that have no data.
    pub(super) implied_bytes: AtomicUsize,
    bytes: Vec<u8>,
    binary_chunk: Option<Range<usize>>,
    folder: PathBuf,
    pub(super) progress: Progress,
    buffers: Vec<OnceLock<Vec<u8>>>,
    decompressed_views: Vec<OnceLock<Vec<u8>>>,
}

/// The entry of one of the file's lists, or an error that names it.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, Fault> {
    list.get(index).ok_or_else(|| invalid!("{kind} {index} does not exist: the file has {}", list.len()))
}

impl GltfFile {
    /// Reads either form. Files that it names are looked for in `folder`.
    pub fn from_bytes(mut bytes: Vec<u8>, folder: &Path, progress: &Progress) -> Result<Self, Fault> {
        let (mut json, binary_chunk) = if bytes.starts_with(b"glTF") {
            let (json, binary_chunk) = split_glb(&bytes)?;
            (parse(&json)?, binary_chunk)
        } else {
            (parse(&Input::from_bytes(std::mem::take(&mut bytes), progress).into_text()?.into_bytes()?)?, None)
        };
        let version = json.pointer("/asset/version").and_then(Value::as_str);
        let version = version.ok_or_else(|| invalid!("this is not glTF: it has no asset version"))?;
        require!(version.starts_with('2'), "this is glTF {}, and only version 2 is supported", excerpt(version));
        make_whole_numbers_integers(&mut json);
        let members =
            json.as_object().into_iter().flatten().filter(|(key, _)| !matches!(key.as_str(), "buffers" | "images"));
        let as_written = members.map(|(key, value)| (key.clone(), value.clone())).collect();
        allow_what_the_standard_allows(&mut json);
        let warnings = drop_malformed_looks(&mut json);
        let root = Root::deserialize(&json).map_err(|error| malformed(&json, &error))?;
        let transforms = json.get("nodes").map_or(Ok(Vec::new()), Vec::deserialize);
        let transforms = transforms.map_err(|error| malformed(&json, &error))?;
        Ok(Self {
            buffers: vec![OnceLock::new(); root.buffers.len()],
            decompressed_views: vec![OnceLock::new(); root.buffer_views.len()],
            folder: folder.into(),
            progress: progress.clone(),
            root,
            json: Value::Object(as_written),
            warnings,
            transforms,
            implied_bytes: AtomicUsize::new(0),
            bytes,
            binary_chunk,
        })
    }

    /// The bytes of a data URI, or of a local file.
    pub(super) fn fetch(&self, uri: &str) -> Result<Vec<u8>, Fault> {
        if let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            if !kind.ends_with(";base64") {
                return Ok(percent_encoding::percent_decode_str(data).collect());
            }
            let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim().trim_end_matches('='));
            return decoded.map_err(|error| invalid!("its embedded data is damaged: {error}"));
        }
        let decoded = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        // Some exporters leave a name's own percent signs unescaped.
        let open = |name: &str| resources::open(&self.folder, name, &self.progress);
        open(&decoded).or_else(|fault| open(uri).map_err(|_| fault))?.into_bytes()
    }

    /// The files that hold its buffers and images.
    pub fn companions(&self) -> Vec<PathBuf> {
        let buffers = self.root.buffers.iter().filter_map(|buffer| buffer.uri.as_deref());
        let uris = buffers.chain(self.root.images.iter().filter_map(|image| image.uri.as_deref()));
        let find = |name: &str| resources::find(&self.folder, name).ok();
        uris.filter(|uri| !uri.starts_with("data:"))
            .filter_map(|uri| {
                find(&percent_encoding::percent_decode_str(uri).decode_utf8_lossy()).or_else(|| find(uri))
            })
            .collect()
    }

    fn buffer(&self, index: usize) -> Result<&[u8], Fault> {
        let Some(uri) = &item(&self.root.buffers, index, "buffer")?.uri else {
            let chunk = self.binary_chunk.clone().filter(|_| index == 0);
            return Ok(&self.bytes[chunk.ok_or_else(|| invalid!("buffer {index} has no data"))?]);
        };
        let name = || if uri.starts_with("data:") { index.to_string() } else { excerpt(uri) };
        cached(&self.buffers[index], || self.fetch(uri).map_err(|fault| fault.within(format!("buffer {}", name()))))
    }

    fn slice(&self, buffer: usize, offset: u64, length: u64) -> Result<&[u8], Fault> {
        let (bytes, end) = (self.buffer(buffer)?, offset.saturating_add(length));
        require!(end <= bytes.len() as u64, "buffer {buffer} has {} bytes, and {end} are needed", bytes.len());
        Ok(&bytes[offset as usize..end as usize])
    }

    /// A buffer view's bytes, decompressed, and its stride if it has one.
    pub(super) fn view(&self, index: Index<gltf::json::buffer::View>) -> Result<(&[u8], Option<usize>), Fault> {
        let view = item(&self.root.buffer_views, index.value(), "buffer view")?;
        let stride = view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0);
        let compressed = view.extensions.as_ref().and_then(|it| MESHOPT.iter().find_map(|&name| it.others.get(name)));
        let Some(compressed) = compressed else {
            return Ok((
                self.slice(view.buffer.value(), view.byte_offset.map_or(0, |it| it.0), view.byte_length.0)?,
                stride,
            ));
        };
        let decompress = || {
            let meshopt = Meshopt::deserialize(compressed).map_err(|error| invalid!("{error}"))?;
            meshopt.decode(self.slice(meshopt.buffer, meshopt.byte_offset, meshopt.byte_length)?)
        };
        let bytes = cached(&self.decompressed_views[index.value()], decompress);
        Ok((bytes.map_err(|fault| fault.within(format_args!("meshopt buffer view {index}")))?, stride))
    }
}

fn cached(cell: &OnceLock<Vec<u8>>, load: impl FnOnce() -> Result<Vec<u8>, Fault>) -> Result<&[u8], Fault> {
    match cell.get() {
        Some(bytes) => Ok(bytes),
        None => load().map(|bytes| &cell.get_or_init(|| bytes)[..]),
    }
}

fn parse(json: &[u8]) -> Result<Value, Fault> {
    // Some writers pad the JSON chunk with zeros.
    let end = json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    serde_json::from_str(&String::from_utf8_lossy(&json[..end])).map_err(|error| {
        invalid!(
            "this is not valid glTF: {}",
            error.to_string().replace("recursion limit exceeded", "it nests deeper than 127 levels")
        )
    })
}

/// serde names no place in JSON that is already parsed, so the entry at fault is found by trying each one alone.
fn malformed(json: &Value, error: &serde_json::Error) -> Fault {
    let lists = json.as_object().into_iter().flatten().filter_map(|(name, list)| Some((name, list.as_array()?)));
    let mut entries = lists.flat_map(|(name, list)| list.iter().enumerate().map(move |entry| (name, entry)));
    let placed =
        entries.find_map(|(name, (index, entry))| Some(format!("{name}[{index}]: {}", fault_of_entry(name, entry)?)));
    invalid!("this is not valid glTF: {}", placed.unwrap_or_else(|| error.to_string()))
}

fn fault_of_entry(list: &str, entry: &Value) -> Option<serde_json::Error> {
    Root::deserialize(&json!({"asset": {"version": "2.0"}, list: [entry]})).err()
}

/// Removes each field of a material or a texture that the schema refuses, so that it costs nothing else.
fn drop_malformed_looks(json: &mut Value) -> Vec<String> {
    let mut warnings = Vec::new();
    for list in ["materials", "textures", "images", "samplers"] {
        for (index, entry) in entries(json, list).enumerate().filter(|(_, it)| fault_of_entry(list, it).is_some()) {
            let mut warn = |field: &str, error| warnings.push(format!("{list}[{index}]{field} is left out: {error}"));
            let Value::Object(mut fields) = entry.take() else {
                warn("", "it is not an object".to_owned());
                *entry = json!({});
                continue;
            };
            fields.retain(|name, value| {
                let error = fault_of_entry(list, &json!({name: value}));
                error.map(|error| warn(&format!(".{}", excerpt(name)), excerpt(&error.to_string()))).is_none()
            });
            if list == "materials" {
                // The standard's default is a metal.
                fields.entry("pbrMetallicRoughness").or_insert(json!({"metallicFactor": 0}));
            }
            *entry = fields.into();
        }
    }
    warnings
}

/// The JSON chunk, and where the binary chunk is.
type Chunks<'a> = (Cow<'a, [u8]>, Option<Range<usize>>);

fn split_glb(bytes: &[u8]) -> Result<Chunks<'_>, Fault> {
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word) as usize);
    let (version, length) = word(4).zip(word(8)).ok_or_else(|| invalid!("the file is cut short"))?;
    require!(version == 2, "this is GLB {version}, and only version 2 is supported");
    require!(length <= bytes.len(), "the file is cut short: it has {} of its {length} bytes", bytes.len());
    require!(length >= 20, "the header gives a length of only {length} bytes");
    let glb = gltf::Glb::from_slice(&bytes[..length]).map_err(|error| invalid!("this is not valid GLB: {error}"))?;
    let start = 28 + glb.json.len();
    Ok((glb.json, glb.bin.map(|chunk| start..start + chunk.len())))
}

/// An integer may be written as `2.0`.
fn make_whole_numbers_integers(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(make_whole_numbers_integers),
        Value::Object(members) => members.values_mut().for_each(make_whole_numbers_integers),
        _ => {
            if let Some(whole) = json.as_f64().filter(|it| it.fract() == 0.0 && (0.0..1e15).contains(it)) {
                *json = (whole as u64).into();
            }
        }
    }
}

fn entries<'a>(parent: &'a mut Value, list: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    parent.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten()
}

/// The `gltf` crate insists on a scene's `nodes` and a channel's `node`, and both are optional. Animations and cameras
/// are read from the JSON as written, where a fault in one costs only that.
fn allow_what_the_standard_allows(json: &mut Value) {
    for scene in entries(json, "scenes").filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(json!([]));
    }
    json.as_object_mut().into_iter().for_each(|root| root.retain(|name, _| name != "animations" && name != "cameras"));
}
