//! The names of `\p{…}`. They are matched loosely, as UAX #44 says: case, spaces, `_` and `-` do not count,
//! and nor does a first `Is`.

use icu_properties::props::{self, BinaryProperty, GeneralCategoryGroup as Group, Script};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, PropertyParser};

use super::CharSet;
use super::unicode::{category, from_code_points, having, posix};

/// Why a name stands for no symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    Name,
    /// Such as `Jpan`, which is a code for three others together.
    EmptyScript,
}

/// A value alone, such as `Greek`, `Lu` or `Emoji`, or with its property, as in `scx=Greek`.
pub(crate) fn symbols(typed: &str) -> Result<CharSet, Unknown> {
    let loose = loose(typed.as_bytes());
    let Some((key, value)) = loose.split_once(['=', ':']) else {
        let without_is = loose.strip_prefix("is").unwrap_or(&loose);
        return (general_category(without_is).or_else(|_| binary(without_is)))
            .or_else(|_| script(without_is, false));
    };
    if let Some(key) = key.strip_suffix('!') {
        return Ok(of_value(key, value)?.complement());
    }
    of_value(key, value)
}

fn of_value(key: &str, value: &str) -> Result<CharSet, Unknown> {
    match (key, value) {
        ("gc" | "generalcategory", _) => general_category(value),
        ("sc" | "script", _) => script(value, false),
        ("scx" | "scriptextensions", _) => script(value, true),
        (_, "y" | "yes" | "t" | "true") => binary(key),
        (_, "n" | "no" | "f" | "false") => Ok(binary(key)?.complement()),
        _ => Err(Unknown::Name),
    }
}

fn loose(name: &[u8]) -> String {
    let counts = |byte: &&u8| !byte.is_ascii_whitespace() && !b"_-\x0B".contains(byte);
    name.iter()
        .filter(counts)
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

fn general_category(name: &str) -> Result<CharSet, Unknown> {
    let name = if name == "l&" { "lc" } else { name };
    let group = PropertyParser::<Group>::new().get_loose(name);
    group.map(category).ok_or(Unknown::Name)
}

/// With its extensions, a script also has the symbols that it shares with others.
fn script(name: &str, with_extensions: bool) -> Result<CharSet, Unknown> {
    let script = PropertyParser::<Script>::new()
        .get_loose(name)
        .ok_or(Unknown::Name)?;
    let set = match with_extensions {
        true => from_code_points(ScriptWithExtensions::new().get_script_extensions_ranges(script)),
        false => from_code_points(CodePointMapData::<Script>::new().iter_ranges_for_value(script)),
    };
    Some(set)
        .filter(|set| !set.is_empty())
        .ok_or(Unknown::EmptyScript)
}

fn binary(name: &str) -> Result<CharSet, Unknown> {
    macro_rules! first_named {
        ($($property:ident)*) => { None$(.or_else(|| if_named::<props::$property>(name)))* };
    }
    let set = match name {
        "any" => Some(CharSet::all()),
        "assigned" => Some(category(Group::Unassigned).complement()),
        // Those that JavaScript has.
        _ => first_named! {
            Alphabetic AsciiHexDigit BidiControl BidiMirrored CaseIgnorable Cased ChangesWhenCasefolded
            ChangesWhenCasemapped ChangesWhenLowercased ChangesWhenNfkcCasefolded ChangesWhenTitlecased
            ChangesWhenUppercased Dash DefaultIgnorableCodePoint Deprecated Diacritic Emoji EmojiComponent
            EmojiModifier EmojiModifierBase EmojiPresentation ExtendedPictographic Extender GraphemeBase
            GraphemeExtend HexDigit IdContinue IdStart Ideographic IdsBinaryOperator IdsTrinaryOperator
            JoinControl LogicalOrderException Lowercase Math NoncharacterCodePoint PatternSyntax
            PatternWhiteSpace QuotationMark Radical RegionalIndicator SentenceTerminal SoftDotted
            TerminalPunctuation UnifiedIdeograph Uppercase VariationSelector WhiteSpace XidContinue XidStart
        },
    };
    set.or_else(|| posix(name)).ok_or(Unknown::Name)
}

fn if_named<P: BinaryProperty>(name: &str) -> Option<CharSet> {
    [P::NAME, P::SHORT_NAME]
        .into_iter()
        .any(|own| loose(own) == name)
        .then(having::<P>)
}
