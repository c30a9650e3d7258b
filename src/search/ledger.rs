//! Tells a block where it starts, as soon as those before it have been counted.
//!
//! Counting takes little time beside scanning. So a block that has been scanned can nearly always
//! render its own line numbers and offsets, long before its turn.

use std::collections::BTreeMap;

use crate::scan::Place;

#[derive(Default)]
pub(super) struct Ledger {
    /// The first block that has not been reported, and where it starts.
    due: u64,
    place: Place,
    /// How far it and later ones move the place.
    extents: BTreeMap<u64, Place>,
}

impl Ledger {
    pub fn enter(&mut self, number: u64, extent: Place) {
        self.extents.insert(number, extent);
    }

    pub fn start_of(&self, number: u64) -> Option<Place> {
        (self.due..number).try_fold(self.place, |place, earlier| {
            Some(place + *self.extents.get(&earlier)?)
        })
    }

    /// All before the block numbered `due` has been reported, up to `place`.
    pub fn settle(&mut self, due: u64, place: Place) {
        self.extents.retain(|&number, _| number >= due);
        self.due = due;
        self.place = place;
    }
}
