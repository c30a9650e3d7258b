//! The groups of the rules, as a template or a column refers to them.

use thiserror::Error;

use super::locator::Match;
use crate::pattern::{Operand, RuleId};
use crate::syntax::{Entry, Group, Kind};

#[derive(Debug, Error)]
pub(crate) enum GroupError {
    #[error("no rule has the group '{0}'")]
    Missing(String),
    #[error(
        "the group '{0}' is inside lookaround, so it cannot be reported; move it out, or write it as '(?:…)'"
    )]
    InLookaround(String),
}

/// A group by its number, or by a name, which each rule may give to other groups, and to several.
#[derive(Clone, Debug)]
pub(crate) enum Reference {
    Number(u32),
    /// For each rule, up to the last that has any.
    Numbers(Vec<Vec<u32>>),
}

impl Reference {
    /// What it holds. Of several groups, that is the first that took part.
    #[inline(always)]
    pub fn of<'a>(&self, found: &Match<'a>) -> Option<&'a [u8]> {
        match self {
            Self::Number(number) => found.group(*number),
            Self::Numbers(numbers) => {
                let own = numbers.get(found.rule as usize)?;
                own.iter().find_map(|&number| found.group(number))
            }
        }
    }

    pub fn highest(&self) -> u32 {
        match self {
            Self::Number(number) => *number,
            Self::Numbers(numbers) => numbers.iter().flatten().copied().max().unwrap_or(0),
        }
    }
}

/// Each rule that has groups, and those in the order that they open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Groups(Vec<(RuleId, Vec<Group>)>);

impl Groups {
    /// Rules are numbered in the order that they were given.
    pub fn of(operand: &Operand) -> Self {
        let of_rule = |(rule, entry)| {
            let Entry::Tree(tree) = entry else {
                return None;
            };
            let groups = Vec::from_iter(tree.nodes().filter_map(|node| match &node.kind {
                Kind::Group(_, group) => Some(Group::clone(group)),
                _ => None,
            }));
            (!groups.is_empty()).then(|| (operand.place_of(rule), groups))
        };
        Self(
            (0..)
                .zip(operand.expressions.entries())
                .filter_map(of_rule)
                .collect(),
        )
    }

    /// Each rule alone.
    pub fn by_rule(&self) -> impl Iterator<Item = (RuleId, Self)> {
        // As rule 0, so that a reference to a name needs no room for the rules before it.
        (self.0.iter()).map(|(rule, groups)| (*rule, Self(vec![(0, groups.clone())])))
    }

    /// The group with this name, or else this number.
    pub fn find(&self, key: &str) -> Result<Reference, GroupError> {
        let has_name = |group: &Group| group.name.as_deref() == Some(key);
        let is_numeral = key.bytes().all(|byte| byte.is_ascii_digit())
            && !self.all().any(|(_, group)| has_name(group));
        let number = (key.parse().ok()).filter(|&number| is_numeral && number <= self.count());
        let mut numbers = Vec::new();
        for (rule, group) in self.all() {
            if group.is_in_lookaround && (has_name(group) || number == Some(group.number)) {
                return Err(GroupError::InLookaround(key.into()));
            } else if has_name(group) {
                numbers.resize(rule as usize + 1, Vec::new());
                numbers[rule as usize].push(group.number);
            }
        }
        (number.map(Reference::Number))
            .or((!numbers.is_empty()).then_some(Reference::Numbers(numbers)))
            .ok_or_else(|| GroupError::Missing(key.into()))
    }

    /// The names in order, or if there are none the numbers.
    pub fn usual_keys(&self) -> Vec<String> {
        let mut keys: Vec<String> = Vec::new();
        for name in self.all().filter_map(|(_, group)| group.name.as_deref()) {
            if !keys.iter().any(|key| key == name) {
                keys.push(name.into());
            }
        }
        if keys.is_empty() {
            keys.extend((1..=self.count()).map(|number| number.to_string()));
        }
        keys
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of_rule(&self, rule: RuleId) -> &[Group] {
        let index = self.0.binary_search_by_key(&rule, |&(rule, _)| rule);
        index.map_or(&[], |index| &self.0[index].1)
    }

    /// The highest number in one rule.
    pub fn count_in(&self, rule: RuleId) -> u32 {
        let numbers = self.of_rule(rule).iter().map(|group| group.number);
        numbers.max().unwrap_or(0)
    }

    /// The most that any rule has.
    pub fn count(&self) -> u32 {
        self.all().map(|(_, group)| group.number).max().unwrap_or(0)
    }

    fn all(&self) -> impl Iterator<Item = (RuleId, &Group)> {
        (self.0.iter()).flat_map(|(rule, groups)| groups.iter().map(|group| (*rule, group)))
    }
}
