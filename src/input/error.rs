//! Why an input was not read to its end.

use std::io;

use thiserror::Error;

use crate::limits::LimitError;

#[derive(Debug, Error)]
pub(crate) enum InputError {
    #[error("{}", crate::system::describe(.0))]
    Read(#[from] io::Error),
    #[error(
        "this is {format}, which is not read; pipe it through '{command}', or pass --text for its bytes"
    )]
    Unsupported {
        format: String,
        command: &'static str,
    },
    #[error(transparent)]
    Limit(#[from] LimitError),
}
