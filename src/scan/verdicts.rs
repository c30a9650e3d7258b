//! The rules of a block's lines, kept from when a classifier selected them until they are rendered.

use crate::pattern::RuleId;

#[derive(Debug, Default)]
pub(super) struct Verdicts {
    rules: Vec<RuleId>,
    /// The end of each line, and where its rules end.
    lines: Vec<(usize, usize)>,
}

impl Verdicts {
    pub fn clear(&mut self) {
        self.rules.clear();
        self.lines.clear();
    }

    /// Every rule may match every line, so no more than `most` are kept. The others can be found again.
    #[inline]
    pub fn push(&mut self, line_end: usize, rules: &[RuleId], most: usize) {
        if self.rules.len() + rules.len() <= most {
            self.rules.extend(rules);
            self.lines.push((line_end, self.rules.len()));
        }
    }

    /// Those of the line that ends here, if they were kept. `cursor` starts at 0, and serves for later lines.
    #[inline(always)]
    pub fn get(&self, line_end: usize, cursor: &mut usize) -> Option<&[RuleId]> {
        while self.lines.get(*cursor)?.0 < line_end {
            *cursor += 1;
        }
        let start = cursor.checked_sub(1).map_or(0, |last| self.lines[last].1);
        let (end, rules_end) = self.lines[*cursor];
        (end == line_end).then(|| &self.rules[start..rules_end])
    }
}
