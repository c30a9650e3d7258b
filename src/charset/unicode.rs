//! Unicode's classes and case folding, as sets. Each is built when first asked for.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use icu_casemap::CaseMapper;
use icu_normalizer::ComposingNormalizer;
use icu_properties::props::{
    Alphabetic, BidiControl, BinaryProperty, ChangesWhenCasemapped, DefaultIgnorableCodePoint,
    GeneralCategory, GeneralCategoryGroup as Group, JoinControl, Lowercase, Script, Uppercase,
    WhiteSpace,
};
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong};

use super::CharSet;

pub(crate) const POSIX_CLASSES: [&str; 12] = [
    "alpha", "alnum", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space",
    "upper", "xdigit",
];
/// Other tools have these too, but not `grep -E`.
pub(crate) const FURTHER_CLASSES: [&str; 2] = ["ascii", "word"];

pub(super) fn from_code_points(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> CharSet {
    let scalar_values = ranges.map(|range| {
        let first = char::from_u32(*range.start()).unwrap_or('\u{E000}');
        (first, char::from_u32(*range.end()).unwrap_or('\u{D7FF}'))
    });
    CharSet::from_ranges(scalar_values.filter(|(first, last)| first <= last))
}

pub(super) fn having<P: BinaryProperty>() -> CharSet {
    from_code_points(CodePointSetData::new::<P>().iter_ranges())
}

pub(super) fn category(group: Group) -> CharSet {
    from_code_points(CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(group))
}

pub(crate) fn ascii() -> CharSet {
    CharSet::range('\0', '\x7F')
}

pub(crate) fn digit() -> CharSet {
    CharSet::range('0', '9')
}

/// `\w` where only ASCII counts.
pub(crate) fn ascii_word() -> CharSet {
    word().intersection(&ascii())
}

/// `\w`, as UTS #18 defines it.
pub(crate) fn word() -> &'static CharSet {
    static WORD: LazyLock<CharSet> = LazyLock::new(|| {
        let groups = Group::Mark
            .union(Group::DecimalNumber)
            .union(Group::ConnectorPunctuation);
        CharSet::union_of([
            &having::<Alphabetic>(),
            &category(groups),
            &having::<JoinControl>(),
        ])
    });
    &WORD
}

#[inline]
pub(crate) fn is_word(symbol: char) -> bool {
    if symbol.is_ascii() {
        symbol.is_ascii_alphanumeric() || symbol == '_'
    } else {
        word().contains(symbol)
    }
}

pub(crate) fn space() -> CharSet {
    having::<WhiteSpace>()
}

/// `[[:name:]]`, after annex C of UTS #18.
pub(crate) fn posix(name: &str) -> Option<CharSet> {
    let graph = || {
        category(Group::Control.union(Group::Unassigned))
            .union(&space())
            .complement()
    };
    Some(match name {
        "alpha" => having::<Alphabetic>(),
        "alnum" => having::<Alphabetic>().union(&category(Group::DecimalNumber)),
        "ascii" => ascii(),
        "blank" => category(Group::SpaceSeparator).union(&CharSet::single('\t')),
        "cntrl" => category(Group::Control),
        "digit" => digit(),
        "graph" => graph(),
        "lower" => having::<Lowercase>(),
        "print" => graph().union(&category(Group::SpaceSeparator)),
        "punct" => {
            category(Group::Punctuation.union(Group::Symbol)).difference(&having::<Alphabetic>())
        }
        "space" => space(),
        "upper" => having::<Uppercase>(),
        "word" => word().clone(),
        "xdigit" => CharSet::from_ranges([('0', '9'), ('A', 'F'), ('a', 'f')]),
        _ => return None,
    })
}

pub(crate) fn script_name(symbol: char) -> Option<&'static str> {
    PropertyNamesLong::<Script>::new().get(CodePointMapData::<Script>::new().get(symbol))
}

const HIDDEN_ALONE: Group = Group::Other.union(Group::Separator).union(Group::Mark);

/// Whether a label may hold it unescaped. This goes by its category alone, so a few blank letters pass.
pub(crate) fn is_visible(symbol: char) -> bool {
    !HIDDEN_ALONE.contains(CodePointMapData::<GeneralCategory>::new().get(symbol))
}

/// The symbols that show when printed alone: `is_visible` holds of them, and `is_invisible` does not.
pub(crate) fn printable() -> &'static CharSet {
    static PRINTABLE: LazyLock<CharSet> = LazyLock::new(|| {
        (category(HIDDEN_ALONE).union(&having::<DefaultIgnorableCodePoint>())).complement()
    });
    &PRINTABLE
}

/// Whether it leaves no trace in a text, or looks like a space and is none. An accent does show there.
pub(crate) fn is_invisible(symbol: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(symbol);
    (symbol != ' ' && Group::Other.union(Group::Separator).contains(category))
        || CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(symbol)
}

pub(crate) fn is_bidi_control(symbol: char) -> bool {
    CodePointSetData::new::<BidiControl>().contains(symbol)
}

pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    ComposingNormalizer::new_nfc().normalize(text)
}

/// The one symbol that stands for all cases of this one.
pub(crate) fn fold(symbol: char) -> char {
    if symbol.is_ascii() {
        symbol.to_ascii_lowercase()
    } else {
        CaseMapper::new().simple_fold(symbol)
    }
}

/// The set, with every other case of its symbols added if case is ignored.
pub(crate) fn cases(set: &CharSet, ignore_case: bool) -> CharSet {
    /// Every symbol that folds to another, with that other. Then the same pairs turned round. Both ascend.
    static FOLDS: LazyLock<[Vec<(char, char)>; 2]> = LazyLock::new(|| {
        let cased = having::<ChangesWhenCasemapped>();
        let folds = cased.symbols().map(|symbol| (symbol, fold(symbol)));
        let folds = Vec::from_iter(folds.filter(|(symbol, folded)| symbol != folded));
        let mut unfolds = Vec::from_iter(folds.iter().map(|&(symbol, folded)| (folded, symbol)));
        unfolds.sort_unstable();
        [folds, unfolds]
    });
    if !ignore_case {
        return set.clone();
    }
    FOLDS.iter().fold(set.clone(), |set, pairs| {
        let from_range = |&(first, last): &(char, char)| {
            let onwards = &pairs[pairs.partition_point(|pair| pair.0 < first)..];
            onwards.iter().take_while(move |pair| pair.0 <= last)
        };
        set.union(
            &set.ranges()
                .iter()
                .flat_map(from_range)
                .map(|pair| pair.1)
                .collect(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_is_simple_and_complete() {
        let cases = |symbol| {
            cases(&CharSet::single(symbol), true)
                .symbols()
                .collect::<String>()
        };
        assert_eq!(
            [cases('k'), cases('ς'), cases('s'), cases('i')],
            ["Kk\u{212A}", "Σςσ", "Ssſ", "Ii"]
        );
        for symbol in ('\0'..=char::MAX).filter(|&symbol| fold(symbol) != symbol) {
            assert!(cases(fold(symbol)).contains(symbol), "{symbol:?}");
        }
    }
}
