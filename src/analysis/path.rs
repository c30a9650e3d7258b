//! One accepting run of an NFA with the fewest moves, by a breadth-first search of its configurations.

use rustc_hash::FxHashSet;

use crate::charset::ClassId;
use crate::limits::{LimitError, Size};
use crate::nfa::{On, Query, StateId};

/// An entry in the queue and one in the set, each of which grows by doubling.
const BYTES_PER_CONFIGURATION: usize = 96;

/// A state, and how many symbols have been read.
pub(crate) type Configuration = (StateId, usize);

/// `None` if the NFA rejects the word.
pub(crate) fn shortest_path(
    Query { nfa, alphabet, .. }: &Query,
    word: &[ClassId],
    memory: Size,
) -> Result<Option<Vec<Configuration>>, LimitError> {
    // Each configuration as it is first reached, with the index of the one before.
    let mut queue = Vec::from_iter(nfa.starts.iter().map(|&start| ((start, 0), None)));
    let mut seen = FxHashSet::from_iter(queue.iter().map(|&(configuration, _)| configuration));
    let mut index = 0;
    while let Some(&((state, read), _)) = queue.get(index) {
        if read == word.len() && nfa.is_final(state) {
            let backwards = std::iter::successors(Some(index), |&index| queue[index].1);
            let mut path = Vec::from_iter(backwards.map(|index| queue[index].0));
            path.reverse();
            return Ok(Some(path));
        }
        for step in nfa.moves(state) {
            let next = match (step.on, word.get(read)) {
                (On::Nothing, _) => (step.to, read),
                (On::Symbols(set), Some(&class)) if alphabet.contains(set, class) => {
                    (step.to, read + 1)
                }
                _ => continue,
            };
            if seen.insert(next) {
                queue.push((next, Some(index)));
            }
        }
        memory.hold(BYTES_PER_CONFIGURATION * queue.len(), "the path")?;
        index += 1;
    }
    Ok(None)
}
