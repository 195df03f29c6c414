//! Copies finished pictures back from the adapter.

use super::device::OUT_OF_MEMORY;
use crate::render::Gpu;
use crate::render::gpu::empty_buffer;

/// A buffer that one picture at a time comes back through.
pub struct Readback {
    buffer: wgpu::Buffer,
    size: [u32; 2],
    submission: Option<wgpu::SubmissionIndex>,
}

impl Readback {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        Self { buffer: empty_buffer(gpu, wgpu::BufferUsages::MAP_READ, Self::bytes(size)), size, submission: None }
    }

    pub fn bytes(size: [u32; 2]) -> u64 {
        u64::from(row_bytes(size[0])) * u64::from(size[1])
    }

    /// Starts the copy, without waiting for the picture to be drawn.
    pub fn start(&mut self, gpu: &Gpu, picture: &wgpu::Texture) {
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes(self.size[0])), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout };
        self.submission = Some(
            gpu.run(|encoder| encoder.copy_texture_to_buffer(picture.as_image_copy(), destination, picture.size())),
        );
        self.buffer.map_async(wgpu::MapMode::Read, .., |_| {});
    }

    /// Waits for the picture. The error is the adapter's first since the last picture.
    pub fn finish(&mut self, gpu: &Gpu) -> Result<image::RgbaImage, String> {
        gpu.wait(self.submission.take());
        if let Some(error) = gpu.take_error() {
            return Err(error);
        }
        let [width, height] = self.size;
        let mapped = self.buffer.get_mapped_range(..).map_err(|error| error.to_string())?;
        let mut pixels = Vec::new();
        pixels.try_reserve_exact(mapped.len()).map_err(|_| OUT_OF_MEMORY)?;
        mapped.chunks(row_bytes(width) as usize).for_each(|row| pixels.extend(&row[..4 * width as usize]));
        let picture = image::RgbaImage::from_raw(width, height, pixels);
        drop(mapped);
        self.buffer.unmap();
        picture.ok_or_else(|| "a picture came back short".to_owned())
    }
}

fn row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
