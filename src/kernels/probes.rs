//! Finds where some needles may start, by probing a few of their bytes at every place at once.
//!
//! The probes go where the needle is rarest, adjacent or not. One needle takes plain compares.
//! Several take Teddy, from Langdale's Hyperscan: each has one of eight bits, and a probe looks the low
//! half of a byte up in a table of the needles that allow it there. That folds ASCII case for free.
//! Where all probes agree, one compare of 16 bytes weeds out most false hits.

use super::Isa;

pub(crate) const BUCKETS: usize = 8;
pub(crate) const MAX_COMPARES: usize = 4;
pub(crate) const LEAST_SHUFFLES: usize = 3;
pub(crate) const MAX_SHUFFLES: usize = 6;
/// Probes lie this near the start of their needle.
pub(crate) const REACH: usize = 256;
/// The bytes after a stretch that must exist, whatever they hold.
pub(crate) const PROBE_OVERREAD: usize = 64 + REACH;

/// What a needle allows in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Allowed {
    /// The bits in which all its bytes agree, and their values.
    mask: u8,
    value: u8,
    /// A bit for each low half.
    pub lows: u16,
}

impl Allowed {
    pub const ANY: Self = Self {
        mask: 0,
        value: 0,
        lows: u16::MAX,
    };

    pub fn only(byte: u8) -> Self {
        Self {
            mask: u8::MAX,
            value: byte,
            lows: 1 << (byte & 15),
        }
    }

    /// This may allow further bytes too.
    pub fn or(self, other: Self) -> Self {
        let mask = self.mask & other.mask & !(self.value ^ other.value);
        Self {
            mask,
            value: self.value & mask,
            lows: self.lows | other.lows,
        }
    }

    /// The bytes that pass a compare.
    pub fn bytes(self) -> impl Iterator<Item = u8> {
        let fewer = move |&free: &u8| free.checked_sub(1).map(|less| less & !self.mask);
        std::iter::successors(Some(!self.mask), fewer).map(move |free| self.value | free)
    }
}

/// A needle's bytes, and the place in them that the offsets of the probes count from.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    pub places: &'a [Allowed],
    pub base: usize,
}

impl Aim<'_> {
    fn at(self, place: usize) -> Allowed {
        self.places.get(place).copied().unwrap_or(Allowed::ANY)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub mask: u128,
    pub value: u128,
    pub base: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub offset: usize,
    /// For a compare, the mask and the value. For Teddy, its table.
    pub operands: [[u8; 16]; 2],
}

/// Where a needle may start, and its number.
pub(crate) type Candidate = (usize, usize);

#[derive(Debug)]
pub(crate) struct Probes {
    pub(super) probes: Vec<Probe>,
    /// How many of them lie within every needle.
    pub(super) within_all: usize,
    /// Needle `n` has the bit `n % BUCKETS`.
    pub(super) targets: Vec<Target>,
}

impl Probes {
    /// The `offsets` ascend from 0.
    pub fn new(aims: &[Aim], offsets: &[usize]) -> Self {
        let most = if aims.len() == 1 {
            MAX_COMPARES
        } else {
            MAX_SHUFFLES
        };
        assert!(offsets[0] == 0 && offsets.len() <= most && offsets.iter().all(|&it| it < REACH));
        let probe = |&offset: &usize| {
            let allowed = aims.iter().map(|aim| aim.at(aim.base + offset));
            let operands = if let [aim] = aims {
                let Allowed { mask, value, .. } = aim.at(aim.base + offset);
                [[mask; 16], [value; 16]]
            } else {
                let mut table = [0; 16];
                for (number, allowed) in allowed.enumerate() {
                    for (low, buckets) in table.iter_mut().enumerate() {
                        *buckets |= ((allowed.lows >> low & 1) as u8) << (number % BUCKETS);
                    }
                }
                [table, [0; 16]]
            };
            Probe { offset, operands }
        };
        let target = |aim: &Aim| Target {
            mask: u128::from_le_bytes(std::array::from_fn(|place| aim.at(place).mask)),
            value: u128::from_le_bytes(std::array::from_fn(|place| aim.at(place).value)),
            base: aim.base,
        };
        let is_within =
            |offset: &usize| aims.iter().all(|aim| aim.base + offset < aim.places.len());
        Self {
            within_all: offsets.partition_point(is_within).max(1),
            probes: offsets.iter().map(probe).collect(),
            targets: aims.iter().map(target).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.probes.len()
    }

    /// About how many cycles it takes for so many bytes and hits.
    pub fn cost(&self, isa: Isa, bytes: usize, hits: usize) -> f64 {
        let costs = isa.abilities();
        let sharing = self.targets.len().div_ceil(BUCKETS) - 1;
        (costs.probe_pass + costs.probe * self.len() as f64) * (bytes as f64 / 64.0)
            + (costs.probe_hit + costs.shared_bucket * sharing as f64) * hits as f64
    }
}
