//! The device, shaders and pipelines, with no knowledge of what is drawn.

mod device;
mod program;
mod readback;
mod resources;
mod shaders;

pub use device::{Gpu, GpuError};
pub use program::{Kernels, PipelineState, Program};
pub use readback::Readback;
pub use resources::*;
pub(super) use shaders::{Features, Shader, shader};
