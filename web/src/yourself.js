// Building a derivation by hand. The state holds a line for each goal, and `mark` checks them.
import { download, element, fill, span, terminal } from "./dom.js";

const SIGNS = { right: ["✓", "good"], wrong: ["✗", "bad"], undecided: ["?", "unsure"], unfinished: ["…", "faint"] };
const INDENT = "  ";

/** A line as `mark` reads it: `judgment(inputs) => results  [rule]`. */
function written({ depth, goal, results, rule }) {
  const given = results.map((result) => result.trim() || "?");
  const label = goal.has_label ? `[${given.shift()}]=` : "";
  const outputs = given.length > 1 ? `(${given.join(", ")})` : given.join("");
  const arrow = results.length > 0 ? ` =${label}> ${outputs}` : "";
  return `${INDENT.repeat(depth)}${goal.judgment}(${goal.inputs.join(", ")})${arrow}${rule ? `  [${rule}]` : ""}`.replaceAll("\n", " ");
}

const opened = (goal, depth) => ({ depth, goal, results: goal.result_types.map(() => ""), rule: "" });

/** The lines that a state holds. What a link gives may be anything. */
function linesOf(text) {
  const areTexts = (list) => Array.isArray(list) && list.every((item) => typeof item === "string");
  const isLine = ({ depth, goal, results, rule }, index) =>
    Number.isInteger(depth) && depth >= 0 && depth <= index &&
    [goal.inputs, goal.result_types, results, [goal.judgment, goal.text, rule]].every(areTexts);
  try {
    const lines = JSON.parse(text);
    return lines.every(isLine) ? lines : [];
  } catch {
    return [];
  }
}

/** The index after the last line that stands above this one in the derivation. */
function endOf(lines, index) {
  const next = lines.findIndex((line, at) => at > index && line.depth <= lines[index].depth);
  return next < 0 ? lines.length : next;
}

const restsOnMistake = (lines, marks, index) => marks.slice(index + 1, endOf(lines, index)).some((mark) => mark.verdict === "wrong");

/** Marks the lines. A result that cannot be read is left open for that, and its line is wrong. */
async function marked(command, program, lines) {
  const unread = new Map();
  for (;;) {
    const text = lines.map((line, index) => written(unread.has(index) ? { ...line, results: line.results.map(() => "") } : line));
    const answer = await command({ format: "json", programs: [text.join("\n"), program] });
    const [, number, why] = answer.remarks.match(/<text>:(\d+): (.*)/) ?? [];
    if (answer.exit !== 2 || !number || unread.has(number - 1)) {
      const report = answer.output.startsWith("{") ? JSON.parse(answer.output) : {};
      for (const [index, reason] of unread) Object.assign(report.lines?.[index] ?? {}, { verdict: "wrong", reason });
      return { ...answer, report };
    }
    unread.set(number - 1, `this result cannot be read${why.replace(/^[^;]*/, "")}`);
  }
}

export async function deriveIt({ command, state, change, language }) {
  let lines = linesOf(state.written);
  let answer = await marked(command, state.program, lines);
  // An empty derivation gets its goal, and each rule that has only one way on gets its next premise.
  for (;;) {
    const { goal, lines: marks } = answer.report;
    if (!marks) return { exit: answer.exit, parts: [terminal(answer.remarks || answer.report.reason)] };
    const index = marks.findIndex((mark) => mark.next.length === 1 && mark.verdict === "unfinished");
    if (lines.length === 0) lines = [opened(goal, 0)];
    else if (index >= 0 && !restsOnMistake(lines, marks, index)) lines.splice(endOf(lines, index), 0, opened(marks[index].next[0], lines[index].depth + 1));
    else break;
    answer = await marked(command, state.program, lines);
  }
  const marks = answer.report.lines;
  const update = (changed, focus) => change({ written: JSON.stringify(changed) }, focus);

  /** The later premises of a rule depend on the results of the earlier ones, so they go when one of those changes. */
  function edit(index, changes, focus) {
    const parent = lines.findLastIndex((line, at) => at < index && line.depth < lines[index].depth);
    const own = changes.rule === undefined ? lines.slice(index + 1, endOf(lines, index)) : [];
    const rest = lines.slice(changes.results && parent >= 0 ? endOf(lines, parent) : endOf(lines, index));
    update([...lines.slice(0, index), { ...lines[index], ...changes }, ...own, ...rest], focus);
  }

  function row(line, index) {
    // A mistake is shown where it was made, and not again at each goal that needs it.
    const { verdict, reason, next } = restsOnMistake(lines, marks, index) ? { verdict: "unfinished", next: [] } : marks[index];
    const rules = language.judgments.find((judgment) => judgment.name === line.goal.judgment)?.rules ?? [];
    const rule = element("select", { id: `rule-${index}`, ariaLabel: `Rule for ${line.goal.text}` });
    fill(rule, [["", "rule…"], ...rules.map((name) => [name, name])], line.rule);
    rule.onchange = () => edit(index, { rule: rule.value }, rule.id);
    const result = (value, position) => {
      const [id, placeholder] = [`result-${index}-${position}`, line.goal.result_types[position]];
      const size = Math.max(8, (value || placeholder).length + 1);
      const input = element("input", { id, value, placeholder, size, ariaLabel: `Result of ${line.goal.text}` });
      input.onchange = () => edit(index, { results: line.results.with(position, input.value) });
      return input;
    };
    const premise = (goal) => {
      const onclick = () => update(lines.toSpliced(endOf(lines, index), 0, opened(goal, line.depth + 1)), rule.id);
      return element("button", { className: "code", onclick }, goal.text);
    };
    const [sign, colour] = SIGNS[verdict];
    const heading = element("span", { className: `sign ${colour}`, role: "img", ariaLabel: verdict }, sign);
    return element(
      "div",
      { className: "goal" },
      element("div", { className: "row" }, heading, span("code", line.goal.text), rule, ...line.results.map(result)),
      ["wrong", "undecided"].includes(verdict) && element("pre", { className: colour }, reason),
      next.length > 1 && element("div", { className: "row" }, span("hint", "Next premise:"), ...next.map(premise)),
    );
  }

  const lists = [element("ul", { className: "goals" })];
  lines.forEach((line, index) => {
    const premises = element("ul", { className: "goals" });
    (lists[line.depth] ?? lists[0]).append(element("li", {}, row(line, index), premises));
    lists[line.depth + 1] = premises;
  });
  const isDone = marks.every((mark) => mark.verdict === "right");
  const text = () => `${lines.map(written).join("\n")}\n`;
  return {
    exit: isDone ? 0 : marks.some((mark) => mark.verdict === "wrong") ? 1 : undefined,
    status: isDone ? "The derivation is complete" : `${marks.filter((mark) => mark.verdict === "right").length} of ${marks.length} goals done`,
    parts: [
      element("p", { className: "hint" }, "Choose a rule for each goal. Its premises appear one by one; then type the goal's result and press Enter. A map is written {x -> 1, y -> 2}."),
      lists[0],
      element(
        "div",
        { className: "row" },
        element("button", { onclick: () => update([]) }, "Start again"),
        element("button", { onclick: () => download("derivation.txt", text()) }, "Save for marking"),
      ),
    ],
  };
}
