//! The inner loops. This is the only folder with `unsafe` code, all of it behind safe functions.
//!
//! A vector kernel is written once, over `Simd`. Holding a value of a type with that trait proves
//! that the processor has its instructions, and `Isa` picks among them at run time.

#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused_variables))]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bitmap;
mod find;
mod grams;
mod isa;
mod lane_steps;
mod lanes;
mod lines;
mod simd;
mod slices;
mod streams;
mod windows;

pub(crate) use bitmap::Bitmap;
pub(crate) use grams::{Hints, gram};
pub(crate) use isa::Isa;
pub(crate) use lanes::Lanes;
pub(crate) use lines::Lines;
pub(crate) use streams::StreamTable;
pub(crate) use windows::{BUCKETS, ByteSet, Windows};
