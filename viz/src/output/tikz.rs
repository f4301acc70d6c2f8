//! TikZ that needs no library, and no package but `tikz`.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::Short;
use crate::geometry::Point;
use crate::picture::{Error, Picture};
use crate::scene::{Shape, Text};
use crate::style::{Colour, Face, Pen};

/// Points to a pixel.
const SCALE: f64 = 0.75;

/// TeX's arithmetic ends at 16,384.
const LONGEST: f64 = 16_000.0;

/// XeTeX and LuaTeX set any character. pdfTeX shows the code point of one that it has no glyph for,
/// in two rows, to fit the room that the character has.
const ANY_CHARACTER: &str = r"\def\anychar#1#2#3{\ifdefined\Umathcode#3\else
  \resizebox{0.55em}{0.7em}{\shortstack{#1\\#2}}\fi}
";

pub(crate) fn picture(picture: &Picture) -> Result<String, Error> {
    if picture.size.x.max(picture.size.y) > LONGEST {
        return Err(Error::TooLargeForTex);
    }
    let scene = &picture.scene;
    let mut tikz = format!(
        "\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, line join=round, inner sep=0pt]\n"
    );
    let pens = scene.strokes.iter().flat_map(|stroke| [Some(stroke.pen.colour), stroke.pen.fill]);
    let colours: BTreeSet<Colour> =
        pens.flatten().chain(scene.texts.iter().map(|text| text.font.colour)).collect();
    for Colour(rgb) in colours {
        tikz += &format!("\\definecolor{{c{rgb:06x}}}{{HTML}}{{{rgb:06X}}}\n");
    }
    let nodes: String = scene.texts.iter().map(node).collect();
    if nodes.contains("\\anychar") {
        tikz += ANY_CHARACTER;
    }
    tikz += &format!("\\useasboundingbox (0,0) rectangle {};\n", pair(picture.size));
    tikz.extend(scene.strokes.iter().map(|stroke| path(&stroke.shape, stroke.pen)));
    Ok(tikz + &nodes + "\\end{tikzpicture}%\n")
}

pub(crate) fn document(drawing: &Picture) -> Result<String, Error> {
    let Point { x: width, y: height } = drawing.size * SCALE;
    Ok(format!(
        "\\documentclass{{article}}\n\
         \\usepackage[paperwidth={width}pt, paperheight={height}pt, margin=0pt]{{geometry}}\n\
         \\usepackage{{tikz}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n\\noindent\n{}\
         \\end{{document}}\n",
        picture(drawing)?
    ))
}

fn pair(at: Point) -> String {
    format!("({},{})", Short(at.x), Short(at.y))
}

fn length(pixels: f64) -> String {
    format!("{}pt", Short(pixels * SCALE))
}

fn path(shape: &Shape, pen: Pen) -> String {
    let mut options = Vec::new();
    if pen.width > 0.0 {
        options.push(format!("draw=c{:06x}, line width={}", pen.colour.0, length(pen.width)));
    }
    options.extend(pen.fill.map(|fill| format!("fill=c{:06x}", fill.0)));
    if let Some((on, off)) = pen.dash.pattern() {
        options.push(format!("dash pattern=on {} off {}", length(on), length(off)));
    }
    let outline = match shape {
        Shape::Rect(rect, radius) => {
            options.push(format!("rounded corners={}", length(*radius)));
            format!("{} rectangle {}", pair(rect.min), pair(rect.max))
        }
        Shape::Circle(centre, radius) => format!("{} circle ({})", pair(*centre), length(*radius)),
        Shape::Polygon(corners) => {
            corners.iter().map(|&at| pair(at) + " -- ").collect::<String>() + "cycle"
        }
        Shape::Curve(curve) => {
            curve.pieces().fold(pair(curve.start()), |path, [a, b, c, d]| match a == b && c == d {
                true => format!("{path} -- {}", pair(d)),
                false => format!("{path} .. controls {} and {} .. {}", pair(b), pair(c), pair(d)),
            })
        }
    };
    format!("\\path[{}] {outline};\n", options.join(", "))
}

fn node(text: &Text) -> String {
    let face = match text.font.face {
        Face::Code | Face::Bold => "\\ttfamily",
        Face::Math => "\\rmfamily\\itshape",
        Face::Prose => "\\sffamily",
    };
    // The sizes that Computer Modern comes in.
    let wanted = text.font.size * SCALE * 1.05;
    let size =
        [14.4, 12.0, 10.0, 9.0, 8.0, 7.0, 6.0].into_iter().find(|&size| size <= wanted + 0.3);
    format!(
        "\\node[anchor={}, text=c{:06x}, font=\\fontsize{{{size}}}{{{size}}}{face}] at {} {{{}}};\n",
        if text.centred { "base" } else { "base west" },
        text.font.colour.0,
        pair(text.anchor()),
        text.text.chars().map(escape).collect::<String>(),
        size = size.unwrap_or(5.0),
    )
}

/// One character of text, whatever it means to TeX.
fn escape(c: char) -> String {
    if "\\{}$&#^_%~\"".contains(c) {
        return format!("\\symbol{{{}}}", u32::from(c));
    }
    if "-<>,'`".contains(c) {
        // Braces keep these out of ligatures.
        return format!("{{{c}}}");
    }
    if c.is_ascii_graphic() || c == ' ' {
        return c.to_string();
    }
    if c.is_control() {
        return " ".to_owned();
    }
    if c == '⁺' {
        return "$^+$".to_owned();
    }
    let code = u32::from(c);
    latex_letter(c)
        .unwrap_or_else(|| format!("\\anychar{{{:02X}}}{{{:02X}}}{{{c}}}", code >> 8, code & 0xff))
}

/// A Greek or accented Latin letter, in commands that every LaTeX has a glyph for.
pub fn latex_letter(c: char) -> Option<String> {
    const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa \
        λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega \
        ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega →rightarrow";
    const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO";
    const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{308}\" \
        \u{30a}r \u{30c}v \u{327}c";
    let command = |table: &'static str, c| table.split(' ').find_map(|entry| entry.strip_prefix(c));
    if let Some(name) = command(GREEK, c) {
        return Some(format!("$\\{name}$"));
    }
    if let Some(name) = command(LETTERS, c) {
        return Some(format!("{{\\{name}}}"));
    }
    let [base, accent] = c.nfd().collect::<Vec<char>>()[..] else { return None };
    let name = command(ACCENTS, accent).filter(|_| base.is_ascii_alphabetic())?;
    Some(format!("\\{name}{{{base}}}"))
}
