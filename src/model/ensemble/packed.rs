//! Saves a list of trees or numbers as one Base64 string, since JSON would take ten times the room.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

/// A tree as little-endian bytes. docs/model-file.md gives the layouts.
pub(crate) trait Packed: Sized {
    fn pack(&self, bytes: &mut Vec<u8>);

    /// Takes one tree off the front. `None` if the bytes are no tree.
    fn unpack(bytes: &mut &[u8]) -> Option<Self>;
}

/// A count, in LEB128: seven bits in each byte, and the eighth set if more follow.
impl Packed for u32 {
    fn pack(&self, bytes: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 128 {
            bytes.push(rest as u8 | 128);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let mut count = 0;
        for shift in (0..32).step_by(7) {
            let [byte] = take(bytes)?;
            count |= u32::from(byte & 127) << shift;
            if byte < 128 {
                return Some(count);
            }
        }
        None
    }
}

macro_rules! packed_numbers {
    ($($number:ty),+) => {$(
        impl Packed for $number {
            fn pack(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                take(bytes).map(Self::from_le_bytes)
            }
        }
    )+};
}

packed_numbers!(f32, u64);

pub(crate) fn take<const COUNT: usize>(bytes: &mut &[u8]) -> Option<[u8; COUNT]> {
    let (taken, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*taken)
}

pub(crate) fn serialize<S: Serializer>(trees: &[impl Packed], to: S) -> Result<S::Ok, S::Error> {
    let mut bytes = Vec::new();
    trees.iter().for_each(|tree| tree.pack(&mut bytes));
    to.serialize_str(&STANDARD.encode(bytes))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, T: Packed>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    let bytes = STANDARD.decode(String::deserialize(from)?);
    let bytes = bytes.map_err(D::Error::custom)?;
    let (mut rest, mut trees) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        trees.push(T::unpack(&mut rest).ok_or_else(|| D::Error::custom("not a tree"))?);
    }
    Ok(trees)
}
