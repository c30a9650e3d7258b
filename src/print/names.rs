//! The names of the rules.

use std::io::{self, Write};

use crate::pattern::{Operand, RuleId};
use crate::syntax::Origin;

/// In the order that the rules were given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<Box<str>>);

impl Names {
    pub fn of(operand: &Operand) -> Self {
        let list = &operand.expressions;
        let of_expression = |index: usize| match (list.name(index), list.origin(index)) {
            (Some(name), _) => name.into(),
            (
                None,
                Origin {
                    file: Some(file),
                    line,
                },
            ) => format!("{file}:{line}").into(),
            (None, _) => list.text(index).into(),
        };
        let of_automata = operand
            .loaded
            .iter()
            .map(|loaded| loaded.file.as_str().into());
        let mut names = vec![Box::default(); list.len() + operand.automata.len()];
        for (rule, name) in (0..).zip((0..list.len()).map(of_expression).chain(of_automata)) {
            names[operand.place_of(rule) as usize] = name;
        }
        Self(names)
    }

    #[inline(always)]
    pub fn get(&self, rule: RuleId) -> &[u8] {
        self.0[rule as usize].as_bytes()
    }

    pub fn all(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().map(|name| name.as_bytes())
    }

    /// With commas between.
    pub fn write(&self, rules: &[RuleId], out: &mut impl Write) -> io::Result<()> {
        for (index, &rule) in rules.iter().enumerate() {
            if index > 0 {
                out.write_all(b",")?;
            }
            out.write_all(self.get(rule))?;
        }
        Ok(())
    }
}
