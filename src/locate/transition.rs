//! A transition of the table: where it leads, and what else a walk must do when it takes it.

/// Some flags, and above them where its origins start: that of the match, and then those of the threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Note(u32);

impl Note {
    /// The threads do not just stay as they were.
    const LOUD: u32 = 1;
    const ACCEPTS: u32 = 2;
    /// No thread is left, or the transition has yet to be learned.
    const STOPS: u32 = 4;
    /// It leads to a state with a loop.
    const LOOPS: u32 = 8;
    const FLAG_BITS: u32 = 4;

    pub fn new(first_origin: usize, is_loud: bool, accepts: bool, stops: bool) -> Self {
        let flags = [
            (is_loud, Self::LOUD),
            (accepts, Self::ACCEPTS),
            (stops, Self::STOPS),
        ];
        let flags: u32 = flags
            .iter()
            .map(|&(is_set, flag)| u32::from(is_set) * flag)
            .sum();
        Self((first_origin as u32) << Self::FLAG_BITS | flags)
    }

    pub fn looping_if(self, loops: bool) -> Self {
        Self(self.0 | (u32::from(loops) * Self::LOOPS))
    }

    /// Whether there is nothing to do but to go on. Unless a walk `tracks`, that may be so of a loud one.
    #[inline(always)]
    pub fn is_plain(self, tracks: bool) -> bool {
        self.0 & (Self::ACCEPTS | Self::STOPS | Self::LOOPS | (u32::from(tracks) * Self::LOUD)) == 0
    }

    #[inline(always)]
    pub fn loops(self) -> bool {
        self.0 & Self::LOOPS != 0
    }

    #[inline(always)]
    pub fn is_loud(self) -> bool {
        self.0 & Self::LOUD != 0
    }

    #[inline(always)]
    pub fn accepts(self) -> bool {
        self.0 & Self::ACCEPTS != 0
    }

    #[inline(always)]
    pub fn stops(self) -> bool {
        self.0 & Self::STOPS != 0
    }

    #[inline(always)]
    pub fn first_origin(self) -> usize {
        (self.0 >> Self::FLAG_BITS) as usize
    }
}

/// Where the transitions of a state start in the table.
pub(super) type Row = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub to: Row,
    pub note: Note,
}

impl Transition {
    pub const UNKNOWN: Self = Self {
        to: Row::MAX,
        note: Note(Note::STOPS),
    };

    /// One that hangs on the question with this number. To a walk that cannot ask, it looks unknown.
    pub fn asking(question: usize) -> Self {
        Self {
            note: Note::new(question + 1, false, false, true),
            ..Self::UNKNOWN
        }
    }

    #[inline(always)]
    pub fn question(self) -> Option<usize> {
        self.note
            .first_origin()
            .checked_sub(1)
            .filter(|_| !self.is_known())
    }

    #[inline(always)]
    pub fn is_known(self) -> bool {
        self.to != Self::UNKNOWN.to
    }
}
