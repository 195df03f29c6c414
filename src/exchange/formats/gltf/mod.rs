//! glTF 2.0 cameras, as `.gltf` or `.glb`.

mod channel;
mod read;
mod rig;
mod write;

pub use read::import;
pub use write::encode;
