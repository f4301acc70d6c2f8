//! SVG, with presentation attributes alone, which every editor and converter reads.

use super::Short;
use crate::geometry::Point;
use crate::picture::Picture;
use crate::scene::{Shape, Text};
use crate::style::{Face, Pen};

/// Text as XML or HTML character data, or as the value of a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            c if c.is_whitespace() => escaped.push(' '),
            // XML has no way to write these.
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push('\u{fffd}'),
            c => escaped.push(c),
        }
    }
    escaped
}

impl Picture {
    /// An SVG document.
    pub fn svg(&self) -> String {
        let Point { x: width, y: height } = self.size;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n",
            escape(&self.title)
        );
        for group in self.scene.strokes.chunk_by(|a, b| a.pen == b.pen) {
            svg += &format!("<g {}>\n", paint(group[0].pen));
            svg.extend(group.iter().map(|stroke| element(&stroke.shape)));
            svg += "</g>\n";
        }
        for group in self.scene.texts.chunk_by(|a, b| (a.font, a.centred) == (b.font, b.centred)) {
            svg += &format!("<g {}>\n", lettering(&group[0]));
            for text in group {
                let (at, text) = (text.anchor(), escape(&text.text));
                svg +=
                    &format!("<text x=\"{}\" y=\"{}\">{text}</text>\n", Short(at.x), Short(at.y));
            }
            svg += "</g>\n";
        }
        svg + "</svg>\n"
    }
}

fn paint(pen: Pen) -> String {
    let fill = pen.fill.map_or("none".to_owned(), |fill| format!("#{:06x}", fill.0));
    let mut paint = format!("fill=\"{fill}\"");
    if pen.width > 0.0 {
        paint += &format!(" stroke=\"#{:06x}\" stroke-width=\"{}\"", pen.colour.0, pen.width);
    }
    if let Some((on, off)) = pen.dash.pattern() {
        paint += &format!(" stroke-dasharray=\"{on} {off}\"");
    }
    paint
}

fn lettering(text: &Text) -> String {
    const MONO: &str = "font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\"";
    let face = match text.font.face {
        Face::Code => MONO,
        Face::Bold => &format!("{MONO} font-weight=\"bold\""),
        Face::Math => "font-family=\"Times New Roman,Times,serif\" font-style=\"italic\"",
        Face::Prose => "font-family=\"Helvetica,Arial,sans-serif\"",
    };
    let anchor = if text.centred { " text-anchor=\"middle\"" } else { "" };
    format!("{face} font-size=\"{}\" fill=\"#{:06x}\"{anchor}", text.font.size, text.font.colour.0)
}

fn element(shape: &Shape) -> String {
    let pair = |at: Point| format!("{} {}", Short(at.x), Short(at.y));
    match shape {
        Shape::Rect(rect, radius) => {
            let [x, y, w, h, r] =
                [rect.min.x, rect.min.y, rect.size().x, rect.size().y, *radius].map(Short);
            format!("<rect x=\"{x}\" y=\"{y}\" width=\"{w}\" height=\"{h}\" rx=\"{r}\"/>\n")
        }
        Shape::Circle(centre, radius) => {
            let [x, y, r] = [centre.x, centre.y, *radius].map(Short);
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{r}\"/>\n")
        }
        Shape::Polygon(corners) => {
            let corners: Vec<String> = corners.iter().copied().map(pair).collect();
            format!("<path d=\"M{}Z\"/>\n", corners.join(" "))
        }
        Shape::Curve(curve) => {
            let pieces = curve.pieces().map(|[a, b, c, d]| match a == b && c == d {
                true => format!("L{}", pair(d)),
                false => format!("C{} {} {}", pair(b), pair(c), pair(d)),
            });
            format!("<path d=\"M{}{}\"/>\n", pair(curve.start()), pieces.collect::<String>())
        }
    }
}
