//! FBX's binary container, version 7.4.

use std::io::{self, Write};

pub const VERSION: i32 = 7400;
/// Autodesk's SDK opens a file as empty unless its id, its time and its footer belong together, as these do.
pub const FILE_ID: [u8; 16] = 0x28b3_2aeb_b624_ccc2_bfc8_b02a_a92b_fcf1_u128.to_be_bytes();
pub const CREATION_TIME: &str = "1970-01-01 10:00:00:000";
const FOOTER_ID: [u8; 16] = 0xfabc_ab09_d0c8_d466_b176_fb83_1cf7_267e_u128.to_be_bytes();
const LAST_BYTES: [u8; 16] = 0xf85a_8c6a_def5_d97e_ece9_0ce3_758f_290b_u128.to_be_bytes();
const END_OF_LIST: [u8; 13] = [0; 13];

/// A record's value, encoded.
#[derive(Clone)]
pub struct Value(Vec<u8>);

macro_rules! numbers {
    ($($kind:ty: $one:literal),*) => {$(
        impl From<$kind> for Value {
            fn from(number: $kind) -> Self {
                Self([&[$one][..], &number.to_le_bytes()].concat())
            }
        }

        /// Not compressed.
        impl From<Vec<$kind>> for Value {
            fn from(numbers: Vec<$kind>) -> Self {
                let head = [numbers.len(), 0, size_of_val(&numbers[..])].into_iter().flat_map(|word| (word as u32).to_le_bytes());
                let body = numbers.iter().flat_map(|number| number.to_le_bytes());
                Self([u8::to_ascii_lowercase(&$one)].into_iter().chain(head).chain(body).collect())
            }
        }
    )*};
}
numbers!(i32: b'I', i64: b'L', f32: b'F', f64: b'D');

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self([b"S", &(text.len() as u32).to_le_bytes()[..], text.as_bytes()].concat())
    }
}

impl From<[u8; 16]> for Value {
    fn from(bytes: [u8; 16]) -> Self {
        Self([b"R", &16_u32.to_le_bytes()[..], &bytes].concat())
    }
}

pub struct Record {
    pub name: &'static str,
    pub values: Vec<Value>,
    /// An empty list is written too, which some records need.
    pub children: Option<Vec<Record>>,
}

/// A name, its values, and after a semicolon its children.
macro_rules! record {
    ($name:expr $(, $value:expr)* $(; $children:expr)?) => {
        Record { name: $name, values: vec![$($value.into()),*], children: None$(.or(Some(Vec::from_iter($children))))? }
    };
}
pub(super) use record;

impl Record {
    fn append_to(&self, file: &mut Vec<u8>) {
        let (start, length) = (file.len(), self.values.iter().map(|value| value.0.len()).sum());
        file.extend([0, self.values.len(), length].into_iter().flat_map(|word| (word as u32).to_le_bytes()));
        file.push(self.name.len() as u8);
        file.extend(self.name.bytes());
        self.values.iter().for_each(|value| file.extend(&value.0));
        if let Some(children) = &self.children {
            children.iter().for_each(|child| child.append_to(file));
            file.extend(END_OF_LIST);
        }
        let end = file.len() as u32;
        file[start..start + 4].copy_from_slice(&end.to_le_bytes());
    }
}

pub fn write(out: &mut dyn Write, records: &[Record]) -> io::Result<()> {
    let mut file = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &VERSION.to_le_bytes()].concat();
    records.iter().for_each(|record| record.append_to(&mut file));
    file.extend(END_OF_LIST.into_iter().chain(FOOTER_ID));
    file.resize((file.len() + 1).next_multiple_of(16) + 4, 0);
    file.extend(VERSION.to_le_bytes().into_iter().chain([0; 120]).chain(LAST_BYTES));
    out.write_all(&file)
}
