// The pages of --html, as a user meets them. `.ci/run pages` runs this.

const assert = require("node:assert/strict");
const { after, afterEach, before, test } = require("node:test");
const { Harness } = require("./harness.js");

const the = new Harness();
before(() => the.start());
afterEach(() => the.checkQuiet());
after(() => the.stop());

const HOSTILE = ["</script><i>", "<!--<script>", "&amp;'$DATA"];

function hostileCham() {
  const [a, b, c] = HOSTILE;
  const text = `mol a "${a}", b "${b}", c "${c}", box(Solution) "<b>_</b>"
    heat ab: ${a} -> ${b}  heat ac: ${a} -> ${c}  react ba: ${b} -> box({})  react ca: ${c} -> box({})  init ${a}`;
  return the.write(`<i>&lt;"'.cham`, text);
}

async function assertStaysText(names) {
  const shown = await the.page.locator("main").innerText();
  for (const name of names) assert.ok(shown.includes(name), `${name} is not in ${shown}`);
  assert.equal(await the.page.locator("i").count(), 0);
  assert.equal(await the.page.locator("script").count(), 2);
}

test("verify shows the verdicts, then the counterexample, then the worst peak", async () => {
  const report = JSON.parse(await the.open("verify", "printed/tccs-inactive", "--json"));
  assert.deepEqual(await the.texts(".verdicts .badge"), ["proved", "proved", "refuted", "proved", "refuted"]);
  assert.deepEqual((await the.texts("h2")).slice(0, 2), ["Counterexamples", `${report.peaks.length} critical peaks`]);
  const { start, left, right } = report.coherence.counterexample;
  const steps = [...left, ...right].map((step) => step.configuration);
  assert.deepEqual(await the.texts(".counterexample .term"), [start, ...steps]);
  assert.equal(await the.text(".peak[open] > summary .badge"), "late");
  const cells = await the.texts(".cell");
  assert.equal(
    cells.reduce((sum, cell) => sum + parseInt(cell), 0),
    report.peaks.length,
  );
});

test("a click or a key opens a peak as a diagram", async () => {
  const report = JSON.parse(await the.open("verify", "ccs-minus", "--json", "--verbose"));
  await the.page.getByRole("button", { name: /^flatten against EM:/ }).click();
  assert.equal(await the.text(".viewer h3"), "flatten against EM");
  const peak = report.peaks.filter(({ rules }) => rules.join() === "flatten,EM")[1];
  await the.page.getByText("Peak 2,").click();
  const terms = peak.cases.flatMap((shown) => [shown.start, ...shown.ends, shown.joined_at]);
  assert.deepEqual(await the.texts(".peak[open]:nth-of-type(2) .term"), terms);

  await the.page.locator(".cell[aria-pressed=true]").focus();
  await the.page.keyboard.press("ArrowDown");
  assert.equal(await the.text(".viewer h3"), "EF against EM");
  for (const key of ["Tab", "Tab", "Enter"]) await the.page.keyboard.press(key);
  assert.ok(await the.page.locator(".peak:nth-of-type(2) figure").first().isVisible());
});

test("a cham with too many rules for a table gets a list", async () => {
  const rules = Array.from({ length: 70 }, (_, i) => `mol a${i} heat l${i}: a${i} -> {} heat r${i}: a${i} -> {}`);
  await the.open("verify", the.write("many.cham", rules.join("\n")));
  await the.page.getByRole("button", { name: /^l69 against r69/ }).click();
  assert.equal(await the.text(".viewer h3"), "l69 against r69");
});

test("the player marks what a step takes, makes and drops", async () => {
  await the.open("run", "tccs", "--init", "((a.0 [] b.0) | 'a.c.0) \\ {a, b}");
  assert.equal(await the.text(".stage h2"), "Start");
  await the.press("Next reaction");
  assert.match(await the.text(".stage h2"), /react R/);
  const untagged = async (selector) => (await the.texts(selector)).map((text) => text.replace(/\^t\d+$/, ""));
  assert.deepEqual(await untagged(".before .membrane .membrane .taken"), ["(a.0)", "('a.c.0)"]);
  assert.deepEqual(await untagged(".after .molecule.made"), ["0", "(c.0)"]);
  assert.deepEqual(await the.texts(".after .molecule.dropped"), ["(b.0)^dead"]);

  const rival = the.page.locator(".before .molecule.dropped");
  await rival.hover();
  assert.equal(`(b.0)^${await the.text(".before .node.dropped.linked")}`, await rival.textContent());
});

test("the player obeys its buttons, its list and the keys", async () => {
  await the.page.clock.install();
  await the.open("run", "chams/examples/water.cham");
  const heading = () => the.text(".stage h2");
  await the.press("Next");
  assert.match(await heading(), /^Step 1 /);
  for (const key of ["End", "ArrowLeft"]) await the.page.keyboard.press(key);
  assert.match(await heading(), /^Step 10 /);
  await the.page.getByRole("option", { name: /^4 / }).click();
  assert.match(await heading(), /^Step 4 /);
  await the.press("Play");
  await the.page.clock.runFor(10_000);
  assert.match(await heading(), /^Step 11 /);
  assert.deepEqual(await the.texts(".after .molecule"), ["h2o× 2"]);
  assert.equal(await the.text(".play"), "Play");
});

