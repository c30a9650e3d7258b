//! The working of the subset construction: move and closure for each state and symbol.

use rustc_hash::FxHashMap;

use super::Working;
use crate::charset::ClassId;
use crate::dfa::{EMPTY_SET, Moved, Naming, View, set_or_empty};
use crate::limits::{Budget, LimitError};
use crate::nfa::StateId;
use crate::show::labelled::caption;
use crate::show::table::shown_classes;

impl Working {
    /// `view` is the DFA that the `steps` made.
    pub(in crate::show) fn add_subsets(
        &mut self,
        view: &View,
        steps: &[Moved],
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (dfa, alphabet) = (view.dfa(), view.alphabet());
        let set = |members: &[StateId]| {
            let mut members = members.to_vec();
            members.sort_unstable();
            members.dedup();
            let name = |member: &StateId| match view.query() {
                Some((_, naming)) => naming.state_name(*member),
                None => member.to_string(),
            };
            set_or_empty(members.iter().map(name))
        };
        let steps = FxHashMap::from_iter(steps.iter().map(|step| (step.on, step)));
        let (targets, closure) = (set(&steps[&None].targets), set(&steps[&None].closure));
        let start = dfa
            .states()
            .next()
            .map_or(EMPTY_SET.into(), |start| view.name(start));

        let columns = if let Some((query, naming)) = view.query() {
            let nfa = query.nfa.diagram(|state| naming.state_name(state));
            self.automaton("The NFA", &nfa, alphabet.universe(), budget)?;
            self.heading("Move and closure");
            self.sentence(format!(
                "The start state, {start}, is the ε-closure of {targets}, which is {closure}."
            ));
            if let Some(remark) = remark_on(naming, query.operand_count()) {
                self.sentence(remark);
            }
            ["Move", "ε-closure"]
        } else {
            self.heading("From positions to states");
            self.sentence(format!(
                "The start state, {start}, is the firstpos of the root, which is {closure}."
            ));
            ["Positions that read it", "Their followpos"]
        };

        let classes = shown_classes(alphabet, dfa.classes_read());
        let captions = Vec::from_iter(
            classes
                .iter()
                .map(|&class| caption(alphabet.symbols(class), alphabet.universe())),
        );
        let row = |state: StateId, class: ClassId, caption: &String| {
            let (targets, closure) = match steps.get(&Some((state, class))) {
                Some(step) => (set(&step.targets), set(&step.closure)),
                None => (set(&[]), set(&[])),
            };
            let next = dfa
                .next(state, class)
                .map_or(EMPTY_SET.into(), |next| view.name(next));
            vec![view.name(state), caption.clone(), targets, closure, next]
        };
        let rows = dfa.states().flat_map(|state| {
            classes
                .iter()
                .zip(&captions)
                .map(move |(&class, caption)| row(state, class, caption))
        });
        self.table(
            ["State", "Symbol", columns[0], columns[1], "Next"],
            rows,
            budget,
        )
    }
}

/// Why two closures may be one state.
fn remark_on(naming: &Naming, operands: usize) -> Option<&'static str> {
    match naming {
        Naming::Closures(_) | Naming::Loaded(_) => None,
        Naming::Positions => Some(
            "Only the members that read a symbol or accept tell closures apart, and a state stands for their positions in the expression.",
        ),
        Naming::Numbers(_) if operands == 1 => Some(
            "Only the members that read a symbol or accept tell closures apart. Those whose verdict can no longer change are one state.",
        ),
        Naming::Numbers(_) => Some(
            "The NFAs of the conditions run side by side. Only the members that read a symbol or accept tell closures apart. Those whose verdict can no longer change are one state.",
        ),
    }
}
