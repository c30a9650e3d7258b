//! `--generate`: the files that are installed beside the command.

use std::io::{self, Write};

use super::args::Generated;
use super::{completions, manual};

pub(super) fn write(what: Generated, out: &mut dyn Write) -> io::Result<()> {
    let script = match what {
        Generated::Bash => completions::bash(),
        Generated::Zsh => completions::zsh(),
        Generated::Fish => completions::fish(),
        Generated::Man => return manual::write(out),
    };
    out.write_all(script.as_bytes())
}
