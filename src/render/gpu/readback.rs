//! Copies finished pictures back from the adapter.

use super::device::OUT_OF_MEMORY;
use crate::render::Gpu;
use crate::render::gpu::empty_buffer;

/// A buffer that one picture at a time comes back through.
pub struct Readback {
    buffer: wgpu::Buffer,
    size: [u32; 2],
    pixel_bytes: u32,
    submission: Option<wgpu::SubmissionIndex>,
}

impl Readback {
    pub fn new(gpu: &Gpu, size: [u32; 2], pixel_bytes: u32) -> Self {
        let buffer = empty_buffer(gpu, wgpu::BufferUsages::MAP_READ, Self::bytes(pixel_bytes, size));
        Self { buffer, size, pixel_bytes, submission: None }
    }

    pub fn bytes(pixel_bytes: u32, size: [u32; 2]) -> u64 {
        u64::from(padded(pixel_bytes * size[0])) * u64::from(size[1])
    }

    /// Starts the copy, without waiting for the picture to be drawn.
    pub fn start(&mut self, gpu: &Gpu, picture: &wgpu::Texture) {
        let bytes_per_row = Some(padded(self.pixel_bytes * self.size[0]));
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout };
        self.submission = Some(
            gpu.run(|encoder| encoder.copy_texture_to_buffer(picture.as_image_copy(), destination, picture.size())),
        );
        self.buffer.map_async(wgpu::MapMode::Read, .., |_| {});
    }

    /// Waits for the picture. The error is the adapter's first since the last picture.
    pub fn finish(&mut self, gpu: &Gpu) -> Result<image::RgbaImage, String> {
        self.collect(gpu, |row, pixels| pixels.extend(row))
    }

    /// The same for a picture in half floats.
    pub fn finish_light(&mut self, gpu: &Gpu) -> Result<image::Rgba32FImage, String> {
        self.collect(gpu, |row, pixels| {
            pixels.extend(row.as_chunks().0.iter().map(|&bytes| half::f16::from_ne_bytes(bytes).to_f32()));
        })
    }

    /// The first of each pixel's two floats.
    pub fn finish_first_floats(&mut self, gpu: &Gpu) -> Result<Vec<f32>, String> {
        let floats = self.collect::<image::Luma<f32>>(gpu, |row, pixels| {
            pixels.extend(row.as_chunks().0.iter().step_by(2).map(|&bytes| f32::from_ne_bytes(bytes)));
        });
        floats.map(image::ImageBuffer::into_raw)
    }

    fn collect<Pixel: image::Pixel>(
        &mut self,
        gpu: &Gpu,
        add_row: impl Fn(&[u8], &mut Vec<Pixel::Subpixel>),
    ) -> Result<image::ImageBuffer<Pixel, Vec<Pixel::Subpixel>>, String> {
        gpu.wait(self.submission.take());
        if let Some(error) = gpu.take_error() {
            return Err(error);
        }
        let ([width, height], row_bytes) = (self.size, self.pixel_bytes * self.size[0]);
        let mapped = self.buffer.get_mapped_range(..).map_err(|error| error.to_string())?;
        let mut pixels = Vec::new();
        let count = width as usize * height as usize * usize::from(Pixel::CHANNEL_COUNT);
        pixels.try_reserve_exact(count).map_err(|_| OUT_OF_MEMORY)?;
        mapped.chunks(padded(row_bytes) as usize).for_each(|row| add_row(&row[..row_bytes as usize], &mut pixels));
        drop(mapped);
        self.buffer.unmap();
        image::ImageBuffer::from_raw(width, height, pixels).ok_or_else(|| "a picture came back short".to_owned())
    }
}

fn padded(row_bytes: u32) -> u32 {
    row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
