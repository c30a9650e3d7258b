//! All that touches the operating system. Beside the kernels, only this folder has `unsafe` code.

#![allow(unsafe_code)]

#[cfg(feature = "cli")]
mod files;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod mapping;
mod memory;
#[cfg(feature = "cli")]
mod packets;
#[cfg(feature = "cli")]
mod paths;
#[cfg(feature = "cli")]
mod pipes;
mod pool;
mod stack;
#[cfg(feature = "cli")]
mod threads;

#[cfg(feature = "cli")]
pub(crate) use files::*;
#[cfg(all(feature = "cli", target_os = "linux"))]
pub(crate) use mapping::Mapping;
pub use memory::Allocator;
pub(crate) use memory::fallibly;
pub(crate) use pool::Pool;
pub(crate) use stack::on_deep_stack;
#[cfg(feature = "cli")]
pub(crate) use {packets::BytePipe, paths::*, pipes::*, threads::*};
