//! Repeatable random numbers, so that a scene is the same on every machine and in every version.

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    /// A generator that depends only on a grid cell.
    pub fn at(column: i32, row: i32) -> Self {
        Self(u64::from(column.cast_unsigned()) << 32 | u64::from(row.cast_unsigned()))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.next()) * count as u128) >> 64) as usize
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (self.next() >> 40) as f32 / (1 << 24) as f32
    }
}
