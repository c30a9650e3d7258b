//! The inner loop: a walk over what the table knows already.

use super::surroundings::Surroundings;
use super::table::Table;
use super::text::Text;
use super::trail::Trail;
use super::transition::{Note, Row, Transition};
use crate::charset::{ClassId, utf8};
use crate::kernels::Isa;

/// A step before which a match ended. Most are outdone by a later one, so they are not traced at once.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ending {
    pub at: usize,
    pub note: Note,
    /// How long the trail was.
    pub steps: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Walk {
    /// The next symbol to be read.
    pub at: usize,
    pub row: Row,
    pub ending: Ending,
}

/// Why a walk does not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    NoThreads,
    Limit,
    Unknown(ClassId),
    FullTrail,
}

impl Walk {
    /// Reads the symbols before `limit`. The loud steps go on the `trail`, if there is one.
    #[inline(always)]
    pub fn run(
        &mut self,
        table: &Table,
        mut trail: Option<&mut Trail>,
        surroundings: &mut Surroundings,
        isa: Isa,
        text: Text,
        limit: usize,
    ) -> Halt {
        let bytes = &text.onwards[..limit.min(text.length)];
        let mut steps = trail.as_ref().map_or(0, |trail| trail.steps.len() as u32);
        loop {
            let (Transition { to, note }, width) =
                match table.glide(bytes, &mut self.at, &mut self.row, trail.is_some()) {
                    Some(next) if next.is_known() => (next, 1),
                    None if limit <= text.length => return Halt::Limit,
                    _ => {
                        let (class, width) = table.machine.first_class(&bytes[self.at..]);
                        let mut next = table.get(self.row, class);
                        if !next.is_known() {
                            next = answered(next, table, surroundings, text, self.at);
                        }
                        if !next.is_known() {
                            return Halt::Unknown(class);
                        }
                        (next, width)
                    }
                };
            let at = self.at;
            (self.at, self.row) = (at + width, to);
            if note.accepts() {
                self.ending = Ending { at, note, steps };
            }
            if note.stops() {
                return Halt::NoThreads;
            }
            if note.is_loud()
                && let Some(trail) = &mut trail
            {
                trail.steps.push((at, note));
                steps += 1;
                if steps as usize >= trail.capacity {
                    return Halt::FullTrail;
                }
            }
            if note.loops()
                && let Some(next) = bytes.get(self.at)
            {
                let own = table.loop_of(to);
                if next.is_ascii() || own.goes_beyond_ascii {
                    let end = own.bytes.run_end(isa, text.onwards, self.at, bytes.len());
                    if own.note.accepts() && end > self.at {
                        let at = end - utf8::last_symbol(&bytes[..end]).1;
                        self.ending = Ending {
                            at,
                            note: own.note,
                            steps,
                        };
                    }
                    self.at = end;
                }
            }
        }
    }
}

/// Most expressions ask nothing of the rest of the line, and this must not cost their loop a register.
#[cold]
#[inline(never)]
fn answered(
    next: Transition,
    table: &Table,
    surroundings: &mut Surroundings,
    text: Text,
    at: usize,
) -> Transition {
    table.answered(next, |context| {
        surroundings.allows(&table.machine, context, text, at)
    })
}
