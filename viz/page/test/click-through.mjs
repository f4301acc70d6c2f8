// Clicks and types through the explorer in headless Chromium. A test in `pictures.rs` of the
// `ambigraph` crate writes the pages, and gives their directory as the argument.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const directory = process.argv[2];
const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
after(() => browser.close());

/**
 * A test of one file, which must raise no error and ask for nothing else.
 * @param {string} name
 * @param {string} file
 * @param {(page: Page) => Promise<void>} body
 */
function visit(name, file, body) {
  test(name, async () => {
    const page = await browser.newPage({ offline: true });
    const url = pathToFileURL(join(directory, file)).href;
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
    await page.goto(url);
    await body(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const texts = (/** @type {Page} */ page, /** @type {string} */ selector) => page.locator(selector).allTextContents();
const state = (/** @type {Page} */ page) => page.locator("#text").textContent();

/**
 * The pairs of labels that overlap, as the browser measures them.
 * @param {Page} page
 * @param {string} selector
 */
function overlaps(page, selector) {
  return page.locator(selector).evaluateAll((labels) => {
    if (!labels.length) throw new Error("there are no labels");
    const boxes = labels.map((label) => label.getBoundingClientRect());
    // A line's box is taller than its letters.
    const meet = (/** @type {DOMRect} */ a, /** @type {DOMRect} */ b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > Math.min(a.height, b.height) / 5;
    return boxes.flatMap((a, i) =>
      boxes.slice(0, i).flatMap((b, j) => (meet(a, b) ? [[labels[i].textContent, labels[j].textContent]] : [])),
    );
  });
}

const START = "a[in b.out b] | b[] | open a";

visit("a click follows a transition and marks what moved", "space.html", async (page) => {
  assert.equal(await state(page), START);
  assert.deepEqual(await texts(page, "#boxes .box > span"), ["a", "b"]);
  assert.equal(await page.locator("#graph .edge").count(), 6);
  assert.ok(await page.locator("#back").isDisabled());

  const enter = page.locator("#steps .go", { has: page.locator("b", { hasText: /^in$/ }) });
  await enter.hover();
  assert.deepEqual(await texts(page, "#boxes .moving > span"), ["a"]);
  await enter.click();
  assert.deepEqual(await texts(page, "#boxes .box .moved > span"), ["a"]);
  assert.deepEqual(await texts(page, "#graph .moved > text:not(.numeral)"), ["amb"]);
  assert.deepEqual(await overlaps(page, "#graph text"), []);

  const inside = await state(page);
  await page.click("#back");
  assert.equal(await state(page), START);
  await page.click("#forward");
  assert.equal(await state(page), inside);
  assert.ok(await page.locator("#forward").isDisabled());
});

visit("there is a path to each terminal state", "space.html", async (page) => {
  const lengths = [];
  for (const terminal of await page.locator("#terminals .go").all()) {
    await terminal.click();
    assert.deepEqual(await texts(page, "#name small"), ["terminal"]);
    lengths.push((await page.locator("#trail button").count()) - 1);
    await page.locator("#trail button").first().click();
    assert.equal(await state(page), START);
  }
  assert.deepEqual(lengths, [1, 3]);
});

visit("the keyboard does it all", "space.html", async (page) => {
  const press = async (/** @type {string[]} */ ...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return state(page);
  };
  const second = await press("ArrowDown", "ArrowDown", "Enter");
  assert.notEqual(second, START);
  assert.equal(await press("ArrowLeft"), START);
  assert.equal(await press("ArrowRight"), second);
  assert.equal(await press("s", "2"), second);
  assert.notEqual(await press("t"), await press("t"));
  await press("s", "d");
  assert.ok((await texts(page, "dialog[open] text")).includes("G⁺"));
  await press("Escape", "/");
  await page.keyboard.type("b[a[");
  assert.equal(await page.locator("#results .go").count(), 1);
  assert.match((await press("Enter")) ?? "", /b\[a\[out b\]\]/);
});

visit("each label has its diagram", "labels.html", async (page) => {
  const rules = await texts(page, "#steps b");
  assert.deepEqual([...rules].sort(), ["CoIn", "CoOpen", "InAmb", "InTau", "OutAmb"]);
  const labels = await texts(page, "#steps .label");
  for (const [index, label] of labels.entries()) {
    await page.locator("#steps .why").nth(index).click();
    const shown = await texts(page, "dialog[open] text");
    for (const text of ["D", "L", "I", "R", "G", "G⁺", "C", "H", "J", "F", "K", `label: ${label}`]) {
      assert.ok(shown.includes(text), `${rules[index]} lacks ${text}`);
    }
    await page.click("dialog button");
  }
  await page.locator("#steps .go").nth(rules.indexOf("CoIn")).click();
  assert.deepEqual(await texts(page, "#boxes .moved > span"), ["?x"]);
});

visit("a name stays text", "markup.html", async (page) => {
  assert.match((await state(page)) ?? "", /<script> \| <img>/);
  assert.ok((await texts(page, "#boxes span")).includes("<script>"));
  await page.locator("#steps .why").first().click();
  assert.equal(await page.locator("script").count(), 2);
  assert.equal(await page.locator("img").count(), 0);
});

visit("a grammar's graphs have no boxes", "ring.html", async (page) => {
  assert.ok(await page.locator("#boxes").isHidden());
  await page.keyboard.press("1");
  assert.deepEqual(await texts(page, "#graph .moved text"), ["token"]);
  assert.deepEqual(await overlaps(page, "#graph text"), []);
});

visit("a large space shows one state at a time", "large.html", async (page) => {
  assert.match((await page.locator("#summary").textContent()) ?? "", /^5,184 states/);
  await page.fill("#search", "open");
  assert.deepEqual(await texts(page, "#found-title"), ["5,183 states found"]);
  assert.ok((await page.locator("*").count()) < 2000);
  await page.click("#terminals .go");
  assert.equal(await page.locator("#trail button").count(), 15);
  // The page has no room for every diagram, so this step shows its rule and its two graphs.
  await page.click("#back");
  await page.click("#steps .why");
  assert.equal(await page.locator("dialog[open] svg").count(), 3);
});

for (const file of readdirSync(directory).filter((file) => file.endsWith(".svg"))) {
  visit(`no labels overlap in ${file}`, file, async (page) => assert.deepEqual(await overlaps(page, "text"), []));
}
