//! The bit streams on real text. They take each byte for a symbol, so lines with longer symbols are
//! narrowed first.

use std::sync::OnceLock;

use super::bit_compiler::{Translation, translate};
use super::narrow::Narrowing;
use crate::charset::{CharSet, LineEnd};
use crate::kernels::{BitProgram, BitScratch, Bitmap, ByteClass, Lines};
use crate::pattern::Lowered;
use crate::tuning::Tuning;

#[derive(Debug)]
pub(super) struct BitWalk {
    program: BitProgram,
    sets: Vec<CharSet>,
    reads_utf8: bool,
    narrowed: OnceLock<Option<(Narrowing, BitProgram)>>,
}

/// One thread's side of it.
#[derive(Debug, Default)]
pub(super) struct BitRoom {
    scratch: BitScratch,
    narrowed: Option<Lines>,
    accepted: Bitmap,
}

impl BitWalk {
    pub fn new(lowered: &Lowered, tuning: &Tuning) -> Option<Self> {
        let Translation {
            steps,
            sets,
            on_demand,
            result,
            reads_utf8,
            minds_crs,
        } = translate(lowered, tuning)?;
        let in_ascii =
            |set: &CharSet| ByteClass::of(|byte| byte.is_ascii() && set.contains(byte.into()));
        Some(Self {
            program: BitProgram {
                steps,
                classes: sets.iter().map(in_ascii).collect(),
                on_demand,
                result,
                minds_crs,
            },
            sets,
            reads_utf8,
            narrowed: OnceLock::new(),
        })
    }

    pub fn describe(&self) -> String {
        format!("a program of length {}", self.program.steps.len())
    }

    /// Marks the ends of the lines that are `accepted` and of those that are `undecided`. Returns
    /// about how many cycles it took, and how many lines it left. `None` if its loops run too long.
    pub fn select(
        &self,
        lines: &Lines,
        tuning: &Tuning,
        room: &mut BitRoom,
        accepted: &mut Bitmap,
        undecided: &mut Bitmap,
    ) -> Option<(f64, usize)> {
        let (isa, max_cost) = (lines.isa, tuning.max_bit_cycles as f64);
        if self.reads_utf8 || !lines.may_exceed_ascii() {
            let cycles = self
                .program
                .run(lines, max_cost, &mut room.scratch, accepted)?;
            return Some((cycles, 0));
        }
        lines.mark_non_ascii(undecided);
        let (count, costs) = (undecided.count(isa), isa.abilities());
        let mut cycles = (costs.bit_class + costs.bit_star) * lines.chunks() as f64;
        let narrowed = self.narrowed(lines.line_end);
        let narrowed = narrowed.filter(|_| lines.len() <= tuning.max_packed_bytes);
        // If most lines must be narrowed, one run over all of them is less work than two.
        if narrowed.is_some() && count > lines.count() / 2 {
            undecided.clone_from(lines.ends());
            accepted.reset(lines.len());
        } else {
            cycles += self
                .program
                .run(lines, max_cost, &mut room.scratch, accepted)?;
            accepted.combine(undecided, isa, |accepted, undecided| accepted & !undecided);
        }
        let Some((narrowing, program)) = narrowed else {
            return Some((cycles, count));
        };
        let narrowed = room
            .narrowed
            .get_or_insert_with(|| Lines::new(lines.line_end, isa));
        let mut searches = 0;
        narrowed.fill_with(lines.len(), |out| {
            let write = |length: usize, line: std::ops::Range<usize>| {
                let text = &lines.padded()[line.start..];
                length + narrowing.write(text, line.len() + 1, &mut out[length..], &mut searches)
            };
            undecided
                .ones()
                .map(|end| lines.range_to(end))
                .fold(0, write)
        });
        cycles += program.run(narrowed, max_cost, &mut room.scratch, &mut room.accepted)?;
        narrowed.mark_originals(&room.accepted, undecided, accepted);
        cycles +=
            costs.narrowed_symbol * narrowed.len() as f64 + costs.searched_symbol * searches as f64;
        Some((cycles, 0))
    }

    fn narrowed(&self, line_end: LineEnd) -> Option<&(Narrowing, BitProgram)> {
        let build = || {
            let narrowing = Narrowing::new(&self.sets, line_end)?;
            let class = |(number, set)| ByteClass::of(|byte| narrowing.has(number, set, byte));
            let program = BitProgram {
                classes: self.sets.iter().enumerate().map(class).collect(),
                ..self.program.clone()
            };
            Some((narrowing, program))
        };
        self.narrowed.get_or_init(build).as_ref()
    }
}
