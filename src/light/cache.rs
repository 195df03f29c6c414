//! Finished light, kept on disk under a hash of all that it depends on. It is only ever a short cut: whatever goes wrong
//! here, the light is worked out again.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use glam::Vec3A;
use xxhash_rust::xxh3::xxh3_128;

use super::transport::Solution;
use crate::files;

/// Beyond this, what was used longest ago is deleted.
const MOST_BYTES: u64 = 256 << 20;
const EXTENSION: &str = "light";

#[derive(Clone)]
pub struct Cache {
    pub folder: PathBuf,
    pub most_bytes: u64,
}

impl Cache {
    pub fn of_user() -> Option<Self> {
        let folder = directories::ProjectDirs::from("", "", "flypath")?.cache_dir().join("light");
        // Tests leave nothing in the home of whoever runs them.
        (!cfg!(test)).then_some(Self { folder, most_bytes: MOST_BYTES })
    }

    fn file(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{key:032x}.{EXTENSION}"))
    }

    pub(super) fn read(&self, key: u128, patches: usize) -> Option<Solution> {
        let bytes = files::read_limited(&self.file(key), self.most_bytes).ok()?;
        let (numbers, sum) = bytes.split_last_chunk()?;
        if numbers.len() != 24 * patches || xxh3_128(numbers) != u128::from_le_bytes(*sum) {
            return None;
        }
        // A cache that cannot be written to is still good to read.
        let _ = fs::File::options().append(true).open(self.file(key)).and_then(|it| it.set_modified(SystemTime::now()));
        let colour = |bytes: &[u8]| Vec3A::from_array(bytemuck::pod_read_unaligned(bytes));
        let mut ambient = Vec::from_iter(numbers.chunks(12).map(colour));
        let sunlight = ambient.split_off(patches);
        Some(Solution { ambient, sunlight })
    }

    pub(super) fn write(&self, key: u128, solution: &Solution) -> std::io::Result<()> {
        let numbers = Vec::from_iter(solution.ambient.iter().chain(&solution.sunlight).map(Vec3A::to_array));
        let bytes: &[u8] = bytemuck::cast_slice(&numbers);
        fs::create_dir_all(&self.folder)?;
        files::write_atomically(&self.file(key), |out| {
            out.write_all(bytes).and_then(|()| out.write_all(&xxh3_128(bytes).to_le_bytes()))
        })?;
        let ours =
            fs::read_dir(&self.folder)?.flatten().filter(|it| it.path().extension().is_some_and(|it| it == EXTENSION));
        let mut ours = Vec::from_iter(ours.filter_map(|it| Some((it.metadata().ok()?, it.path()))));
        ours.sort_by_key(|(facts, _)| std::cmp::Reverse(facts.modified().ok()));
        let mut bytes = 0;
        ours.into_iter().try_for_each(|(facts, file)| {
            bytes += facts.len();
            if bytes > self.most_bytes { fs::remove_file(file) } else { Ok(()) }
        })
    }
}
