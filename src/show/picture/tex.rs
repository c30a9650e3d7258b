//! Any text as LaTeX that only sets it, in the typewriter font and with the fonts of plain LaTeX.
//! A symbol that these lack is shown as in an expression: `\x{4E2D}`.

use icu_normalizer::DecomposingNormalizerBorrowed;

/// Each with its command in maths. These are narrow enough for one column.
const NARROW: &str = "ε varepsilon ϵ epsilon ∅ emptyset λ lambda · cdot ∘ circ ∗ ast";
const WIDE: &str = "α alpha β beta γ gamma δ delta ζ zeta η eta θ theta ι iota κ kappa μ mu ν nu \
    ξ xi π pi ρ rho ς varsigma σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega \
    Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega \
    ∪ cup ∩ cap ¬ neg × times → rightarrow ⊢ vdash ⊥ bot ⊤ top";
/// Letters, and then combining marks, each with its command in text.
const LETTERS: &str = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O";
const ACCENTS: &str = "\u{300} ` \u{301} ' \u{302} ^ \u{303} ~ \u{304} = \
    \u{306} u \u{308} \" \u{30A} r \u{30C} v \u{327} c";

/// Where the font has its upright quotes.
const APOSTROPHE: u32 = 13;
const BACKTICK: u32 = 18;

pub(super) fn columns(symbol: char) -> usize {
    spelled(symbol).1
}

pub(super) fn escaped(text: &str) -> String {
    text.chars().map(|symbol| spelled(symbol).0).collect()
}

/// The LaTeX for a symbol, and the columns that it takes at most.
fn spelled(symbol: char) -> (String, usize) {
    let slot = |number: u32| format!(r"\symbol{{{number}}}");
    let source = match symbol {
        ' ' => "~".into(),
        '#' | '%' | '&' | '{' | '}' => format!(r"\{symbol}"),
        '$' | '\\' | '^' | '_' | '~' => slot(symbol.into()),
        '\'' => slot(APOSTROPHE),
        '`' => slot(BACKTICK),
        '!'..='~' => symbol.into(),
        _ => return beyond_ascii(symbol),
    };
    (source, 1)
}

fn beyond_ascii(symbol: char) -> (String, usize) {
    if let Some(name) = command(NARROW, symbol) {
        (format!(r"$\{name}$"), 1)
    } else if let Some(name) = command(WIDE, symbol) {
        (format!(r"$\{name}$"), 2)
    } else if let Some(name) = command(LETTERS, symbol) {
        (format!(r"\{name}{{}}"), 1)
    } else if let Some(source) = accented(symbol) {
        (source, 1)
    } else {
        let code = format!(r"\x{{{:X}}}", u32::from(symbol));
        (escaped(&code), code.len())
    }
}

fn accented(symbol: char) -> Option<String> {
    let parts = DecomposingNormalizerBorrowed::new_nfd().normalize_iter([symbol].into_iter());
    let [letter @ ('a'..='z' | 'A'..='Z'), mark] = Vec::from_iter(parts)[..] else {
        return None;
    };
    let dotless = if matches!(letter, 'i' | 'j') {
        r"\"
    } else {
        ""
    };
    Some(format!(
        r"\{}{{{dotless}{letter}}}",
        command(ACCENTS, mark)?
    ))
}

fn command(table: &'static str, symbol: char) -> Option<&'static str> {
    let (_, rest) = table.split_once(symbol)?;
    rest.split(' ').nth(1)
}
