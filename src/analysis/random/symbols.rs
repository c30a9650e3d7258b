//! A symbol of a set, as a person would choose one.

use crate::analysis::dice::Dice;
use crate::charset::{CharSet, SetTable, Universe, unicode};

/// A set of no more symbols was written for each of them, as `[a-zа-я]` is. A larger one, such as `\w`, for its ASCII.
const SMALL_SET: usize = 200;
/// Few fonts have much beyond it.
const LAST_EVERYDAY: char = '\u{FFFF}';
/// An ASCII letter or digit is drawn this many times as often as another symbol.
const PLAIN_WEIGHT: usize = 4;

struct Pool {
    /// With a copy for each unit of weight.
    common: Vec<char>,
    /// The visible symbols, or all if there are none.
    wide: CharSet,
}

pub(super) struct Symbols {
    universe: Universe,
    sets: SetTable,
    pools: Vec<Pool>,
}

impl Symbols {
    pub fn new(universe: Universe) -> Self {
        Self {
            universe,
            sets: SetTable::default(),
            pools: Vec::new(),
        }
    }

    pub fn any(&mut self, is_wide: bool, dice: &mut Dice) -> Option<char> {
        self.pick(&self.universe.symbols().clone(), is_wide, dice)
    }

    /// `None` if no line can hold a symbol of the set.
    pub fn pick(&mut self, set: &CharSet, is_wide: bool, dice: &mut Dice) -> Option<char> {
        let id = self.sets.intern(set) as usize;
        if id == self.pools.len() {
            self.pools.push(Pool::of(self.universe.cut(set)));
        }
        let Pool { common, wide } = &self.pools[id];
        if !is_wide {
            return dice.pick(common);
        }
        let (first, last) = dice.pick(wide.ranges())?;
        (first..=last).nth(dice.below((first..=last).size_hint().0))
    }
}

impl Pool {
    fn of(set: CharSet) -> Self {
        let ascii = set.intersection(&CharSet::range(' ', '~'));
        let visible = match set.is_subset(&unicode::ascii()) {
            true => ascii.clone(),
            false => set.intersection(unicode::printable()).union(&ascii),
        };
        let weight = |symbol: char| match symbol.is_ascii_alphanumeric() {
            true => PLAIN_WEIGHT,
            false => 1,
        };
        let weighted = |symbol| std::iter::repeat_n(symbol, weight(symbol));
        let mut common = Vec::from_iter(ascii.symbols().flat_map(weighted));
        let wide = if visible.is_empty() { set } else { visible };
        // Nobody types the Kelvin sign for a `k`.
        let is_usual = |&symbol: &char| {
            let folded = unicode::fold(symbol);
            symbol == folded || folded.to_uppercase().eq([symbol]) || !wide.contains(folded)
        };
        if ascii.is_empty() {
            let is_everyday = wide.first().is_some_and(|first| first <= LAST_EVERYDAY);
            let symbols = wide
                .symbols()
                .take_while(|&it| !is_everyday || it <= LAST_EVERYDAY);
            common.extend(symbols.filter(is_usual).take(LAST_EVERYDAY as usize));
        } else if wide.len() <= SMALL_SET {
            common.extend(wide.symbols().filter(|it| !it.is_ascii() && is_usual(it)));
        }
        Self { common, wide }
    }
}
