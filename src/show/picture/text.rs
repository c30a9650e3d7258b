//! Text in a monospaced font of 14 pixels, measured and broken into lines.

use super::geometry::{Point, Rect, point};

pub(super) const COLUMN_WIDTH: f64 = 8.5;
pub(super) const LINE_HEIGHT: f64 = 17.0;
/// No shorter text is broken.
const LONG_LINE: f64 = 32.0 * COLUMN_WIDTH;

/// How many columns a symbol takes, as a format sets it.
pub(super) type Font = fn(char) -> usize;

#[derive(Clone, Debug, Default)]
pub(super) struct Text {
    pub lines: Vec<String>,
    pub frame: Rect,
}

impl Text {
    /// A name or a label, centred on the origin. A very long one becomes about square.
    pub fn new(lines: &[String], font: Font) -> Self {
        let area = lines.iter().map(|line| width(line, font)).sum::<f64>() * LINE_HEIGHT;
        Self::within(LONG_LINE.max(2.0 * area.sqrt()), lines, font)
    }

    pub fn within(limit: f64, lines: &[String], font: Font) -> Self {
        let lines = Vec::from_iter(lines.iter().flat_map(|line| broken(line, limit, font)));
        let widest = lines
            .iter()
            .map(|line| width(line, font))
            .fold(0.0, f64::max);
        let half = point(widest, lines.len() as f64 * LINE_HEIGHT) * 0.5;
        Self {
            lines,
            frame: Rect {
                half,
                ..Rect::default()
            },
        }
    }

    pub fn at(mut self, centre: Point) -> Self {
        self.frame.centre = centre;
        self
    }
}

fn width(text: &str, font: Font) -> f64 {
    text.chars().map(font).sum::<usize>() as f64 * COLUMN_WIDTH
}

/// After a comma where there is one, and otherwise anywhere.
fn broken(mut rest: &str, limit: f64, font: Font) -> Vec<String> {
    let mut lines = Vec::new();
    while !rest.is_empty() {
        let mut columns = 0;
        let overflow = rest.char_indices().find(|&(at, symbol)| {
            columns += font(symbol);
            at > 0 && columns as f64 * COLUMN_WIDTH > limit
        });
        let end = overflow.map_or(rest.len(), |(at, _)| {
            rest[..at].rfind(',').map_or(at, |comma| comma + 1)
        });
        lines.push(rest[..end].into());
        rest = &rest[end..];
    }
    lines
}
