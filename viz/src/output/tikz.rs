//! TikZ that needs no library, and no package but `tikz`.

use std::collections::BTreeSet;

use super::Short;
use crate::geometry::Point;
use crate::latex;
use crate::picture::{Error, Picture};
use crate::scene::{Shape, Text};
use crate::style::{Colour, Face, Pen};

/// Points to a pixel.
const SCALE: f64 = 0.75;

/// TeX's arithmetic ends at 16,384.
const LONGEST: f64 = 16_000.0;

impl Picture {
    /// A `tikzpicture`, to `\input` in a document that loads TikZ.
    pub fn tikz(&self) -> Result<String, Error> {
        if self.size.x.max(self.size.y) > LONGEST {
            return Err(Error::TooLargeForTex);
        }
        let scene = &self.scene;
        let mut tikz = format!(
            "\\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, line join=round, inner sep=0pt]\n"
        );
        let pens =
            scene.strokes.iter().flat_map(|stroke| [Some(stroke.pen.colour), stroke.pen.fill]);
        let colours: BTreeSet<Colour> =
            pens.flatten().chain(scene.texts.iter().map(|text| text.font.colour)).collect();
        for Colour(rgb) in colours {
            tikz += &format!("\\definecolor{{c{rgb:06x}}}{{HTML}}{{{rgb:06X}}}\n");
        }
        if scene.texts.iter().any(|text| !text.text.is_ascii()) {
            tikz += latex::IN_PICTURE;
        }
        tikz += &format!("\\useasboundingbox (0,0) rectangle {};\n", pair(self.size));
        tikz.extend(scene.strokes.iter().map(|stroke| path(&stroke.shape, stroke.pen)));
        tikz.extend(scene.texts.iter().map(node));
        Ok(tikz + "\\end{tikzpicture}%\n")
    }

    /// A whole LaTeX document, whose one page is the size of the picture.
    pub fn latex(&self) -> Result<String, Error> {
        let Point { x: width, y: height } = self.size * SCALE;
        Ok(format!(
            "\\documentclass{{article}}\n\
             \\usepackage[paperwidth={width}pt, paperheight={height}pt, margin=0pt]{{geometry}}\n\
             \\usepackage{{tikz}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n\\noindent\n{}\
             \\end{{document}}\n",
            self.tikz()?
        ))
    }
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
        latex::pieces(&text.text, face == "\\ttfamily").collect::<String>(),
        size = size.unwrap_or(5.0),
    )
}
