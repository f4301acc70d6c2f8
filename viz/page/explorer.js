// Walking the states: the path so far, the lists at the side, and the keys.
/* global data, html, boxesView, graphView, graphLegend */

/** @typedef {{state: number, via?: Step}} Visit */

/** The path so far. The visits after `position` are those that Forward returns to. */
let path = /** @type {Visit[]} */ ([{ state: 0 }]);
let position = 0;

/** The boxes and the hypergraph on show. */
let views = /** @type {View[]} */ ([]);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLButtonElement} */ (document.getElementById(id));
}

const dialog = /** @type {HTMLDialogElement} */ (document.querySelector("dialog"));
const isTerminal = (/** @type {State} */ state) => state.complete && !state.steps.length;
const terminals = [...data.states.keys()].filter((number) => isTerminal(data.states[number]));

/** How a shortest path reaches each state. */
const reached = /** @type {Map<number, {from?: number, via?: Step, depth: number}>} */ (new Map());
reached.set(0, { depth: 0 });
for (const [from, { depth }] of reached) {
  for (const via of data.states[from].steps) {
    if (!reached.has(via.to)) reached.set(via.to, { from, via, depth: depth + 1 });
  }
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {string} className
 * @param {() => void} action
 * @param {(Node | string)[]} children
 */
function button(className, action, ...children) {
  const element = html("button", className, ...children);
  element.addEventListener("click", action);
  return element;
}

/** @param {Step} step */
function follow(step) {
  path = [...path.slice(0, position + 1), { state: step.to, via: step }];
  visit(position + 1);
}

/**
 * Takes a shortest path to a state, so that Back walks it.
 * @param {number} target
 */
function travel(target) {
  path = [];
  for (let state = /** @type {number | undefined} */ (target); state !== undefined; ) {
    path.push({ state, via: reached.get(state)?.via });
    state = reached.get(state)?.from;
  }
  path.reverse();
  visit(path.length - 1);
}

/**
 * Gives a class to these parts of a view, and takes it from the others.
 * @param {View} view
 * @param {number[]} chosen
 * @param {string} className
 */
function mark({ parts }, chosen, className) {
  parts.forEach((part, index) => part.classList.toggle(className, chosen.includes(index)));
}

/**
 * @param {Changes | undefined} changes
 * @param {string} className
 */
function markViews(changes, className) {
  views.forEach((view, kind) => mark(view, changes?.[kind] ?? [], className));
}

/**
 * Shows the state at this position of the path.
 * @param {number} next
 */
function visit(next) {
  if (!path[next]) return;
  position = next;
  const { state: number, via } = path[position];
  const state = data.states[number];
  const tags = [number === 0 && "start", isTerminal(state) && "terminal"].filter((tag) => tag !== false);
  byId("name").replaceChildren(`State ${number}`, ...tags.map((tag) => html("small", "", tag)));
  byId("text").textContent = state.text;
  views = [boxesView(state), graphView(state)];
  markViews(via?.after, "moved");
  byId("boxes-view").hidden = !state.boxes;
  byId("boxes").replaceChildren(views[0].root);
  byId("graph").replaceChildren(views[1].root);

  byId("steps-title").textContent = counted(state.steps.length, "transition") + (state.complete ? "" : " known");
  byId("steps-note").textContent = state.complete ? "" : "The page does not hold all of this state's transitions.";
  list(byId("steps"), state.steps, (step) => stepRow(state, step));
  byId("back").disabled = position === 0;
  byId("forward").disabled = position === path.length - 1;
  showTrail();
  location.replace(`#${number}`);
}

/**
 * @param {State} state
 * @param {Step} step
 */
function stepRow(state, step) {
  const go = button("go", () => follow(step), html("span", "", `state ${step.to}`), html("b", "", data.words[step.rule]));
  if (step.label === undefined) go.append(html("code", "mover", movers(state, step.before).join(", ")));
  else go.append(html("code", "label", data.words[step.label]));
  go.append(html("code", "", data.states[step.to].text.slice(0, 200)));
  const row = html("li", "", go, button("why", () => explain(state, step), "diagram"));
  for (const event of ["mouseenter", "focusin"]) row.addEventListener(event, () => markViews(step.before, "moving"));
  for (const event of ["mouseleave", "focusout"]) row.addEventListener(event, () => markViews(undefined, "moving"));
  return row;
}

/**
 * What a step changes, in words, which tells apart steps by the same rule.
 * @param {State} state
 * @param {Changes} changes
 */
function movers({ boxes, nodes, edges }, [items, changed]) {
  if (boxes) return items.map((item) => data.words[boxes[item][1]] + (data.words[boxes[item][0]] === "box" ? "[…]" : ""));
  return changed.map((edge) => {
    const [type, ...tentacles] = edges[edge];
    return `${data.types[type].name}(${tentacles.map((node) => data.words[nodes[node][1]]).join(", ")})`;
  });
}

/** @param {number} number */
function stateRow(number) {
  const distance = html("span", "", counted(reached.get(number)?.depth ?? 0, "step"));
  const text = html("code", "", data.states[number].text.slice(0, 200));
  return html("li", "", button("go", () => travel(number), distance, html("b", "", `State ${number}`), text));
}

/**
 * Fills a list a screenful at a time, however long it is.
 * @template T
 * @param {Element} element
 * @param {T[]} items
 * @param {(item: T) => Element} row
 */
function list(element, items, row, shown = 40) {
  element.replaceChildren(...items.slice(0, shown).map(row));
  if (items.length <= shown) return;
  const more = () => {
    list(element, items, row, shown * 2);
    element.children[shown].querySelector("button")?.focus();
  };
  element.append(html("li", "", button("go", more, `${items.length - shown} more`)));
}

function showTrail() {
  const [first, last] = [Math.max(0, position - 24), Math.min(path.length, position + 12)];
  const links = path.slice(first, last).flatMap(({ state, via }, index) => {
    const link = button("", () => visit(first + index), `${state}`);
    if (first + index === position) link.setAttribute("aria-current", "step");
    return via ? [`${data.words[via.rule]} →`, link] : [link];
  });
  byId("trail").replaceChildren(first ? "… " : "Path", ...links, last < path.length ? "…" : "");
}

/**
 * Opens the diagram behind a step.
 * @param {State} source
 * @param {Step} step
 */
function explain(source, step) {
  const stored = data.pictures[step.diagram ?? step.span ?? -1];
  const body = byId("diagram-body");
  body.replaceChildren(stored ? new DOMParser().parseFromString(stored, "image/svg+xml").documentElement : "");
  if (step.diagram === undefined) {
    const [before, after] = [source, data.states[step.to]].map(graphView);
    mark(before, step.before[1], "moving");
    mark(after, step.after[1], "moved");
    body.append(html("h2", "", "G, the graph before the step"), html("div", "view", before.root));
    body.append(html("h2", "", "H, the graph after it"), html("div", "view", after.root));
  }
  byId("diagram-title").textContent = `${data.words[step.rule]}, to state ${step.to}`;
  dialog.showModal();
}

/** @type {string[] | undefined} */
let searchable;

function search() {
  const squeeze = (/** @type {string} */ text) => text.normalize("NFC").replace(/\s+/g, "");
  const query = squeeze(byId("search").value);
  const texts = (searchable ??= data.states.map((state) => squeeze(state.text)));
  const found = query ? [...texts.keys()].filter((n) => `#${n}` === query || texts[n].includes(query)) : [];
  byId("found").hidden = !query;
  byId("found-title").textContent = `${counted(found.length, "state")} found`;
  list(byId("results"), found, stateRow);
}

/**
 * Moves the focus along the lists at the side.
 * @param {number} by
 */
function choose(by) {
  const choices = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("aside .go")]);
  const at = choices.findIndex((choice) => choice.parentElement?.contains(document.activeElement));
  choices.at(at < 0 ? Math.min(by, 0) : (at + by) % choices.length)?.focus();
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => visit(position - 1),
  ArrowRight: () => visit(position + 1),
  ArrowDown: () => choose(1),
  ArrowUp: () => choose(-1),
  "/": () => byId("search").focus(),
  s: () => visit(0),
  t: () => {
    if (terminals.length) travel(terminals[(terminals.indexOf(path[position].state) + 1) % terminals.length]);
  },
  d: () => {
    const row = byId("steps").querySelector("li:focus-within") ?? byId("steps");
    /** @type {HTMLElement | null} */ (row.querySelector(".why"))?.click();
  },
};
for (let digit = 1; digit <= 9; digit++) {
  KEYS[digit] = () => data.states[path[position].state].steps.slice(digit - 1, digit).forEach(follow);
}

