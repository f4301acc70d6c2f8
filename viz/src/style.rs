//! Colours, pens and fonts. No meaning rests on colour alone, so that pictures print in grey.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::geometry::{Point, point};

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Colour(pub u32);

pub(crate) const INK: Colour = Colour(0x1f2933);
pub(crate) const GREY: Colour = Colour(0x616e7c);
pub(crate) const FAINT: Colour = Colour(0xa9b3be);
pub(crate) const SHADE: Colour = Colour(0xe9edf2);
pub(crate) const PANEL: Colour = Colour(0xf8f9fb);
pub(crate) const PAPER: Colour = Colour(0xffffff);

/// A strong colour for lines, and a pale one to fill with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hue {
    pub line: Colour,
    pub fill: Colour,
}

pub(crate) const BLUE: Hue = Hue { line: Colour(0x1c64b8), fill: Colour(0xe4effc) };
pub(crate) const RED: Hue = Hue { line: Colour(0xb92d24), fill: Colour(0xf6cbc6) };
pub(crate) const GREEN: Hue = Hue { line: Colour(0x15753a), fill: Colour(0xddf4e3) };
pub(crate) const GOLD: Hue = Hue { line: Colour(0xb98900), fill: Colour(0xffe9a3) };

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
}

impl Dash {
    /// The lengths of a stroke and of the gap after it.
    pub(crate) fn pattern(self) -> Option<(f64, f64)> {
        match self {
            Dash::Solid => None,
            Dash::Dashed => Some((4.0, 3.0)),
            Dash::Dotted => Some((1.5, 2.5)),
        }
    }
}

/// How a shape is outlined and filled. A width of zero leaves the outline out.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Pen {
    pub width: f64,
    pub colour: Colour,
    pub dash: Dash,
    pub fill: Option<Colour>,
}

impl Pen {
    pub(crate) const fn line(colour: Colour, width: f64) -> Pen {
        Pen { width, colour, dash: Dash::Solid, fill: None }
    }

    pub(crate) const fn solid(colour: Colour) -> Pen {
        Pen::line(colour, 0.0).filled(colour)
    }

    pub(crate) const fn filled(self, fill: Colour) -> Pen {
        Pen { fill: Some(fill), ..self }
    }

    pub(crate) const fn dashed(self, dash: Dash) -> Pen {
        Pen { dash, ..self }
    }
}

/// Users' text is always set in `Code`, whose width is known without the font at hand.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Face {
    Code,
    Bold,
    Math,
    Prose,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Font {
    pub face: Face,
    pub size: f64,
    pub colour: Colour,
}

pub(crate) const CODE: Font = Font { face: Face::Code, size: 12.0, colour: INK };
pub(crate) const SMALL: Font = Font { face: Face::Code, size: 10.0, colour: GREY };
pub(crate) const TITLE: Font = Font { face: Face::Math, size: 18.0, colour: INK };
pub(crate) const NOTE: Font = Font { face: Face::Prose, size: 11.0, colour: GREY };

impl Font {
    /// Room enough for one line of text.
    pub(crate) fn measure(self, text: &str) -> Point {
        let advance = match self.face {
            Face::Code | Face::Bold => 0.61,
            Face::Math => 0.62,
            Face::Prose => 0.56,
        };
        point(text.width() as f64 * advance * self.size, self.size * 1.25)
    }

    pub(crate) const fn coloured(self, colour: Colour) -> Font {
        Font { colour, ..self }
    }
}

/// Breaks text into lines of at most `columns`, where it can after a separator.
pub(crate) fn wrap(text: &str, columns: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut rest = text;
    loop {
        let mut used = 0;
        let overflow = rest.char_indices().find(|(_, c)| {
            used += c.width().unwrap_or(1);
            used > columns
        });
        let Some((end, _)) = overflow else { break };
        let after = |separator: &str| {
            rest[..end].rfind(separator).map(|at| at + separator.len()).filter(|&at| at > end / 3)
        };
        let between_names = || rest[..end].rfind(['(', '[', '{', '<', ' ', '.']).map(|at| at + 1);
        let cut = ["| ", "), ", ".", " "].into_iter().find_map(after);
        let cut = cut.or_else(between_names).unwrap_or(end);
        lines.push(rest[..cut].trim_end());
        rest = rest[cut..].trim_start();
    }
    lines.push(rest);
    lines
}
