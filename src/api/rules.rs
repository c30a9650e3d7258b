//! Expressions and options, read into a language with all that it takes to compile it.

use std::sync::Arc;

use super::Options;
use super::error::{Error, past_limit};
use crate::kernels::Isa;
use crate::limits::Size;
use crate::pattern::{Extent, Language, Operand};
use crate::syntax::{Ast, Dialect, ErrorKind, ExpressionList, Origin};
use crate::system::on_deep_stack;
use crate::tuning::Tuning;

/// Expressions with so few operators are too shallow to need their own stack, which takes a thread.
const SHALLOW_OPERATORS: usize = 16;
/// A tree of this depth may be analysed at any time, on whichever stack the caller has.
const SHALLOW_DEPTH: usize = 32;

#[derive(Clone)]
pub(super) struct Rules {
    pub language: Language,
    pub memory: Size,
    pub isa: Isa,
    pub tuning: Tuning,
    /// Whether a tree is deeper than `SHALLOW_DEPTH`.
    pub is_deep: bool,
}

impl Rules {
    /// Reads the union of `expressions`, and has it compiled on a stack that is deep enough for both.
    pub fn compile<T: Send>(
        expressions: &[&str],
        options: &Options,
        compile: impl FnOnce(Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let conditions = options.and.iter().chain(&options.not).map(String::as_str);
        let texts = expressions.iter().copied().chain(conditions);
        // A group takes the parser several frames.
        let weight =
            |byte: u8| usize::from(b"(|*+?{\n".contains(&byte)) + usize::from(byte == b'(');
        let operators: usize = texts.flat_map(str::bytes).map(weight).sum();
        let work = || compile(Self::read(expressions, options)?);
        match operators + expressions.len() <= SHALLOW_OPERATORS + 1 {
            true => work(),
            false => on_deep_stack(work),
        }
    }

    fn read(expressions: &[&str], options: &Options) -> Result<Self, Error> {
        let (memory, count) = (Size(options.size_limit), expressions.len());
        let is_alone = count + options.and.len() + options.not.len() == 1;
        let operand = |expressions: &[&str]| {
            let mut list = ExpressionList::new(Dialect {
                syntax: options.syntax,
                ignore_case: options.ignore_case,
                ..Dialect::default()
            });
            for &expression in expressions {
                for text in expression.split('\n') {
                    push(&mut list, text, is_alone && text == expression, memory)?;
                }
            }
            Ok(Arc::new(Operand::from(list)))
        };
        let each = |texts: &[String]| -> Result<Vec<_>, Error> {
            texts.iter().map(|text| operand(&[text])).collect()
        };
        let language = Language {
            main: operand(expressions)?,
            required: each(&options.and)?,
            excluded: each(&options.not)?,
            extent: match options.search {
                true => Extent::Anywhere,
                false => Extent::WholeLine,
            },
            ..Language::default()
        };
        Ok(Self::of(language, memory))
    }

    pub fn of(language: Language, memory: Size) -> Self {
        let is_deep = |tree: &Ast| tree.is_deeper_than(SHALLOW_DEPTH);
        let is_deep = (language.operands()).any(|it| it.expressions.has_tree(is_deep));
        let mut tuning = Tuning::default();
        tuning.max_factored_depth = SHALLOW_DEPTH;
        tuning.max_cache_bytes = tuning.max_cache_bytes.min(memory.0);
        tuning.max_packed_bytes = tuning.max_packed_bytes.min(memory.0);
        if is_deep {
            // What is put off until the input asks for it would walk the trees on the caller's stack.
            (tuning.max_analysed_size, tuning.min_separate_rules) = (0, usize::MAX);
        }
        Self {
            language,
            memory,
            isa: Isa::best(),
            tuning,
            is_deep,
        }
    }
}

fn push(list: &mut ExpressionList, text: &str, is_alone: bool, memory: Size) -> Result<(), Error> {
    let Err(error) = list.push(text, &Origin::default(), memory) else {
        return Ok(());
    };
    Err(match error.kind {
        ErrorKind::Limit(limit) => past_limit(limit),
        kind => Error::Syntax {
            column: error.span.column(text.as_bytes()),
            message: match is_alone {
                true => kind.to_string(),
                false => format!("{kind}, in the expression '{text}'"),
            },
        },
    })
}
