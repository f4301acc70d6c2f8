//! The options of pictures, which `draw`, `explore -o` and `labels -o` share.

use ambigraph::Drawing;
use clap::builder::RangedU64ValueParser;

use super::output;

/// The options of every command that draws.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Pictures")]
pub(super) struct PictureArgs {
    /// What lays graphs out [default: auto]
    #[arg(long, value_enum)]
    layout: Option<Layout>,

    /// The most items in a picture: nodes and edges, boxes and prefixes, or states and transitions [default: 300]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Drawing::MAX_LIMIT as u64))]
    limit: Option<usize>,
}

choices!(Layout for ambigraph::Layout {
    /// Graphviz if it is installed, and the built-in layout if not
    Auto,
    /// Fails if Graphviz is not installed
    Graphviz,
    /// The same on every machine
    BuiltIn,
});

impl PictureArgs {
    pub(super) fn drawing(&self) -> Drawing {
        let drawing = Drawing::default().layout(self.layout.unwrap_or(Layout::Auto).into());
        self.limit.map_or(drawing, |limit| drawing.limit(limit))
    }

    /// Warns of these options if they were given, and no picture is drawn.
    pub(super) fn warn_unless(&self, is_drawn: bool) {
        let given = [("--layout", self.layout.is_some()), ("--limit", self.limit.is_some())];
        if !is_drawn {
            output::no_effect(&given, "unless `-o` names a picture or a page");
        }
    }

    /// Warns of `--layout` if it was given, for a picture that has only boxes.
    pub(super) fn warn_of_layout(&self) {
        output::no_effect(&[("--layout", self.layout.is_some())], "on nested boxes");
    }
}