/** @type {Record<string, () => void>} */
const SEARCH_KEYS = {
  ArrowDown: KEYS.ArrowDown,
  Enter: () => {
    byId("results").querySelector("button")?.click();
    byId("search").blur();
  },
  Escape: () => {
    byId("search").value = "";
    byId("search").blur();
    search();
  },
};

document.addEventListener("keydown", (event) => {
  const action = (event.target === byId("search") ? SEARCH_KEYS : KEYS)[event.key];
  if (!action || dialog.open || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
byId("back").addEventListener("click", KEYS.ArrowLeft);
byId("forward").addEventListener("click", KEYS.ArrowRight);
byId("start").addEventListener("click", KEYS.s);
byId("search").addEventListener("input", search);

const transitions = data.states.reduce((count, state) => count + state.steps.length, 0);
const partial = data.states.some((state) => !state.complete) ? ", and more that are not here" : "";
document.title = `${data.title.slice(0, 80)} · ambigraph`;
byId("summary").textContent = `${counted(data.states.length, "state")}, ${counted(transitions, "transition")}${partial}`;
byId("terminals-title").textContent = counted(terminals.length, "terminal state");
byId("legend").append(...graphLegend());
list(byId("terminals"), terminals, stateRow);
const linked = Number(location.hash.slice(1));
travel(reached.has(linked) ? linked : 0);
