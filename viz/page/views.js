// A state as nested boxes and as a hypergraph. Text only ever enters the page as text nodes.
/* global layered, springs */
/* exported data, html, boxesView, graphView, graphLegend */

/** @type {Data} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** The most items that one view draws, and the deepest nesting. */
const MOST = { boxes: 3000, depth: 150, layered: 1500, springs: 500 };

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}

/**
 * A drawing, and the element of each box or edge, for marking.
 * @typedef {{root: Element, parts: Element[]}} View
 */

/** @returns {View} */
function tooLarge() {
  return { root: html("p", "note", "This state is too large to draw."), parts: [] };
}

/**
 * @param {State} state
 * @returns {View}
 */
function boxesView({ boxes }) {
  const root = html("div", "contents");
  if (!boxes?.length) return { root: html("div", "contents", html("code", "", "0")), parts: [] };
  if (boxes.length > MOST.boxes) return tooLarge();
  const open = [{ contents: root, end: boxes.length, inner: false }];
  const parts = [];
  for (const [index, [word, label, below]] of boxes.entries()) {
    while (open[open.length - 1].end <= index) open.pop();
    if (open.length > MOST.depth) return tooLarge();
    const [frame, { contents, inner }] = [data.words[word], open[open.length - 1]];
    const item = html("div", `item ${frame}${inner ? " inner" : ""}`, html("span", "", data.words[label]));
    parts.push(contents.appendChild(item));
    if (frame !== "text") {
      const contents = item.appendChild(html("div", "contents"));
      open.push({ contents, end: index + 1 + below, inner: inner !== (frame === "box") });
    }
  }
  return { root, parts };
}

/** @type {Record<Glyph, string>} */
const OUTLINES = {
  circle: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  bullet: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  diamond: "m-6 0l6-6 6 6-6 6z",
  square: "m-4.5-4.5h9v9h-9z",
  triangle: "m-6 4l6-10 6 10z",
  wedge: "m-6-4l6 10 6-10z",
};

/**
 * @param {Glyph} glyph
 * @param {Point} at
 */
function nodeShape(glyph, { x, y }) {
  return svg("path", { class: `node ${glyph}`, d: `M${x} ${y}${OUTLINES[glyph]}` });
}

/** @param {Point} at */
function halo({ x, y }) {
  return svg("rect", { class: "halo", x: x - 9.5, y: y - 9.5, width: 19, height: 19, rx: 3 });
}

/**
 * Room enough for text. Scripts from Hangul onwards may take two columns to a character.
 * @param {string} text
 */
function textWidth(text) {
  return [...text].reduce((width, character) => width + (character >= "\u1100" ? 14.6 : 7.3), 0);
}

/**
 * @param {State} state
 * @returns {View}
 */
function graphView(state) {
  const rooted = data.types.some((type) => type.anchor);
  const size = state.nodes.length + state.edges.length;
  if (size > MOST.layered) return tooLarge();
  const nodes = state.nodes.map(([sort, word, italic, exposed]) => {
    const [label, side] = [data.words[word], exposed ? 19 : 12];
    const [width, height] = [Math.max(side, textWidth(label)), side + (label ? 30 : 0)];
    return { x: 0, y: 0, width, height, label, italic, exposed, glyph: data.sorts[sort].glyph };
  });
  const edges = state.edges.map(([type, ...tentacles]) => {
    const { name, inputs, anchor } = data.types[type];
    const outputs = tentacles.length - inputs;
    const ports = rooted && tentacles.length > 1;
    const height = Math.max(20, ports ? 10 * Math.max(inputs, outputs) + 2 : 0);
    const box = { x: 0, y: 0, width: textWidth(name) + (ports ? 22 : 12), height };
    const wires = tentacles.map((index, position) => {
      const [node, incoming] = [nodes[index], position < inputs];
      const [port, count] = incoming ? [position, inputs] : [position - inputs, outputs];
      const [offset, weight] = [height * ((port + 0.5) / count - 0.5), node.glyph === "bullet" ? 8 : 1];
      return { node, box, incoming, offset, weight, stretches: [] };
    });
    return { name, anchor, box, wires, numbered: ports || inputs > 1 || outputs > 1 };
  });
  const blocks = [...nodes, ...edges.map((edge) => edge.box)];
  const wires = edges.flatMap((edge) => edge.wires);
  const inColumns = rooted && layered(blocks, wires);
  if (!inColumns && size > MOST.springs) return tooLarge();
  if (!inColumns) spread(nodes, blocks, wires);

  const parts = edges.map(({ name, anchor, box, wires, numbered }) => {
    const group = svg("g", { class: anchor ? "edge anchor" : "edge" });
    const { x, y, width, height } = box;
    const numerals = wires.map((wire, position) => {
      const twins = wires.filter((other) => other.node === wire.node);
      const route = inColumns ? threaded(wire) : straight(wire, twins.indexOf(wire) - (twins.length - 1) / 2);
      group.append(svg("path", { class: `wire ${wire.node.glyph}`, d: route.path }));
      if (!wire.incoming) {
        const transform = `translate(${route.tip.x} ${route.tip.y}) rotate(${route.angle})`;
        group.append(svg("path", { class: `wire head ${wire.node.glyph}`, d: "M0 0l-6 2.5v-5z", transform }));
      }
      return svg("text", { class: inColumns ? "numeral" : "numeral loose", ...route.numeral }, `${position + 1}`);
    });
    group.append(svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 3 }));
    group.append(svg("text", { x, y }, name), ...(numbered ? numerals : []));
    return group;
  });
  const shapes = nodes.flatMap((node) => [
    nodeShape(node.glyph, node),
    svg("text", { class: node.italic ? "italic" : "", ...labelPlace(node, inColumns ? [] : wires) }, node.label),
  ]);
  const extent = (/** @type {"x" | "y"} */ axis, /** @type {"width" | "height"} */ side) => {
    const ends = blocks.flatMap((block) => [block[axis] - block[side] / 2, block[axis] + block[side] / 2]);
    for (const wire of /** @type {Wire[]} */ (wires)) ends.push(...wire.stretches.map((at) => at[axis]));
    const [least, most] = [Math.min, Math.max].map((pick) => ends.reduce((a, b) => pick(a, b), ends[0] ?? 0));
    return [least - 20, most - least + 40];
  };
  const [[left, width], [top, height]] = [extent("x", "width"), extent("y", "height")];
  const viewBox = `${left} ${top} ${width} ${height}`;
  const frame = { class: "figure", role: "img", "aria-label": "Hypergraph", viewBox };
  const root = svg("svg", { ...frame, width, style: `min-width: ${width * 0.7}px` });
  root.append(...nodes.filter((node) => node.exposed).map(halo), ...parts, ...shapes);
  return { root, parts };
}

