// Two small layouts, so that the page can draw any state without holding a picture of each.
/* exported layered, springs */

/**
 * Places blocks in columns from left to right. The wires of one node share a trunk.
 * @param {Block[]} blocks
 * @param {Wire[]} wires
 * @returns {boolean} false, with nothing placed, if the wires form a cycle
 */
function layered(blocks, wires) {
  const rank = ranks(blocks, wires);
  if (!rank) return false;
  /** @typedef {{other: Block, shift: number, weight: number}} Pull */
  /** @type {Map<Block, [Pull[], Pull[]]>} */
  const pulls = new Map();
  /** @type {Block[][]} */
  const columns = [];
  const enter = (/** @type {Block} */ block, /** @type {number} */ column) => {
    (columns[column] ??= []).push(block);
    pulls.set(block, [[], []]);
    return block;
  };
  for (const block of blocks) enter(block, rank.get(block) ?? 0);

  /** @type {Map<Block, Block[]>} */
  const trunks = new Map(blocks.map((block) => [block, []]));
  const paths = wires.map(({ node, box, incoming, offset, weight }) => {
    const [first, last] = [rank.get(node) ?? 0, rank.get(box) ?? 0];
    const way = incoming ? 1 : -1;
    const trunk = trunks.get(node) ?? [];
    const path = [node];
    for (let column = first + way; column !== last; column += way) {
      path.push((trunk[column] ??= enter({ x: 0, y: 0, width: 0, height: 0 }, column)));
    }
    path.push(box);
    path.slice(1).forEach((far, index) => {
      const shift = far === box ? offset : 0;
      pulls.get(path[index])?.[incoming ? 1 : 0].push({ other: far, shift, weight });
      pulls.get(far)?.[incoming ? 0 : 1].push({ other: path[index], shift: -shift, weight });
    });
    return path;
  });

  // Each sweep moves a block towards its neighbours. The early ones may also reorder a column.
  for (let sweep = 0; sweep < 50; sweep++) {
    const sides = sweep < 9 ? [sweep % 2] : [0, 1];
    for (const column of sweep % 2 ? columns.toReversed() : columns) {
      for (const block of column) {
        const near = sides.flatMap((side) => pulls.get(block)?.[side] ?? []);
        // Late on, a wire that is nearly level pulls hardest, so that it ends straight.
        const force = (/** @type {Pull} */ { other, shift, weight }) =>
          sweep < 20 ? weight : (weight * 30) / (Math.abs(other.y + shift - block.y) + 30 * 0.85 ** (sweep - 20));
        // The 1 is a pull to the middle line, without which the graph drifts aslant.
        const total = near.reduce((sum, pull) => sum + force(pull), 1);
        block.y = near.reduce((sum, pull) => sum + force(pull) * (pull.other.y + pull.shift), 0) / total;
      }
      if (sweep < 20) column.sort((a, b) => a.y - b.y);
      separate(column);
    }
  }

  /** @type {Map<Block, number>} */
  const halves = new Map();
  let left = 0;
  for (const column of columns) {
    const half = column.reduce((most, block) => Math.max(most, block.width / 2), 0);
    for (const block of column) {
      block.x = left + half;
      halves.set(block, half);
    }
    left += 2 * half + 40 + Math.min(column.length, 40);
  }
  wires.forEach((wire, index) => {
    wire.stretches = paths[index].map((block) => ({
      x: block.x,
      y: block.y + (block === wire.box ? wire.offset : 0),
      half: halves.get(block) ?? 0,
    }));
    if (!wire.incoming) wire.stretches.reverse();
  });
  return true;
}

/**
 * The length of the longest path to each block, or null if there is a cycle.
 * @param {Block[]} blocks
 * @param {Wire[]} wires
 */
