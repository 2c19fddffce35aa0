// Drives the built site. SOS is the path of the command, whose answers the page must give too.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import test from "node:test";
import { stripVTControlCharacters } from "node:util";
import { deflateRawSync, gzipSync } from "node:zlib";
import { answer, answered, catalogue, drawn, folder, follow, link, picture, type, visit } from "./site.mjs";

const imp = catalogue[0].definition;
const shows = (figure, text) => figure.getByText(text).first().waitFor();

/** With colours, as on the page, a changed part is marked by its style and not by a line below it. */
function command(...words) {
  const { stdout, stderr } = spawnSync(process.env.SOS, [...words, "--color", "always"], { encoding: "utf8", input: "" });
  return stripVTControlCharacters(stderr + stdout);
}

async function saved(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: button }).click()]);
  return readFile(await file.path(), "utf8");
}

test("the download is under 3 MB compressed, and a first visit shows a derivation", async (t) => {
  const sizes = await Promise.all((await readdir(folder)).map(async (file) => gzipSync(await readFile(join(folder, file))).length));
  const size = sizes.reduce((sum, one) => sum + one);
  assert.ok(size < 3e6, `${size} bytes`);
  const page = await visit(t);
  await answered(page);
  t.diagnostic(`${size} bytes compressed; first answer after ${Math.round(await page.evaluate(() => performance.now()))} ms`);
  await shows(await drawn(page), "if_true");
  await picture(page, "derive");
});

test("a changed rule changes the result, and edits survive a reload", async (t) => {
  const page = await visit(t, link("imp", { question: "run", program: "x := -(2 + 3)" }));
  assert.equal(await answer(page), "x = -5\n");
  await type(page, "definition", imp.replace("=> -n;", "=> 100 - n;"));
  assert.equal(await answer(page), "x = 95\n");
  await page.reload();
  assert.equal(await answer(page), "x = 95\n");
  await page.selectOption("#language", "imp");
  await type(page, "program", "x := -(2 + 3)");
  assert.equal(await answer(page), "x = -5\n", "a link must not replace the visitor's own language");
});

test("mistakes are marked in place, and words are highlighted", async (t) => {
  const page = await visit(t, link("imp", { question: "run", program: "while x do do skip" }));
  assert.match(await answer(page), /error/);
  assert.equal(await page.textContent("#program .cm-lintRange-error"), "do");
  assert.equal(await page.textContent("#program .keyword"), "while");
  await type(page, "definition", "mod m;\nsort Σ { A(x: Itn) }");
  assert.match(await answer(page), /Itn/);
  assert.equal(await page.textContent("#definition .cm-lintRange-error"), "Itn");
  await picture(page, "mistake");
});

test("every shipped language runs its samples as the command does", async (t) => {
  const page = await visit(t);
  assert.deepEqual(catalogue.map(({ name }) => name), JSON.parse(command("list", "--format", "json")).languages.map(({ name }) => name));
  for (const { name, samples } of catalogue) {
    assert.ok(samples.length > 0, name);
    for (const { text, store } of samples) {
      await follow(page, link(name, { question: "run", program: text, store, input: "3,4,0", flags: "--fuel 1e7" }));
      const expected = command("run", name, "-e", text, "--input", "3,4,0", "--fuel", "1e7", ...(store ? ["--set", store] : []));
      assert.equal(await answer(page), expected, name);
    }
  }
});

