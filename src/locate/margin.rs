//! The two DFAs that read what is outside a match, as tables. The one before it remembers what an assertion
//! may ask about the text so far. The one after it checks what a match still requires of the rest.

use rustc_hash::FxHashMap;

use crate::charset::{Alphabet, ClassId};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, StateId, SubsetTable, WHAT};

/// A state of a margin.
pub(super) type Context = u32;

/// These two have their verdict, whatever follows.
pub(super) const FAILS: Context = 0;
pub(super) const HOLDS: Context = 1;
/// That of the first root, unless it holds.
pub(super) const FIRST: Context = 2;

/// To read more symbols again for each start would cost more than to read the line once.
const MAX_MEMORY: usize = 32;

#[derive(Debug)]
pub(super) struct Margin {
    /// The NFA's state for each context from `FIRST` on.
    states: Vec<StateId>,
    contexts: FxHashMap<StateId, Context>,
    /// A row for each context: a column for each class, and a last one for the end of the line.
    next: Vec<Context>,
    row_length: usize,
}

impl Margin {
    /// The states that symbols lead to from `roots`.
    pub fn new(
        nfa: &Nfa,
        roots: impl Iterator<Item = StateId>,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let row_length = alphabet.len() + 1;
        let mut margin = Self {
            states: Vec::new(),
            contexts: FxHashMap::default(),
            next: [FAILS, HOLDS].map(|it| vec![it; row_length]).concat(),
            row_length,
        };
        for root in roots {
            margin.add(root, nfa, alphabet);
        }
        let mut done = 0;
        while let Some(&state) = margin.states.get(done) {
            let mut row = vec![FAILS; row_length];
            for (set, to) in nfa.symbol_moves(state) {
                let to = margin.add(to, nfa, alphabet);
                for &class in alphabet.classes_in(set) {
                    row[class as usize] = to;
                }
            }
            row[alphabet.len()] = if nfa.is_final(state) { HOLDS } else { FAILS };
            margin.next.extend(row);
            budget.hold(2 * size_of_val(&*margin.next), WHAT)?;
            done += 1;
        }
        Ok(margin)
    }

    fn add(&mut self, state: StateId, nfa: &Nfa, alphabet: &Alphabet) -> Context {
        *self.contexts.entry(state).or_insert_with(|| {
            let stays = |(set, to)| to == state && alphabet.classes_in(set).len() == alphabet.len();
            if nfa.is_final(state) && nfa.symbol_moves(state).any(stays) {
                return HOLDS;
            }
            self.states.push(state);
            FIRST + self.states.len() as Context - 1
        })
    }

    pub fn context_of(&self, root: StateId) -> Context {
        self.contexts[&root]
    }

    pub fn state_of(&self, context: Context) -> StateId {
        self.states[(context - FIRST) as usize]
    }

    /// One more than the last context.
    pub fn len(&self) -> usize {
        FIRST as usize + self.states.len()
    }

    #[inline(always)]
    pub fn next(&self, context: Context, class: ClassId) -> Context {
        self.next[context as usize * self.row_length + class as usize]
    }

    /// How many of the last symbols decide the context, if a few do: one for `\b`, and four for `(?<=\bid=)`.
    ///
    /// This is the test for a definite automaton of Perles, Rabin and Shamir. After round `n`, two contexts
    /// are of a kind if any `n` symbols lead both to the same one.
    pub fn memory(&self) -> Option<usize> {
        let (mut kinds, mut count) = (Vec::from_iter(0..self.len() as Context), self.states.len());
        for symbols in 0..=MAX_MEMORY {
            if count == 1 {
                return Some(symbols);
            }
            let (before, mut rows) = (kinds.clone(), SubsetTable::default());
            for (kind, row) in kinds
                .iter_mut()
                .zip(self.next.chunks(self.row_length))
                .skip(FIRST as usize)
            {
                *kind = rows
                    .intern(&Vec::from_iter(row.iter().map(|&to| before[to as usize])))
                    .0;
            }
            if std::mem::replace(&mut count, rows.len()) == rows.len() {
                break;
            }
        }
        None
    }
}