test("a long run of a large solution says what it leaves out", async () => {
  await the.open("run", "benchmarks/programs/sum.cham", "--init", "upto(1500)");
  assert.match(await the.text("main > .note"), /of the 3,000 steps/);
  await the.page.keyboard.press("r");
  assert.match(await the.text(".stage .note"), /leaves out \d+ steps/);
  await the.page.keyboard.press("ArrowLeft");
  assert.match(await the.text(".after .more"), /molecules not drawn/);
  assert.equal(await the.page.locator(".after .molecule.made").count(), 2);
  await the.press("Last");
  assert.deepEqual(await the.texts(".solution .molecule"), ["num(1125750)"]);
});

test("the graph leads to its deadlock by the printed trace", async () => {
  const report = JSON.parse(await the.open("explore", "chams/examples/vending.tccs", "--json"));
  assert.equal(await the.page.locator(".viewport .state").count(), report.states);
  assert.deepEqual(await the.texts(".trace button"), report.deadlock.trace);
  await the.page.locator(".viewport .state.deadlock").click();
  assert.equal(await the.text(".configuration"), report.deadlock.configuration);
  for (const key of ["ArrowUp", "ArrowUp"]) await the.page.keyboard.press(key);
  assert.equal(await the.text(".details h2"), "State 0 ");
  await the.page.locator(".moves button").first().click();
  assert.equal(await the.text(".details h2"), "State 1 ");
});

test("the labels of crossing arrows do not hide each other", async () => {
  await the.open("explore", "chams/examples/peterson.ccs", "--reduce", "weak");
  const labels = the.page.locator("text.move:not(.silent)");
  const boxes = await labels.evaluateAll((all) => all.map((label) => label.getBoundingClientRect().toJSON()));
  const hides = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < a.height * 0.7;
  assert.ok(boxes.length > 0 && !boxes.some((a) => boxes.some((b) => hides(a, b))));
});

test("a large graph says what it leaves out, and still shows a far deadlock", async () => {
  const steps = Array.from({ length: 3000 }, (_, i) => `(${i}, a, ${i + 1})\n(${i}, b, ${i >> 1})`);
  await the.open("explore", the.write("far.aut", `des (0, 6000, 3001)\n${steps.join("\n")}\n`));
  assert.match(await the.text("main > .note"), /leaves out 2,700 states/);
  await the.page.locator(".deadlocks").getByRole("button", { name: "State 3000" }).click();
  assert.match(await the.text(".details"), /deadlock3,000 steps from the start/);
  const [view, state] = [".viewport", ".viewport .deadlock"].map((selector) => the.page.locator(selector));
  const [outer, inner] = [await view.boundingBox(), await state.boundingBox()];
  assert.ok(inner.y >= outer.y && inner.y + inner.height <= outer.y + outer.height);
});

test("an incomplete search shows no false deadlock", async () => {
  await the.open("explore", "chams/examples/peterson.ccs", "--max-states", "12");
  assert.match(await the.text(".summary"), /^So far 12 states/);
  assert.equal(await the.page.locator(".state.deadlock").count(), 0);
  await the.press("State 11");
  assert.match(await the.text(".details .note"), /stopped/);
});

test("names stay text", async () => {
  const file = hostileCham();
  await the.open("verify", file);
  await assertStaysText(HOSTILE);
  assert.equal(await the.text("h1"), `<i>&lt;"'.cham`);
  assert.equal(await the.page.title(), `<i>&lt;"'.cham · cham verify`);

  await the.open("run", file);
  await the.press("Next");
  await assertStaysText([HOSTILE[0]]);
  await the.press("Last");
  await assertStaysText(["<b>{…}</b>"]);

  const labels = [...HOSTILE, `a"b\\`];
  const steps = labels.map((label) => `(0, "${label}", 1)`);
  await the.open("explore", the.write("hostile.aut", `des (0, 4, 2)\n${steps.join("\n")}\n`));
  await assertStaysText(labels);
});

test("every tone can be read, in light and in dark", async () => {
  await the.open("run", "chams/examples/water.cham");
  const luminance = (colour) => {
    const channels = colour.match(/\d+/g).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * channels[0] + 0.7152 * channels[1] + 0.0722 * channels[2] + 0.05;
  };
  for (const colorScheme of ["dark", "light"]) {
    await the.page.emulateMedia({ colorScheme });
    const pairs = await the.page.evaluate(() => {
      const badges = ["blue", "green", "amber", "red", "violet", "grey"].map((tone) =>
        Object.assign(document.body.appendChild(document.createElement("span")), { className: `badge ${tone}` }),
      );
      return [document.body, ...badges].map((e) => getComputedStyle(e)).map((s) => [s.color, s.backgroundColor]);
    });
    for (const pair of pairs) {
      const [ink, ground] = pair.map(luminance);
      assert.ok((colorScheme === "dark" ? ink / ground : ground / ink) >= 4.5, `${colorScheme}: ${pair}`);
    }
  }
});