function ranks(blocks, wires) {
  const facts = new Map(blocks.map((block) => [block, { waiting: 0, next: /** @type {Block[]} */ ([]) }]));
  for (const { node, box, incoming } of wires) {
    const [from, to] = (incoming ? [node, box] : [box, node]).map((block) => facts.get(block));
    from?.next.push(incoming ? box : node);
    if (to) to.waiting++;
  }
  const rank = new Map(blocks.filter((block) => !facts.get(block)?.waiting).map((block) => [block, 0]));
  for (const [block, column] of rank) {
    for (const next of facts.get(block)?.next ?? []) {
      const fact = facts.get(next);
      if (fact && --fact.waiting === 0) rank.set(next, column + 1);
    }
  }
  return rank.size === blocks.length ? rank : null;
}

/**
 * Moves a column's blocks as little as will keep them apart and in order, by pooling
 * neighbours that collide.
 * @param {Block[]} column
 */
function separate(column) {
  let bottom = 0;
  const packed = column.map((block) => (bottom += block.height + (block.height > 32 ? 4 : 10)) - block.height / 2);
  /** @type {{sum: number, count: number}[]} */
  const pools = [];
  column.forEach((block, index) => {
    const pool = { sum: block.y - packed[index], count: 1 };
    for (let last; (last = pools.at(-1)) && last.sum / last.count > pool.sum / pool.count; pools.pop()) {
      pool.sum += last.sum;
      pool.count += last.count;
    }
    pools.push(pool);
  });
  const shifts = pools.flatMap(({ sum, count }) => Array(count).fill(sum / count));
  column.forEach((block, index) => (block.y = packed[index] + shifts[index]));
}

/**
 * Places blocks so that their distances resemble those along the wires, and none overlap.
 * @param {Block[]} blocks
 * @param {Wire[]} wires
 * @param {boolean} warm whether to start from where the blocks are
 */
function springs(blocks, wires, warm) {
  const neighbours = new Map(blocks.map((block) => [block, /** @type {Block[]} */ ([])]));
  for (const { node, box } of wires) {
    neighbours.get(node)?.push(box);
    neighbours.get(box)?.push(node);
  }
  const unit = blocks.reduce((most, block) => Math.max(most, block.width / 2), 10) + 38;
  const pairs = blocks.flatMap((a, index) => {
    const hops = new Map([[a, 0]]);
    for (const [block, count] of hops) {
      for (const next of neighbours.get(block) ?? []) if (!hops.has(next)) hops.set(next, count + 1);
    }
    return blocks.slice(0, index).map((b) => ({ a, b, hops: hops.get(b) ?? Math.sqrt(blocks.length) }));
  });
  const push = (/** @type {Block} */ a, /** @type {Block} */ b, /** @type {number} */ by) => {
    const angle = Math.atan2(a.y - b.y, a.x - b.x);
    const [x, y] = [Math.cos(angle) * by, Math.sin(angle) * by];
    [a.x, a.y, b.x, b.y] = [a.x + x, a.y + y, b.x - x, b.y - y];
  };
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (const block of blocks) [block.x, block.y] = [block.x + random(), block.y + random()];
  for (let rate = warm ? 2 : blocks.length * 4; rate > 0.01; rate *= pairs.length < 10000 ? 0.92 : 0.6) {
    pairs.forEach((pair, index) => {
      const other = Math.floor(random() * (index + 1));
      [pairs[index], pairs[other]] = [pairs[other], pair];
    });
    for (const { a, b, hops } of pairs) {
      const slack = hops * unit - Math.hypot(a.x - b.x, a.y - b.y);
      push(a, b, (Math.min(1, rate / hops ** 2) * slack) / 2);
    }
  }
  const collide = (/** @type {{a: Block, b: Block}} */ { a, b }) =>
    Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 8 && Math.abs(a.y - b.y) < (a.height + b.height) / 2 + 8;
  for (let colliding; (colliding = pairs.filter(collide)).length; ) {
    for (const { a, b } of colliding) push(a, b, 2);
    for (const block of blocks) [block.x, block.y] = [block.x * 1.01, block.y * 1.01];
  }
}
