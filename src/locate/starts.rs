//! Where in a line a match may start, so that most of it need not be walked.

use std::ops::Range;

use super::landmark::Landmark;
use super::shares::Shares;
use super::text::Text;
use crate::charset::utf8;
use crate::kernels::{ByteSet, Isa, Stencil};

#[derive(Debug)]
enum Way {
    OnlyLineStart,
    /// A match may be empty.
    Everywhere,
    AtLandmark,
    /// With what a match may start with.
    BeforeLandmark(ByteSet),
}

/// One thread's search for a landmark.
#[derive(Debug)]
pub(super) struct Starts {
    landmark: Landmark,
    stencil: Stencil,
    way: Way,
    /// The starts that the last landmark in this line allows.
    window: Range<usize>,
    /// The places that the stencil was last tried at, and a bit for each of them where it fits.
    tried: Range<usize>,
    fitting: u64,
}

impl Starts {
    pub fn new(landmarks: &[Landmark], is_anchored: bool, shares: &Shares, isa: Isa) -> Self {
        // Pricing them all takes up to a millisecond, and is done again once there is a sample.
        let choices = if is_anchored || shares.is_blind() {
            &landmarks[..1]
        } else {
            landmarks
        };
        let (landmark, stencil) = Landmark::rarest(choices, shares, isa);
        Self {
            landmark: landmark.clone(),
            stencil,
            way: match landmarks[0].sets.first() {
                _ if is_anchored => Way::OnlyLineStart,
                _ if *landmark.lead_lengths.end() == 0 && !landmark.sets.is_empty() => {
                    Way::AtLandmark
                }
                None => Way::Everywhere,
                Some(&first_bytes) => Way::BeforeLandmark(first_bytes),
            },
            window: 0..0,
            tried: 0..0,
            fitting: 0,
        }
    }

    #[inline(always)]
    pub fn begin_line(&mut self) {
        (self.window, self.tried) = (0..0, 0..0);
    }

    /// The first place from `from` on where a match may start. Within a line, `from` must not go back.
    #[inline(always)]
    pub fn next(&mut self, isa: Isa, text: Text, mut from: usize) -> Option<usize> {
        match self.way {
            Way::OnlyLineStart => (from == 0).then_some(0),
            Way::Everywhere => (from <= text.length).then_some(from),
            Way::AtLandmark => loop {
                let hit = self.next_hit(isa, text, from)?;
                if hit == text.length || utf8::starts_symbol(text.bytes(), hit) {
                    return Some(hit);
                }
                from = hit + 1;
            },
            Way::BeforeLandmark(first_bytes) => self.before_landmark(isa, text, &first_bytes, from),
        }
    }

    #[inline(always)]
    fn before_landmark(
        &mut self,
        isa: Isa,
        text: Text,
        first_bytes: &ByteSet,
        mut from: usize,
    ) -> Option<usize> {
        let (bytes, least_lead) = (text.bytes(), *self.landmark.lead_lengths.start());
        loop {
            for at in from.max(self.window.start)..self.window.end {
                if first_bytes.contains(bytes[at]) && utf8::starts_symbol(bytes, at) {
                    self.window.start = at;
                    return Some(at);
                }
            }
            from = from.max(self.window.end);
            if self.landmark.is_line_end {
                if std::mem::replace(&mut self.tried.end, text.beyond()) > 0 {
                    return None;
                }
                let end = text.beyond().saturating_sub(least_lead.max(1));
                self.window = self.landmark.earliest_start(bytes, from, text.length)..end;
                continue;
            }
            let hit = self.next_hit(isa, text, from + least_lead)?;
            // One landmark allows many starts, so all of it is checked first.
            let fit = hit - self.landmark.overhang;
            if self.landmark.is_at(&bytes[fit..]) {
                let end = (hit + 1 - least_lead).min(text.length);
                self.window = self.landmark.earliest_start(bytes, from, hit)..end;
            }
            self.fitting &= !(1 << (fit - self.tried.start));
        }
    }

    /// The first place from `from` on that may be the landmark's.
    #[inline(always)]
    fn next_hit(&mut self, isa: Isa, text: Text, from: usize) -> Option<usize> {
        let overhang = self.landmark.overhang;
        Some(self.next_fit(isa, text, from.saturating_sub(overhang))? + overhang)
    }

    /// The first place from `from` on where the stencil fits.
    #[inline(always)]
    fn next_fit(&mut self, isa: Isa, text: Text, from: usize) -> Option<usize> {
        let from = from.max(self.tried.start);
        if from < self.tried.end
            && let left @ 1.. = self.fitting >> (from - self.tried.start)
        {
            return Some(from + left.trailing_zeros() as usize);
        }
        let limit = text.beyond().saturating_sub(self.landmark.sets.len());
        let found = self
            .stencil
            .find(isa, text.onwards, from.max(self.tried.end), limit);
        (self.tried, self.fitting) = found.unwrap_or((text.beyond()..text.beyond(), 0));
        (self.fitting != 0).then_some(self.tried.start)
    }
}
