//! Sizing boxes from the inside out, and placing them from the outside in.

use super::{Boxes, Frame, Item};
use crate::geometry::{Point, Rect, flow, point};
use crate::mark::Mark;
use crate::picture::{Error, Options, Picture};
use crate::scene::{Scene, Shape, layer};
use crate::style::{CODE, Colour, Dash, FAINT, Face, Font, GREY, INK, PAPER, Pen, SHADE};

const GAP: Point = point(8.0, 8.0);
const PADDING: f64 = 9.0;

/// Boxes alternate between two fills, by depth.
const TINT: Colour = Colour(0xfdf6e3);

/// How far the copy behind a replication peeps out.
const PEEP: Point = point(4.0, 4.0);

impl Boxes {
    /// The picture. `title` is its description for those who cannot see it.
    pub fn picture(&self, title: &str, options: &Options) -> Result<Picture, Error> {
        Ok(Picture::new(title, self.scene(options)?))
    }

    pub(crate) fn admit(&self, options: &Options) -> Result<(), Error> {
        options.admit(self.size, "boxes and prefixes")
    }

    pub(crate) fn scene(&self, options: &Options) -> Result<Scene, Error> {
        self.admit(options)?;
        if self.items.is_empty() {
            return Ok(Scene::paragraph("0", CODE, 40));
        }
        let mut sizes = vec![Point::default(); self.items.len()];
        // Each item's corner, at first within its parent's contents.
        let mut corners = sizes.clone();
        // Where each item's contents start, from its corner.
        let mut insets = sizes.clone();
        let mut arrange = |parent: Option<usize>, sizes: &[Point]| {
            let children: Vec<Point> = self.children(parent).map(|child| sizes[child]).collect();
            let area: f64 = children.iter().map(|size| (size.x + GAP.x) * (size.y + GAP.y)).sum();
            let least = if parent.is_some() { 260.0 } else { 420.0 };
            let (places, size) = flow(&children, (area * 2.6).sqrt().max(least), GAP);
            self.children(parent).zip(places).for_each(|(child, place)| corners[child] = place);
            size
        };
        for (index, item) in self.items.iter().enumerate().rev() {
            let (label, contents) = (item.text().size(), arrange(Some(index), &sizes));
            let width = label.x.max(contents.x).max(14.0) + 2.0 * PADDING;
            insets[index] = point((width - contents.x) / 2.0, label.y + 9.0);
            sizes[index] = match item.frame {
                Frame::Text => label + point(12.0, 7.0),
                _ => point(width, insets[index].y + contents.y.max(4.0) + PADDING),
            };
            if item.frame == Frame::Copies {
                sizes[index] = sizes[index] + PEEP;
            }
        }
        arrange(None, &sizes);

        let mut scene = Scene::default();
        // How many frames are around each item, and how many of those are boxes.
        let mut depths = vec![(0, 0); self.items.len()];
        for (index, item) in self.items.iter().enumerate() {
            let (frames, boxes) = depths[index];
            for child in self.children(Some(index)) {
                corners[child] = corners[child] + corners[index] + insets[index];
                depths[child] = (frames + 1, boxes + u32::from(item.frame == Frame::Box));
            }
            item.draw(&mut scene, Rect::at(corners[index], sizes[index]), depths[index]);
        }
        Ok(scene)
    }
}

impl Item {
    fn text(&self) -> Scene {
        let font = match self.frame {
            Frame::Box | Frame::Copies => Font { face: Face::Bold, size: 13.0, colour: INK },
            Frame::Scope => CODE.coloured(GREY),
            Frame::Text | Frame::Guard => CODE,
        };
        Scene::paragraph(&self.label, font, 36)
    }

    fn draw(&self, scene: &mut Scene, mut rect: Rect, (frames, boxes): (u32, u32)) {
        let layer = layer::BODY + 2 * frames;
        let (pen, radius) = match self.frame {
            Frame::Box => {
                (Pen::line(INK, 1.4).filled(if boxes % 2 == 0 { TINT } else { PAPER }), 10.0)
            }
            Frame::Text | Frame::Guard => (Pen::line(FAINT, 0.7).filled(SHADE), 3.0),
            Frame::Copies => (Pen::line(GREY, 1.0).filled(PAPER), 3.0),
            Frame::Scope => (Pen::line(GREY, 1.0).dashed(Dash::Dotted), 12.0),
        };
        let pen = if self.moved { Mark::MOVED.body(pen) } else { pen };
        if self.frame == Frame::Copies {
            rect.max = rect.max - PEEP;
            scene.draw(layer, Shape::Rect(Rect::at(rect.min + PEEP, rect.size()), radius), pen);
        }
        scene.draw(layer + 1, Shape::Rect(rect, radius), pen);
        let inset = if self.frame == Frame::Text { point(6.0, 3.5) } else { point(PADDING, 4.0) };
        scene.place(self.text(), rect.min + inset);
    }
}
