//! What is said of each trap: what the form means here, and what to write instead.

use crate::syntax::{Dialect, Sign, Syntax, Trap};

/// `typed` is the form as it was written.
pub(super) fn warning(trap: Trap, typed: &str, dialect: Dialect) -> String {
    match trap {
        Trap::GlobStar if dialect.syntax.is_extended() => {
            "this '*' repeats nothing; for any text write '.*'".into()
        }
        Trap::GlobStar => {
            "this '*' repeats nothing; for any text write '.*' in --syntax extended".into()
        }
        Trap::StackedPlus => {
            "this '+' repeats the repeat before it; to make that possessive pass -P, or else put it in parentheses".into()
        }
        Trap::SpacedCount => format!(
            "with a space in it '{typed}' is only symbols; for a count write '{}', and for the symbols '\\{typed}'",
            typed.replace([' ', '\t'], "")
        ),
        Trap::NamedBoundary if !typed.contains("start") && !typed.contains("end") => format!(
            "this is '\\b' and then the symbols '{}'; the only boundary here is that of a word, so write just '\\b'",
            &typed[2..]
        ),
        Trap::NamedBoundary => format!(
            "this is '\\b' and then the symbols '{}'; for the start of a word write {}",
            &typed[2..],
            match dialect.syntax {
                Syntax::Perl => r"'\b(?=\w)', and for its end '\b(?<=\w)'",
                _ => r"'\<', and for its end '\>'",
            }
        ),
        Trap::SetOperator => format!(
            "'{typed}' is only symbols here, and brackets do not nest; for what is in {}",
            match typed {
                "&&" => "both A and B write '(?=[A])[B]'",
                "--" => "A and not in B write '(?![B])[A]'",
                _ => "just one of A and B write '(?![B])[A]|(?![A])[B]'",
            }
        ),
        Trap::StrayBackslash => format!(
            "in a basic expression '{typed}' is just '{}'; for such escapes pass -E or -P",
            &typed[1..]
        ),
        Trap::Terminator if dialect.lines_hold_lf => {
            "no line can match this rule, since under -z a NUL ends a line; for that end write '$'".into()
        }
        Trap::Terminator => format!(
            "no line can match this rule, since '{typed}' ends a line; for that end write '$', and to match across it pass -z or --record-start"
        ),
        Trap::Contradiction => match typed {
            "$" => r"no line can match this rule, since this '$' is the end of the line; for the symbol write '\$'".into(),
            "^" => r"no line can match this rule, since this '^' is the start of the line; for the symbol write '\^'".into(),
            r"\<" | r"\>" => format!(
                "no line can match this rule, since '{typed}' is the edge of a word, and none can be here; for the symbol write '{}'",
                &typed[1..]
            ),
            _ => format!("no line can match this rule, since '{typed}' cannot hold here; move or remove it"),
        },
        Trap::Sign => format!(
            "'{typed}' is a symbol here; for {} pass --alphabet with the symbols, as in --alphabet 01, and for the symbol write '\\{typed}'",
            typed.parse().ok().and_then(Sign::of).map_or("notation", Sign::meaning)
        ),
        Trap::CutPower => format!(
            "this power is just '{typed}', since the next digit is a symbol; put the whole count in braces, as in '^{{10}}'"
        ),
        Trap::EmptyRule => "an empty line matches every line; remove it, or pass --comments".into(),
        Trap::SplitSpaced => {
            "a newline starts another alternative, even under (?x); write the expression on one line".into()
        }
    }
}
