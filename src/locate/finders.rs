//! The finders for a list of rules. A few rules share one. In a long list each has its own, and only those of
//! the rules that match a line are asked, since one DFA for them all would never stop learning.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use super::finder::Finder;
use super::landmark::Landmark;
use super::machine::{Locating, Machine, Preference};
use super::shares::Shares;
use super::text::{Found, Text};
use crate::kernels::Isa;
use crate::limits::{Budget, LimitError, Size};
use crate::pattern::{Patterns, RuleId};
use crate::tuning::Tuning;

type Plan = (Arc<Machine>, Arc<[Landmark]>);

fn plan(patterns: &Patterns, wanted: Locating, budget: &Budget) -> Result<Plan, LimitError> {
    let machine = Machine::new(patterns, wanted.preference, wanted.groups, budget)?;
    Ok((
        Arc::new(machine),
        Landmark::all_of(patterns, wanted.takes_empty).into(),
    ))
}

/// What all threads share of their `Finders`.
#[derive(Debug)]
pub(super) struct Plans {
    /// The last is for all the rules together.
    plans: Vec<OnceLock<Plan>>,
    /// If each also has a plan of its own. Then a plan is made when it is first needed.
    patterns: Option<Patterns>,
    wanted: Locating,
}

impl Plans {
    pub fn together(
        patterns: &Patterns,
        wanted: Locating,
        memory: Size,
    ) -> Result<Self, LimitError> {
        Ok(Self {
            plans: vec![plan(patterns, wanted, &Budget::new(memory))?.into()],
            patterns: None,
            wanted,
        })
    }

    /// The list must have one pattern for each rule, and be within the limits but for its lookaround.
    pub fn by_rule(
        patterns: Patterns,
        mut wanted: Locating,
        memory: Size,
    ) -> Result<Self, LimitError> {
        // Where the first rule wins, even its empty match keeps the later ones from matching.
        wanted.takes_empty |= wanted.preference == Preference::First;
        let mut plans = Vec::from_iter((0..=patterns.len()).map(|_| OnceLock::new()));
        // Only building it tells how large lookaround becomes.
        let (budget, mut has_lookaround) = (Budget::new(memory), false);
        for index in (0..patterns.len()).filter(|&index| patterns.get(index).has_lookaround()) {
            plans[index] = plan(&patterns.only(index), wanted, &budget)?.into();
            has_lookaround = true;
        }
        if has_lookaround && wanted.preference == Preference::Shortest {
            plans[patterns.len()] = plan(&patterns, wanted, &budget)?.into();
        }
        Ok(Self {
            plans,
            patterns: Some(patterns),
            wanted,
        })
    }

    pub fn is_by_rule(&self) -> bool {
        self.patterns.is_some()
    }

    fn get(&self, index: usize) -> Plan {
        let make = || {
            let all = self.patterns.as_ref().expect("else it was made");
            let own = (index < all.len()).then(|| all.only(index));
            plan(
                own.as_ref().unwrap_or(all),
                self.wanted,
                &Budget::new(Size(usize::MAX)),
            )
            .expect("there is no limit")
        };
        self.plans[index].get_or_init(make).clone()
    }
}

#[derive(Debug)]
pub(super) struct Finders {
    shared: Arc<Plans>,
    /// For each plan, its place among `finders` once it has one.
    places: Vec<Option<u32>>,
    finders: Vec<Finder>,
    /// The places of those that the line in hand needs, in the order of their rules.
    active: Vec<usize>,
    /// Where the shortest wins, long matches may lose again and again. Once the matches in a line have taken
    /// so many more bytes, the finder for all the rules takes over.
    allowance: usize,
    shares: Shares,
    isa: Isa,
    tuning: Tuning,
}

impl Finders {
    pub fn new(shared: Arc<Plans>, isa: Isa, tuning: Tuning) -> Self {
        let mut finders = Self {
            places: vec![None; shared.plans.len()],
            finders: Vec::new(),
            active: Vec::new(),
            allowance: 0,
            shares: Shares::of(&[]),
            isa,
            tuning,
            shared,
        };
        if !finders.shared.is_by_rule() {
            finders.activate(0);
        }
        finders
    }

    pub fn adapt_to(&mut self, shares: Shares) {
        for finder in &mut self.finders {
            finder.adapt_to(&shares);
        }
        self.shares = shares;
    }

    /// Makes those of the `rules` that match the next line the active ones, if each has its own.
    pub fn choose(&mut self, rules: &[RuleId]) {
        self.active.clear();
        for &rule in rules {
            if let Some(index) = self
                .shared
                .patterns
                .as_ref()
                .and_then(|all| all.index_of(rule))
            {
                self.activate(index);
            }
        }
    }

    fn activate(&mut self, index: usize) {
        let place = self.places[index].get_or_insert_with(|| {
            let (machine, landmarks) = self.shared.get(index);
            let is_own = index + 1 < self.shared.plans.len();
            let tuning =
                self.tuning
                    .with_cache_shared_by(if is_own { self.shared.plans.len() } else { 1 });
            self.finders.push(Finder::new(
                machine,
                landmarks,
                &self.shares,
                self.isa,
                &tuning,
            ));
            self.finders.len() as u32 - 1
        });
        self.active.push(*place as usize);
    }

    /// The finder of the line, if it needs just one.
    #[inline(always)]
    pub fn only(&mut self) -> Option<&mut Finder> {
        match self.active[..] {
            [place] => self.finders.get_mut(place),
            _ => None,
        }
    }

    pub fn begin_line(&mut self, text: Text) {
        self.allowance = self.tuning.max_rereads * self.active.len() * text.length;
        for &place in &self.active {
            self.finders[place].begin_line(text);
        }
    }

    /// The preferred match of those that start first, from `from` up to `last_start`. All are tried at one
    /// start before any is at the next, or one might read a long match again and again that then loses.
    pub fn next(
        &mut self,
        text: Text,
        mut from: usize,
        last_start: usize,
    ) -> Option<(Found, &[usize])> {
        if self.allowance == 0
            && self.active.len() > 1
            && self.shared.wanted.preference == Preference::Shortest
        {
            self.active.clear();
            self.activate(self.shared.plans.len() - 1);
            self.begin_line(text);
        }
        loop {
            let starts = self
                .active
                .iter()
                .filter_map(|&place| self.finders[place].next_start(text, from));
            let start = starts.min().filter(|&start| start <= last_start)?;
            let mut found = self.active.iter().filter_map(|&place| {
                let (found, _) = self.finders[place].find(text, from..=start, 1).next()?;
                Some((found, place))
            });
            let best = match self.shared.wanted.preference {
                Preference::First => found.next(),
                Preference::Shortest => found
                    .inspect(|(found, _)| {
                        self.allowance = self.allowance.saturating_sub(found.end - found.start)
                    })
                    .min_by_key(|(found, _)| (found.end == start, found.end)),
                _ => found.min_by_key(|(found, _)| Reverse(found.end)),
            };
            if let Some((_, place)) = best {
                return self.finders[place].found().next();
            }
            from = text.after(start);
        }
    }
}
