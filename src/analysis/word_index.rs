//! Which of many plain words match a string: a trie, walked from each place where a match may start.

use rustc_hash::FxHashMap;

use crate::charset::unicode;
use crate::limits::{Budget, LimitError};
use crate::pattern::{Extent, Setting};

const WHAT: &str = "the list of words";
/// Each is an entry in a large hash table.
const STEPS_PER_SYMBOL: usize = 20;
const BYTES_PER_NODE: usize = 40;

type Node = u32;

pub(super) struct WordIndex {
    setting: Setting,
    children: FxHashMap<(Node, char), Node>,
    /// For each node, the first rule whose word ends there.
    rules: Vec<Option<u32>>,
}

impl WordIndex {
    const ROOT: Node = 0;

    pub fn new(setting: Setting) -> Self {
        Self {
            setting,
            children: FxHashMap::default(),
            rules: vec![None],
        }
    }

    fn key(&self, symbol: char) -> char {
        match self.setting.ignore_case {
            true => unicode::fold(symbol),
            false => symbol,
        }
    }

    /// Returns the first rule that has this word. Only that one is ever found.
    pub fn insert(
        &mut self,
        word: &str,
        rule: usize,
        budget: &Budget,
    ) -> Result<usize, LimitError> {
        let mut node = Self::ROOT;
        for symbol in word.chars() {
            let (key, fresh) = ((node, self.key(symbol)), self.rules.len() as Node);
            node = *self.children.entry(key).or_insert(fresh);
            if node == fresh {
                self.rules.push(None);
            }
        }
        budget.hold(BYTES_PER_NODE * self.rules.len(), WHAT)?;
        Ok(*self.rules[node as usize].get_or_insert(rule as u32) as usize)
    }

    /// The rules that match `line`, ascending.
    pub fn matchers_of(&self, line: &str, budget: &Budget) -> Result<Vec<usize>, LimitError> {
        let symbols = Vec::from_iter(line.chars());
        let may_border = |beside: Option<&char>| match self.setting.extent {
            Extent::WholeLine => beside.is_none(),
            Extent::WholeWords => !beside.is_some_and(|&symbol| unicode::is_word(symbol)),
            Extent::Anywhere => true,
        };
        let mut rules = Vec::new();
        for start in (0..=symbols.len()).filter(|&start| may_border(symbols[..start].last())) {
            let (mut node, mut end) = (Some(Self::ROOT), start);
            while let Some(here) = node {
                let rule = self.rules[here as usize].filter(|_| may_border(symbols.get(end)));
                rules.extend(rule.map(|rule| rule as usize));
                let child = |&symbol| self.children.get(&(here, self.key(symbol))).copied();
                (node, end) = (symbols.get(end).and_then(child), end + 1);
            }
            budget.spend(STEPS_PER_SYMBOL * (end - start), WHAT)?;
        }
        rules.sort_unstable();
        rules.dedup();
        Ok(rules)
    }
}