/** Where each label was last drawn, so that a step changes the picture no more than it must. */
const lastSeen = /** @type {Map<string, Point>} */ (new Map());

/**
 * @param {(Block & {label: string})[]} nodes
 * @param {Block[]} blocks
 * @param {Wire[]} wires
 */
function spread(nodes, blocks, wires) {
  const known = nodes.filter((node) => lastSeen.has(node.label));
  for (const node of known) Object.assign(node, lastSeen.get(node.label));
  for (const { node, box } of wires) {
    const share = wires.filter((wire) => wire.box === box).length;
    [box.x, box.y] = [box.x + node.x / share, box.y + node.y / share];
  }
  springs(blocks, wires, known.length > nodes.length / 2);
  for (const { label, x, y } of nodes) if (label) lastSeen.set(label, { x, y });
}

/**
 * The middle of a node's label, on the side that is clearest of these wires.
 * @param {Block} node
 * @param {Wire[]} wires
 */
function labelPlace(node, wires) {
  const ways = wires.filter((wire) => wire.node === node).map(({ box }) => Math.atan2(box.y - node.y, box.x - node.x));
  const crowding = (/** @type {number[]} */ [x, y]) =>
    Math.max(0.7, ...ways.map((way) => x * Math.cos(way) + y * Math.sin(way)));
  const sides = [[0, -1], [0, 1], ...(node.width < 24 ? [[-1, 0], [1, 0]] : [])];
  const [x, y] = sides.reduce((best, side) => (crowding(side) < crowding(best) ? side : best));
  return { x: node.x + x * (node.width + 2), y: node.y + y * (node.height / 2 - 7) };
}

/**
 * A wire that runs level through the columns and swerves between them.
 * @param {Wire} wire
 */
function threaded({ stretches, box, incoming, offset }) {
  const last = stretches[stretches.length - 1];
  const tip = { x: last.x - 6, y: last.y };
  const swerves = stretches.slice(1).map(({ x, y, half }, index) => {
    const before = stretches[index];
    const [from, to] = [before.x + before.half, x - half];
    return `H${from}C${(from + to) / 2} ${before.y} ${(from + to) / 2} ${y} ${to} ${y}`;
  });
  const numeral = { x: box.x + (box.width / 2 - 5) * (incoming ? -1 : 1), y: box.y + offset };
  return { path: `M${stretches[0].x} ${stretches[0].y}${swerves.join("")}H${tip.x}`, tip, angle: 0, numeral };
}

/**
 * A wire straight from a box to a node, or bowed aside from others between the same two.
 * @param {Wire} wire
 * @param {number} bow
 */
function straight({ node, box }, bow) {
  const [dx, dy] = [node.x - box.x, node.y - box.y];
  const bend = { x: box.x + dx * 0.6 - dy * bow * 0.6, y: box.y + dy * 0.6 + dx * bow * 0.6 };
  const angle = Math.atan2(node.y - bend.y, node.x - bend.x);
  const tip = { x: node.x - 6 * Math.cos(angle), y: node.y - 6 * Math.sin(angle) };
  const numeral = { x: (box.x + 4 * bend.x + 4 * tip.x) / 9, y: (box.y + 4 * bend.y + 4 * tip.y) / 9 };
  const path = `M${box.x} ${box.y}Q${bend.x} ${bend.y} ${tip.x} ${tip.y}`;
  return { path, tip, angle: (angle * 180) / Math.PI, numeral };
}

/** What the shapes and marks mean. */
function graphLegend() {
  const middle = { x: 10, y: 10 };
  const sample = (/** @type {Element} */ shape) => svg("svg", { class: "figure", width: 20, height: 20 }, shape);
  return [
    ...data.sorts.flatMap(({ name, glyph }) => [sample(nodeShape(glyph, middle)), `sort ${name}`]),
    ...[sample(halo(middle)), "in the interface"],
    ...[html("span", "swatch moved"), "moved by the last step"],
    ...[html("span", "swatch moving"), "moves with the chosen step"],
  ];
}
