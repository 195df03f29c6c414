//! The adapter and its device.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub const OUT_OF_MEMORY: &str = "there is not enough memory; choose a smaller size, or a lighter scene";

/// A device to draw with. Its errors are recorded instead of ending the program.
#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    health: Arc<Health>,
}

/// Why there is nothing to draw with.
#[derive(Debug, thiserror::Error)]
pub enum GpuError {
    #[error(
        "no graphics adapter was found ({0}). Install a Vulkan, Metal, DirectX 12 or OpenGL driver; on Debian or \
         Ubuntu, `apt-get install mesa-vulkan-drivers libvulkan1` gives one that needs no GPU"
    )]
    NoAdapter(#[from] wgpu::RequestAdapterError),
    #[error(
        "the graphics adapter {name} could not be opened ({source}). Update its driver, or set WGPU_BACKEND={other_backend}"
    )]
    NoDevice { name: String, other_backend: &'static str, source: wgpu::RequestDeviceError },
}

#[derive(Default)]
struct Health {
    lost: AtomicBool,
    first_error: Mutex<Option<String>>,
}

impl Health {
    /// Keeps only the first message: later ones are its consequences.
    fn record(&self, message: String) {
        self.first_error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(message);
    }
}

impl Gpu {
    /// Opens the best adapter, with no window. `WGPU_BACKEND` narrows the choice.
    pub fn headless() -> Result<Self, GpuError> {
        // Some drivers cannot be opened by two threads at once, as by a render and the next one's estimate.
        static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _turn = TURN.lock();
        Self::new(Self::instance(wgpu::InstanceDescriptor::new_without_display_handle_from_env()), None)
    }

    pub fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // Only our own sort writes indirect draws, and the check needs compute shaders, which OpenGL has only from 4.3 on.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        wgpu::Instance::new(descriptor)
    }

    /// Opens the best adapter that can draw to `surface`.
    pub fn new(instance: wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self, GpuError> {
        let adapter = pollster::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            ..Default::default()
        }))?;
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|source| {
            let wgpu::AdapterInfo { name, backend, .. } = adapter.get_info();
            GpuError::NoDevice {
                name,
                other_backend: if backend == wgpu::Backend::Gl { "vulkan" } else { "gl" },
                source,
            }
        })?;

        let health = Arc::new(Health::default());
        let on_error = Arc::clone(&health);
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.record(match error {
                wgpu::Error::OutOfMemory { .. } => OUT_OF_MEMORY.to_owned(),
                other => other.to_string(),
            });
        }));
        let on_loss = Arc::clone(&health);
        device.set_device_lost_callback(move |_, detail| {
            on_loss.lost.store(true, Ordering::Relaxed);
            on_loss.record(format!("the graphics device was lost. {detail}").trim_end().to_owned());
        });
        Ok(Self { adapter, device, queue, health })
    }

    /// Whether the processor does the drawing.
    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Whether the device is gone for good, so that only a new `Gpu` can draw.
    pub fn is_lost(&self) -> bool {
        self.health.lost.load(Ordering::Relaxed)
    }

    /// The first error since the last call.
    pub fn take_error(&self) -> Option<String> {
        self.health.first_error.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Keeps an error for [`Gpu::take_error`].
    pub fn report(&self, error: String) {
        self.health.record(error);
    }

    /// The adapter's name and interface.
    pub fn description(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({:?})", info.name, info.backend)
    }

    /// OpenGL cannot read multisampled targets, and keeps less precision in reversed depth.
    pub fn is_opengl(&self) -> bool {
        self.adapter.get_info().backend == wgpu::Backend::Gl
    }

    pub fn largest_texture(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Records commands and submits them.
    pub fn run(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) {
        // wgpu reports a device that is lost during the wait by panicking.
        let poll = || self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        match crate::contain::contain(poll) {
            Ok(Ok(_)) => {}
            Ok(Err(error)) => self.health.record(error.to_string()),
            Err(_) => {
                self.health.lost.store(true, Ordering::Relaxed);
                self.health.record("the graphics device was lost".to_owned());
            }
        }
    }
}
