//! The working of minimizing: the partition after each round, and what tells each pair of states apart.

use rustc_hash::FxHashMap;

use super::Working;
use crate::analysis::SymbolOrder;
use crate::charset::ClassId;
use crate::dfa::{Round, View, set_name};
use crate::limits::{Budget, LimitError};
use crate::nfa::StateId;
use crate::observer::WORKING;

/// Stands in the table of pairs where no string tells two states apart.
const EQUIVALENT: &str = "≡";

/// The rounds that split anything, with the DFA that they are about. All its states read the same classes.
struct Refinement<'a> {
    view: &'a View,
    rounds: Vec<Round>,
    order: SymbolOrder,
    /// Those that are read, the one with the plainest symbol first.
    classes: Vec<ClassId>,
}

impl Working {
    /// `view` is the DFA that was minimized in these `rounds`.
    pub(in crate::show) fn add_minimizing(
        &mut self,
        view: &View,
        mut rounds: Vec<Round>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (dfa, universe) = (view.dfa(), view.alphabet().universe());
        self.automaton("The DFA", &view.diagram(budget)?, universe, budget)?;
        if let Some(trap) = view.trap() {
            self.sentence(format!(
                "Every missing move leads to the trap {}.",
                view.name(trap)
            ));
        }
        let left_out = view.unreachable_names();
        if !left_out.is_empty() {
            self.sentence(format!(
                "No string leads to {}, so that is left out.",
                set_name(left_out)
            ));
        }

        rounds.dedup();
        let (order, mut classes) = (SymbolOrder::new(view.alphabet()), dfa.classes_read());
        classes.sort_by_key(|&class| order.rank(class));
        // A pair tries every class in every round, at worst.
        let tries = [dfa.len(), dfa.len(), rounds.len(), classes.len()];
        budget.spend(tries.into_iter().fold(1, usize::saturating_mul), WORKING)?;
        let refinement = Refinement {
            view,
            rounds,
            order,
            classes,
        };

        self.heading("Rounds");
        self.sentence("Round 0 parts the final states from the others. Each later round parts the states that some symbol leads to different blocks, until one changes nothing.");
        let rows = (0..=refinement.rounds.len()).map(|round| refinement.round_row(round));
        self.table(["Round", "Partition", "What splits"], rows, budget)?;

        if dfa.len() > 1 {
            self.heading("Pairs");
            self.sentence(format!("A shortest string that just one of two states accepts, or {EQUIVALENT} if there is none."));
            let columns = 0..dfa.len() as StateId - 1;
            let head = [String::new()]
                .into_iter()
                .chain(columns.clone().map(|state| view.name(state)));
            let rows = dfa.states().skip(1).map(|state| {
                let cell = |other| {
                    if other < state {
                        refinement.pair_cell([state, other])
                    } else {
                        String::new()
                    }
                };
                Vec::from_iter(
                    [view.name(state)]
                        .into_iter()
                        .chain(columns.clone().map(cell)),
                )
            });
            self.table(head, rows, budget)?;
        }
        Ok(())
    }
}

impl Refinement<'_> {
    /// In the order of their first states.
    fn blocks(&self, round: usize) -> Vec<Vec<StateId>> {
        let (mut blocks, mut places) = (Vec::new(), FxHashMap::default());
        for (state, &block) in (0..).zip(&self.rounds[round]) {
            let place = *places.entry(block).or_insert(blocks.len());
            blocks.resize(blocks.len().max(place + 1), Vec::new());
            blocks[place].push(state);
        }
        blocks
    }

    fn round_row(&self, round: usize) -> Vec<String> {
        let written =
            |block: &Vec<StateId>| set_name(block.iter().map(|&state| self.view.name(state)));
        let last = self.rounds.len() - 1;
        let partition = Vec::from_iter(self.blocks(round.min(last)).iter().map(written));
        let splits = match round.checked_sub(1) {
            None => String::new(),
            Some(before) if before == last => "nothing".into(),
            Some(before) => {
                let split = |block: &Vec<StateId>| {
                    let splits = |&&class: &&ClassId| {
                        block.iter().any(|&state| {
                            self.are_apart(before, self.after([block[0], state], class))
                        })
                    };
                    let symbols = Vec::from_iter(
                        self.classes
                            .iter()
                            .filter(splits)
                            .map(|&class| self.string(&[class])),
                    );
                    (!symbols.is_empty())
                        .then(|| format!("{} on {}", written(block), symbols.join(" and ")))
                };
                Vec::from_iter(self.blocks(before).iter().filter_map(split)).join("; ")
            }
        };
        vec![round.to_string(), partition.join(" "), splits]
    }

    /// States that part in round k have a symbol that leads to two which part in round k - 1.
    fn pair_cell(&self, mut pair: [StateId; 2]) -> String {
        let Some(parting) = (0..self.rounds.len()).find(|&round| self.are_apart(round, pair))
        else {
            return EQUIVALENT.into();
        };
        let mut word = Vec::new();
        for round in (0..parting).rev() {
            let parts = |&&class: &&ClassId| self.are_apart(round, self.after(pair, class));
            let class = *self
                .classes
                .iter()
                .find(parts)
                .expect("some symbol made them part");
            word.push(class);
            pair = self.after(pair, class);
        }
        self.string(&word)
    }

    fn are_apart(&self, round: usize, pair: [StateId; 2]) -> bool {
        let [first, second] = pair.map(|state| self.rounds[round][state as usize]);
        first != second
    }

    fn after(&self, pair: [StateId; 2], class: ClassId) -> [StateId; 2] {
        pair.map(|state| {
            self.view
                .dfa()
                .next(state, class)
                .expect("the DFA is complete")
        })
    }

    /// In quotes, as in JSON, unless it is plain letters and digits.
    fn string(&self, word: &[ClassId]) -> String {
        match self.order.spell(word) {
            text if text.is_empty() => "ε".into(),
            text if text
                .chars()
                .all(|symbol| symbol.is_alphanumeric() && symbol != 'ε') =>
            {
                text
            }
            text => serde_json::Value::from(text).to_string(),
        }
    }
}
