//! The inner loops. Their `unsafe` code is all behind safe functions.
//!
//! A vector kernel is written once, over `Simd`. Holding a value of a type with that trait proves
//! that the processor has its instructions, and `Isa` picks among them at run time.

#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused_variables))]

mod abilities;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bit_program;
mod bit_streams;
mod bit_tile;
mod bitmap;
mod bloom;
mod byte_class;
mod byte_set;
mod find;
mod grams;
mod isa;
mod lane_steps;
mod lanes;
mod lines;
mod listing;
#[cfg(target_arch = "aarch64")]
mod neon;
mod pack;
mod pairs;
mod phrase;
mod probes;
mod probing;
mod shift_or;
mod simd;
mod slices;
mod small_dfa;
#[cfg(target_arch = "x86_64")]
mod ssse3;
mod stencil;
mod streams;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use bit_program::{
    BitProgram, FIRST_FREE, INSIDE, LINE_STARTS, LONGEST_LEAP, Operation, PLACES, Register, Step,
};
pub(crate) use bit_streams::BitScratch;
pub(crate) use bitmap::{BATCH_WORDS, Batch, Bitmap, list_ones};
pub(crate) use bloom::{Bloom, gram};
pub(crate) use byte_class::ByteClass;
pub(crate) use byte_set::ByteSet;
pub(crate) use grams::Grams;
pub(crate) use isa::Isa;
pub(crate) use lanes::Lanes;
pub(crate) use lines::Lines;
pub(crate) use listing::Listing;
pub(crate) use pairs::Pairs;
pub(crate) use phrase::Phrase;
pub(crate) use probes::{
    Aim, Allowed, BUCKETS, Candidate, LEAST_SHUFFLES, MAX_COMPARES, MAX_SHUFFLES, PROBE_OVERREAD,
    Probes, REACH,
};
pub(crate) use shift_or::{LONGEST_RUN, RUN_BUCKETS, ShiftOr};
pub(crate) use slices::{overrun_factor, repays_slicing};
pub(crate) use small_dfa::SmallDfa;
pub(crate) use stencil::{Compare, Stencil};
pub(crate) use streams::{STREAMS, StreamTable};
