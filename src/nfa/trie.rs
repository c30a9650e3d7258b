//! The NFA of a list of words: a trie. It is what Thompson's construction would give for their
//! factored union, once pruned, but a million words need no tree on the way and no deep recursion.

use super::{Builder, On, StateId};
use crate::charset::SetId;

/// Adds a path for each word. No move leads into `entry` or out of `exit`.
pub(super) fn build<'a>(
    builder: &mut Builder,
    words: impl Iterator<Item = &'a str>,
    ignore_case: bool,
    entry: StateId,
    exit: StateId,
) {
    let (mut sets, mut spans) = (Vec::new(), Vec::new());
    for word in words {
        let start = sets.len();
        sets.extend(
            word.chars()
                .map(|symbol| builder.symbol_set(symbol, ignore_case)),
        );
        spans.push(start..sets.len());
    }
    let mut words: Vec<&[SetId]> = spans.into_iter().map(|span| &sets[span]).collect();
    words.sort_unstable();
    words.dedup();

    // Sorted, a word shares with the one before it all that it shares with any earlier one. So only
    // the states of that shared prefix need be remembered.
    let mut path = vec![entry];
    for (index, word) in words.iter().enumerate() {
        let next_word = words.get(index + 1).copied().unwrap_or_default();
        let shared = word
            .iter()
            .zip(next_word)
            .take_while(|(a, b)| a == b)
            .count();
        let is_prefix = shared == word.len();
        for depth in path.len() - 1..word.len() {
            let is_leaf = depth + 1 == word.len() && !is_prefix;
            let next = if is_leaf { exit } else { builder.state() };
            builder.link(path[depth], On::Symbols(word[depth]), next);
            path.push(next);
        }
        if is_prefix {
            builder.empty(path[shared], exit);
        }
        path.truncate(shared + 1);
    }
}
