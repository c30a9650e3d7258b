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
mod bitmap;
mod bloom;
mod find;
mod grams;
mod isa;
mod lane_steps;
mod lanes;
mod lines;
#[cfg(target_arch = "aarch64")]
mod neon;
mod simd;
mod slices;
#[cfg(target_arch = "x86_64")]
mod ssse3;
mod streams;
mod survey;
mod teddy;

pub(crate) use bitmap::Bitmap;
pub(crate) use bloom::{Bloom, gram};
pub(crate) use grams::find_grams;
pub(crate) use isa::Isa;
pub(crate) use lanes::Lanes;
pub(crate) use lines::Lines;
pub(crate) use slices::repays_slicing;
pub(crate) use streams::{STREAMS, StreamTable};
pub(crate) use teddy::{BUCKETS, ByteSet, Teddy};
