//! One module for each format. A reader gives the poses as the file has them; a writer takes baked frames.

pub mod chan;
pub mod colmap;
pub mod csv;
pub mod euroc;
pub mod gltf;
pub mod kitti;
pub mod nerfstudio;
pub mod splat;
pub mod trajectory;
pub mod transforms;
pub mod usd;