test("each question in words is answered as the command answers it", async (t) => {
  const page = await visit(t);
  const peterson = catalogue.find(({ name }) => name === "while").samples.find(({ name }) => name.startsWith("peterson")).text;
  const questions = [
    ["equiv", "imp", { program: "while $b do $c", other: "if $b then ($c; while $b do $c) else skip" }, /^equivalent/],
    ["equiv", "imp", { program: "x := x + x", other: "x := x * x" }, /^different/],
    ["simplify", "imp", { program: "skip; x := 1 + 2; skip" }, /x := 3/],
    ["type", "lfp", { program: "\\f. \\x. f (f x)" }, /'a -> 'a/],
    ["bisim", "ccs", { program: "a.(b.0 + c.0)", other: "a.b.0 + a.c.0" }, /^different/],
    ["refines", "ccs", { program: "a.b.0 + a.c.0", other: "a.(b.0 + c.0)" }, /holds/],
    ["holds", "while", { program: peterson, formula: "AG {inside <= 1}" }, /^holds/],
    ["holds", "ccs", { program: "a.b.0 + c.a.0", formula: "AG not <b>tt" }, /^fails/],
    ["parse", "imp", { program: "x:=1+(2*3)" }, /x := 1 \+ 2 \* 3/],
  ];
  for (const [index, [question, language, fields, expected]] of questions.entries()) {
    await follow(page, link(language, { question, ...fields }));
    const programs = [fields.program, fields.other].filter(Boolean).flatMap((text) => ["-e", text]);
    const said = await answer(page);
    assert.match(said, expected);
    assert.equal(said, command(question, language, ...programs, ...(fields.formula ? ["--formula", fields.formula] : [])));
    await picture(page, `${question}-${index}`);
  }
  await follow(page, link("imp", { question: "ask", goal: "value(1 + x, {x -> 2})" }));
  assert.equal(await answer(page), "3\n");
  await follow(page, link("imp", { question: "mark", program: "skip", other: "<skip, {}> => {}  [assign]" }));
  assert.match(await answer(page), /line 1, wrong/);
  await follow(page, link("imp", { question: "check", flags: "--tests 20 --seed 1" }));
  assert.match(await answer(page), /Press Ask/);
  await page.keyboard.press("Control+Enter");
  assert.equal(await answer(page), command("check", "../languages/src/imp.rs", "--tests", "20", "--seed", "1"));
  await picture(page, "check");
});

test("figures are drawn, fold, and are saved as the command writes them", async (t) => {
  const program = "x := 1; y := x + 1";
  const page = await visit(t, link("imp", { question: "derive", program }));
  const tree = await drawn(page);
  await shows(tree, "op_add");
  await tree.getByRole("button", { name: "Fold all", exact: true }).click();
  assert.equal(await tree.locator("#derivation").getByText("op_add").count(), 0);
  assert.equal(await saved(page, "Save SVG"), command("derive", "imp", "-e", program, "--format", "svg"));
  assert.equal(await saved(page, "Save LaTeX"), command("derive", "imp", "-e", program, "--format", "latex", "--standalone"));
  for (const [question, text] of [["rules", "while_true"], ["trace", "done: 2 steps"]]) {
    await page.selectOption("#question", question);
    await (await drawn(page)).getByText(text).first().waitFor({ state: "attached" });
    await picture(page, question);
  }
  await follow(page, link("ccs", { question: "explore", program: "a.b.0 | 'a.0" }));
  await shows(await drawn(page), "6 states");
  await picture(page, "explore");
});

test("stepping by hand has choices and undo, by keyboard", async (t) => {
  const page = await visit(t, link("while", { question: "step", program: "(x := 1 or x := 2); y := x" }));
  await answered(page);
  assert.equal(await page.locator(".choices button").count(), 2);
  await page.focus("#choice-1");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await answered(page);
  await picture(page, "step");
  for (const _ of [1, 2]) await page.keyboard.press("Enter").then(() => answered(page));
  assert.match(await answer(page), /y -> 2.*done: 3 steps/);
  for (const _ of [1, 2, 3]) await page.keyboard.press("Enter").then(() => answered(page));
  assert.equal(await page.textContent("#status"), "0 taken");
  assert.equal(await page.locator(".choices button").count(), 2);
});

test("a student derives it, and is told why a choice is wrong", async (t) => {
  const program = "if true then x := 7 else skip";
  const page = await visit(t, link("imp", { question: "yourself", program }));
  const choose = async (line, rule) => (await answered(page), page.selectOption(`#rule-${line}`, rule));
  const give = async (line, result) => (await answered(page), await page.fill(`#result-${line}-0`, result), page.keyboard.press("Enter"));
  await choose(0, "seq");
  assert.match(await answer(page), /rule seq concludes .*does not have this form/);
  await choose(0, "if_false");
  assert.match(await answer(page), /premise: ⟨b, s⟩ ⇓ false\s+but ⟨true, \{\}⟩ ⇓ true/);
  await choose(0, "if_true");
  await choose(1, "bool");
  await give(1, "true");
  await choose(2, "assign");
  await choose(3, "num");
  await give(3, "seven(");
  assert.match(await answer(page), /cannot be read/);
  await give(3, "7");
  await give(2, "{x -> 8}");
  assert.match(await answer(page), /rule assign concludes ⟨x := 7, \{\}⟩ ⇓ \{x -> 7\}/);
  await picture(page, "yourself");
  await give(2, "{x -> 7}");
  await give(0, "{x -> 7}");
  await answered(page);
  assert.equal(await page.textContent("#status"), "The derivation is complete");
  assert.equal(command("mark", "imp", "-e", await saved(page, "Save for marking"), "-e", program), "right: 4 of 4 lines right\n");
});

