//! How the verdicts of the operands make that of a line: `--and`, `--not` and `-v`.

/// Operands are numbered from 0.
pub(crate) type OperandId = usize;

/// The strings that all of `matching` match and none of `failing` do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conjunction {
    pub matching: Vec<OperandId>,
    pub failing: Vec<OperandId>,
}

impl Conjunction {
    pub fn and(&self, other: &Self) -> Self {
        self.conditions().chain(other.conditions()).collect()
    }

    /// Each operand, with whether it must match.
    pub fn conditions(&self) -> impl Iterator<Item = (OperandId, bool)> + '_ {
        let matching = self.matching.iter().map(|&operand| (operand, true));
        matching.chain(self.failing.iter().map(|&operand| (operand, false)))
    }
}

impl FromIterator<(OperandId, bool)> for Conjunction {
    fn from_iter<I: IntoIterator<Item = (OperandId, bool)>>(conditions: I) -> Self {
        let mut conjunction = Self::default();
        for (operand, must_match) in conditions {
            if must_match {
                conjunction.matching.push(operand);
            } else {
                conjunction.failing.push(operand);
            }
        }
        conjunction
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub conjunction: Conjunction,
    pub is_negated: bool,
}

impl Formula {
    /// `wants` says for each operand in turn whether it must match.
    pub fn of(wants: impl IntoIterator<Item = bool>, is_negated: bool) -> Self {
        Self {
            conjunction: wants.into_iter().enumerate().collect(),
            is_negated,
        }
    }

    /// That operand 0 matches.
    pub fn single() -> Self {
        Self::of([true], false)
    }

    /// The value in Kleene's logic, where `None` is "not known yet". One operand that goes the wrong
    /// way decides, whatever the others turn out to be.
    pub fn evaluate(&self, mut matches: impl FnMut(OperandId) -> Option<bool>) -> Option<bool> {
        let mut is_known = true;
        for (operand, must_match) in self.conjunction.conditions() {
            match matches(operand) {
                Some(verdict) if verdict != must_match => return Some(self.is_negated),
                Some(_) => {}
                None => is_known = false,
            }
        }
        is_known.then_some(!self.is_negated)
    }

    /// The operand, if the formula says only that it matches.
    pub fn only_operand(&self) -> Option<OperandId> {
        match (
            &self.conjunction.matching[..],
            &self.conjunction.failing[..],
        ) {
            (&[operand], []) if !self.is_negated => Some(operand),
            _ => None,
        }
    }

    /// Whether the conjunction, before any negation, wants this operand to match.
    pub fn wants(&self, operand: OperandId) -> bool {
        self.conjunction.matching.contains(&operand)
    }

    /// The operands that every accepted string matches.
    pub fn necessary(&self) -> &[OperandId] {
        if self.is_negated {
            &[]
        } else {
            &self.conjunction.matching
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            conjunction: self.conjunction.clone(),
            is_negated: !self.is_negated,
        }
    }

    /// The same formula over operands that are numbered from `first`.
    pub fn numbered_from(&self, first: OperandId) -> Self {
        let conditions = self.conjunction.conditions();
        Self {
            conjunction: conditions
                .map(|(operand, must_match)| (first + operand, must_match))
                .collect(),
            is_negated: self.is_negated,
        }
    }

    /// Conjunctions of which it is the union. By De Morgan, a negation has one for each condition.
    pub fn disjuncts(&self) -> Vec<Conjunction> {
        if !self.is_negated {
            return vec![self.conjunction.clone()];
        }
        let conditions = self.conjunction.conditions();
        conditions
            .map(|(operand, must_match)| Conjunction::from_iter([(operand, !must_match)]))
            .collect()
    }
}
