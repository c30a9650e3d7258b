//! Reading XML that nobody has checked.

use roxmltree::{Document, Node};

use super::load_error::LoadError;
use super::loader::Loader;

/// The parser recurses. JFLAP needs seven levels.
const MAX_DEPTH: usize = 64;

pub(super) type Element<'a> = Node<'a, 'a>;

/// `source` is the loader's, from its first tag on.
pub(super) fn parse<'a>(source: &'a str, loader: &Loader) -> Result<Document<'a>, LoadError> {
    if let Some(place) = too_deep(source) {
        return Err(loader.error(
            place,
            format!("elements are nested more than {MAX_DEPTH} deep"),
        ));
    }
    Document::parse(source).map_err(|error| {
        let message = error.to_string();
        let cause = format!(
            "not XML: {}",
            message
                .rsplit_once(" at ")
                .map_or(&*message, |(cause, _)| cause)
        );
        let line = loader.error(source, "").line + error.pos().row as usize - 1;
        LoadError {
            line,
            cause: cause.into(),
        }
    })
}

pub(super) fn children<'a>(
    element: Element<'a>,
    name: &'a str,
) -> impl Iterator<Item = Element<'a>> {
    element
        .children()
        .filter(move |child| child.has_tag_name(name))
}

pub(super) fn child<'a>(element: Element<'a>, name: &'a str) -> Option<Element<'a>> {
    children(element, name).next()
}

pub(super) fn text_of<'a>(element: Element<'a>, child_name: &'a str) -> Option<&'a str> {
    child(element, child_name)?.text()
}

/// The first tag past `MAX_DEPTH`, if the text is XML that far.
fn too_deep(mut rest: &str) -> Option<&str> {
    let mut depth = 0_usize;
    loop {
        rest = &rest[rest.find('<')?..];
        let asides = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((opening, closing)) = asides
            .into_iter()
            .find(|(opening, _)| rest.starts_with(opening))
        {
            rest = rest[opening.len()..].split_once(closing)?.1;
            continue;
        }
        let mut quote = None;
        let end = rest.find(|symbol| {
            quote = match quote {
                None => Some(symbol).filter(|symbol| "\"'".contains(*symbol)),
                Some(_) => quote.filter(|&opening| opening != symbol),
            };
            quote.is_none() && symbol == '>'
        })?;
        depth = if rest.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!rest[..end].ends_with('/'))
        };
        if depth > MAX_DEPTH {
            return Some(rest);
        }
        rest = &rest[end..];
    }
}
