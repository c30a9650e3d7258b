//! A copy of a block's lines without the white space at their ends. What a trimmed line must contain,
//! the whole line must too, so a sieve goes first and few lines need be copied.

use super::Compiled;
use super::chain::Chain;
use crate::charset::utf8;
use crate::kernels::{Bitmap, Lines};

#[derive(Debug)]
pub(super) struct Trimming {
    /// For the sieve of a pass that every line must meet.
    pub screen: Option<Chain>,
    /// The ends of the lines that were copied.
    pub suspects: Bitmap,
    pub trimmed: Lines,
    /// Room for the verdicts on those.
    pub selected: Bitmap,
}

impl Trimming {
    pub fn new(compiled: &Compiled, like: &Lines) -> Self {
        let matching = compiled.formula.conjunction.matching.iter();
        let mut needed = matching.filter_map(|&operand| match &compiled.operands[operand][..] {
            [only] => Some(only.clone()),
            _ => None,
        });
        Self {
            screen: needed.next().map(Chain::new),
            suspects: Bitmap::default(),
            trimmed: Lines::new(like.line_end, like.isa),
            selected: Bitmap::default(),
        }
    }

    pub fn fill(&mut self, lines: &Lines) {
        let suspects = &mut self.suspects;
        if !self
            .screen
            .as_mut()
            .is_some_and(|screen| screen.sift(lines, suspects))
        {
            suspects.clone_from(lines.ends());
        }
        self.trimmed.fill_with(lines.room_for(suspects), |out| {
            let mut length = 0;
            for end in suspects.ones() {
                let line = &lines.bytes()[lines.range_to(end)];
                let content = &line[utf8::trimmed(line)];
                out[length..][..content.len()].copy_from_slice(content);
                out[length + content.len()] = lines.line_end.byte();
                length += content.len() + 1;
            }
            length
        });
    }
}
