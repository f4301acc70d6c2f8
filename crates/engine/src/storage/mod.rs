//! A forest as canonical bytes, and back.

mod bytes;
mod codec;
mod colouring;
mod dictionary;
mod molecule;
mod pack;
mod slot;
mod unpack;
mod witnesses;

pub(crate) use bytes::{mix, put, take};
pub(crate) use codec::Codec;
pub(crate) use dictionary::{Dictionary, LONG, SMALL, Written, put_long};
pub(crate) use pack::{Packer, written_hash};
pub(crate) use unpack::Unpacker;
pub(crate) use witnesses::{Evidence, MAX_FIXED, Specimen, Witnesses};
