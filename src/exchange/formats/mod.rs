//! One module for each format. A reader gives the poses as the file has them; a writer takes baked frames.

pub mod chan;
pub mod colmap;
mod colmap_binary;
pub mod csv;
pub mod euroc;
pub mod fbx;
pub mod gltf;
pub mod gpx;
pub mod hlae;
pub mod instant_ngp;
pub mod kitti;
pub mod kml;
pub mod nerfstudio;
pub mod splat;
pub mod supersplat;
pub mod trajectory;
pub mod transforms;
pub mod usd;
