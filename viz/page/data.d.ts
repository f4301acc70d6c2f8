// What `src/page.rs` writes into the page. A `Word` is a position in `Data.words`.

type Word = number;
type Glyph = "circle" | "bullet" | "diamond" | "square" | "triangle" | "wedge";

interface Data {
  title: string;
  words: string[];
  sorts: { name: string; glyph: Glyph }[];
  types: { name: string; inputs: number; anchor: boolean }[];
  /** SVG documents. */
  pictures: string[];
  states: State[];
}

interface State {
  text: string;
  /** In prefix order; a plain graph has none. */
  boxes: [frame: Word, label: Word, below: number][] | null;
  nodes: [sort: number, label: Word, italic: 0 | 1, exposed: 0 | 1][];
  edges: [type: number, ...tentacles: number[]][];
  steps: Step[];
  /** Whether `steps` holds all that the state has. */
  complete: boolean;
}

/** Some of a state's boxes, and some of its edges. */
type Changes = [boxes: number[], edges: number[]];

interface Step {
  rule: Word;
  /** The context, on a page of labels. */
  label?: Word;
  to: number;
  /** What changes, in the source and in the target. */
  before: Changes;
  after: Changes;
  /** The whole diagram if the page holds it, and if not the span of the rule. */
  diagram?: number;
  span?: number;
}

interface Point {
  x: number;
  y: number;
}

/** Something to place, with evenly spaced ports down its sides. */
interface Block extends Point {
  width: number;
  height: number;
}

/** A tentacle. `offset` is how far below the middle of the edge's box it is attached. */
interface Wire {
  node: Block;
  box: Block;
  incoming: boolean;
  offset: number;
  weight: number;
  /** Its level stretches, from left to right, once it is laid out in columns. */
  stretches: (Point & { half: number })[];
}
