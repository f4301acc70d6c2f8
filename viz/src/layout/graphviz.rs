//! Asking Graphviz for coordinates. It sees sizes and numbers, and none of the user's text.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use serde::Deserialize;

use super::{Network, Sketch};
use crate::geometry::{Point, point};
use crate::output::dot::{Dot, attribute, attributes};
use crate::picture::Error;
use crate::scene::Curve;

/// Graphviz takes sizes in inches, and answers in points, which we read as pixels.
const INCH: f64 = 72.0;

#[derive(Deserialize)]
struct Answer {
    objects: Vec<Placed>,
    #[serde(default)]
    edges: Vec<Placed>,
}

#[derive(Deserialize)]
struct Placed {
    id: String,
    #[serde(default)]
    pos: String,
}

pub(super) fn sketch(network: &Network) -> Result<Sketch, Error> {
    let graph = "rankdir=LR splines=polyline nslimit=2";
    let mut dot = Dot::new(graph, "shape=record fixedsize=true fontsize=1 margin=0", "dir=none");
    for (index, block) in network.blocks.iter().enumerate() {
        let side = |letter: char, count: usize| {
            (0..count.max(1)).map(|port| format!("<{letter}{port}>")).collect::<Vec<_>>().join("|")
        };
        let Point { x: width, y: height } = block.size * (1.0 / INCH);
        let mut look = attributes(&format!("id={index} width={width} height={height}"));
        let ports = format!("{{{{{}}}|{{{}}}}}", side('i', block.inputs), side('o', block.outputs));
        look.push(attribute("label", ports));
        dot.add(index, look);
    }
    for (index, link) in network.links.iter().enumerate() {
        let ((from, output), (to, input)) = (link.from, link.to);
        let tail = (network.blocks[from].outputs > 0).then(|| format!("o{output}:e"));
        let head = (network.blocks[to].inputs > 0).then(|| format!("i{input}:w"));
        let look = attributes(&format!("id={index} weight={}", link.weight));
        dot.edge([(from, tail), (to, head)], look);
    }
    let answer = run(dot, "-Kdot")?;
    let splines = read(&answer.edges, network.links.len())?;
    let passes = splines.into_iter().map(|spline| match spline.is_empty() {
        true => spline,
        false => Curve(spline).samples(12).collect(),
    });
    Ok(Sketch { centres: centres(&answer, network)?, passes: passes.collect() })
}

pub(super) fn springs(network: &Network) -> Result<Vec<Point>, Error> {
    let mut dot = Dot::new("pack=24 epsilon=0.00001 maxiter=2000", "shape=point", "dir=none");
    for index in 0..network.blocks.len() {
        dot.add(index, vec![attribute("id", index)]);
    }
    for (index, link) in network.links.iter().enumerate() {
        dot.edge([(link.from.0, None), (link.to.0, None)], vec![attribute("id", index)]);
    }
    centres(&run(dot, "-Kneato")?, network)
}

fn run(dot: Dot, layout: &str) -> Result<Answer, Error> {
    let mut command = Command::new("dot");
    command.args([layout, "-Tjson0"]).stdin(Stdio::piped());
    let output =
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().and_then(|mut run| {
            // It answers only after the whole graph. If it stops reading, its own message says why.
            _ = run.stdin.take().map(|mut pipe| pipe.write_all(dot.print().as_bytes()));
            run.wait_with_output()
        });
    Err(Error::Graphviz(match output {
        Ok(output) if output.status.success() => {
            return serde_json::from_slice(&output.stdout).map_err(|_| unreadable());
        }
        Ok(output) => String::from_utf8_lossy(&output.stderr).trim().to_owned(),
        Err(error) if error.kind() == ErrorKind::NotFound => "`dot` is not installed".to_owned(),
        Err(error) => error.to_string(),
    }))
}

fn centres(answer: &Answer, network: &Network) -> Result<Vec<Point>, Error> {
    let places = read(&answer.objects, network.blocks.len())?;
    places.iter().map(|place| place.first().copied().ok_or_else(unreadable)).collect()
}

/// The points of each of `count` things, in our order.
fn read(things: &[Placed], count: usize) -> Result<Vec<Vec<Point>>, Error> {
    let parse = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some(point(x.parse().ok()?, -y.parse::<f64>().ok()?))
    };
    let mut points = vec![Vec::new(); count];
    for thing in things {
        let slot = thing.id.parse().ok().and_then(|id: usize| points.get_mut(id));
        *slot.ok_or_else(unreadable)? = thing.pos.split_whitespace().filter_map(parse).collect();
    }
    Ok(points)
}

fn unreadable() -> Error {
    Error::Graphviz("its answer is incomplete".to_owned())
}
