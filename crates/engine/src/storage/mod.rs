//! A forest as canonical bytes, and back.

mod bytes;
mod molecule;
mod pack;
mod slot;
mod unpack;

pub(crate) use bytes::{mix, put, take};
pub(crate) use pack::{MOLECULE, Packer};
pub(crate) use unpack::Unpacker;