test("an endless run shows progress and is stopped, and the page goes on", async (t) => {
  const page = await visit(t, link("imp", { question: "run", program: "while true do x := x + 1" }));
  await page.getByText(/running.*\(\d+ s\)/).waitFor();
  await picture(page, "working");
  await page.click("#stop");
  assert.match(await answer(page), /stopped/);
  await type(page, "program", "x := 1");
  assert.equal(await answer(page), "x = 1\n");
});

test("depth and memory beyond the browser's are named limits, and the page goes on", async (t) => {
  const recursion = (depth) => `letrec f = \\n. if n = 0 then 0 else 1 + f (n - 1) in f ${depth}`;
  const page = await visit(t, link("lfp-cbv", { question: "run", program: recursion(1e6) }));
  assert.match(await answer(page), /^undecided: the browser's limit on depth/);
  await type(page, "program", recursion(300));
  assert.equal(await answer(page), "300\n");
  const greedy = `mod greedy; judgment grow(t: String) -> String { --- twice grow(t) => t + t; }
    semantics small(n: Int) { start "ab"; step t => grow(t); final "" => { value: 0 }; }`;
  await follow(page, link("imp", { question: "run", definition: greedy, program: "1", flags: "--max-memory 8G" }));
  assert.match(await answer(page), /^undecided: .*limit on memory/);
  await page.selectOption("#language", "imp");
  assert.match(await answer(page), /y = 2652/);
});

test("a link carries the whole state, and what it holds stays text", async (t) => {
  const name = "</script><img src=x onerror=parent.postMessage(1,`*`)>";
  const definition = `/// ${name}\nmod marked; sort T { A = "${name}", B = "b" }
    judgment step(t: T) -> T { /// ${name}\n--- go step(A) => B; } semantics small(t: T) { start t; step t => step(t); final B; }`;
  const fields = { language: name, definition, program: name, other: name, goal: name, formula: name, by: name, written: name };
  const page = await visit(t, "", { permissions: ["clipboard-read", "clipboard-write"] });
  for (const question of ["rules", "derive", "trace", "explore", "step", "yourself", "parse", "ask", "holds", name, "constructor"]) {
    await follow(page, link("imp", { ...fields, question }));
    await answered(page);
    const hasFigure = (await page.locator("#answer iframe").count()) > 0;
    if (["rules", "derive", "trace", "explore"].includes(question)) await (await drawn(page)).getByText("onerror").first().waitFor({ state: "attached" });
    assert.equal(await page.locator("img").count(), 0, question);
    if (hasFigure) assert.equal(await (await drawn(page)).locator("img").count(), 0, question);
  }
  await follow(page, link("while", { question: "step", program: "x := 1 or x := n", store: "n=5", taken: [2, 1] }));
  const shown = await answer(page);
  await page.click("#share");
  await page.getByText("The link is copied.").waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(shown, /x -> 5/);
  assert.equal(await answer(await visit(t, new URL(copied).hash)), shown);
});

test("a damaged link is refused, and a link of the first format still opens", async (t) => {
  const huge = deflateRawSync(JSON.stringify({ program: " ".repeat(5e6) })).toString("base64url");
  for (const fragment of ["#v1.%%%", "#v1.AAAA", `#v1.${huge}`, "#v9.AAAA"]) {
    const page = await visit(t, fragment);
    await shows(await drawn(page), "if_true");
    assert.match(await page.textContent("#notice"), /The link is damaged/);
  }
  const first = (await readFile("test/first-format.link", "utf8")).trim();
  assert.match(await answer(await visit(t, first)), /n -> 2.*done: 1 step/);
});

test("it fits a narrow screen, and the dark", async (t) => {
  const page = await visit(t, "", { viewport: { width: 375, height: 740 }, colorScheme: "dark" });
  await shows(await drawn(page), "if_true");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await paper(), "rgb(23, 26, 32)");
  await picture(page, "narrow-dark");
  await page.click("#theme");
  assert.equal(await paper(), "rgb(252, 251, 248)");
  await picture(page, "narrow-light");
});
