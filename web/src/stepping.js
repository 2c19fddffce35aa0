// Taking transitions by hand. The state holds the number of each that was taken, so undoing is dropping the last.
import { element, span, terminal } from "./dom.js";
import { MOST_TAKEN } from "./state.js";

/** More choices than this are counted but not listed. */
const MOST_CHOICES = 100;

export async function stepByHand({ command, state, change, language }) {
  const answer = await command({ format: "json" });
  if (!answer.output.startsWith("{")) return { exit: answer.exit, parts: [terminal(answer.remarks)] };
  const { start, transitions = [], choices = [], status, reason } = JSON.parse(answer.output);
  const hasLabels = language.semantics.find((semantics) => semantics.name === state.by)?.hasLabels;
  const transition = ({ label, configuration, rules }) => [
    span("faint", hasLabels ? `─${label}→ ` : "→ "),
    configuration,
    span("rule", rules.join(", ")),
  ];

  const button = (id, taken, disabled, ...content) =>
    element("button", { id, disabled, onclick: () => change({ taken }, id) }, ...content);
  const choice = (step, index) =>
    element("li", {}, button(`choice-${index + 1}`, [...state.taken, index + 1], state.taken.length >= MOST_TAKEN, ...transition(step)));
  const isAtStart = state.taken.length === 0;
  const heading = choices.length === 1 ? "The next transition:" : `Choose one of ${choices.length} transitions:`;
  const ending = span(status === "done" ? "good" : status === "limit" ? "unsure" : "bad", `${status}: ${reason}`);
  return {
    exit: answer.exit,
    status: `${transitions.length} taken`,
    focus: ["choice-1", "undo"],
    parts: [
      answer.remarks && terminal(answer.remarks),
      element("ol", { className: "path code" }, element("li", {}, start), ...transitions.map((step) => element("li", {}, ...transition(step)))),
      status !== "running" && element("p", {}, ending),
      choices.length > 0 && element("p", { className: "hint" }, heading),
      element("ul", { className: "choices" }, ...choices.slice(0, MOST_CHOICES).map(choice)),
      element("div", { className: "row" }, button("undo", state.taken.slice(0, -1), isAtStart, "Undo"), button("restart", [], isAtStart, "Start again")),
    ],
  };
}
