// What can be asked, and the command line that asks it.
import { figure, terminal } from "./dom.js";
import { stepByHand } from "./stepping.js";
import { deriveIt } from "./yourself.js";

const always = () => true;
const runs = (language) => language.semantics.length > 0;
const hasSteps = (language) => language.semantics.some((semantics) => semantics.isSmall);
const hasLabels = (language) => language.semantics.some((semantics) => semantics.hasLabels);
const RUN = ["by", "store", "input"];
const SPACE = ["by", "store"];

/** A browser has less memory than the command may take by default. */
const LIMITS = ["--max-memory", "1G", "--max-output", "16M"];

/** Shows what the command writes, as text or as its page or both. */
function plain(...formats) {
  return async ({ command, question }) => {
    const parts = [];
    let exit;
    for (const format of formats) {
      const answer = await command({ format });
      const isPage = answer.output.startsWith("<!DOCTYPE html>");
      if (exit === undefined) parts.push(...[answer.remarks, isPage ? "" : answer.output].filter(Boolean).map(terminal));
      if (isPage) parts.push(figure(answer.output, question.label));
      exit ??= answer.exit;
      if (exit > 1) break;
    }
    return { exit, parts };
  };
}

const ASKED = { suits: runs, programs: 1, fields: [], saves: ["text"], show: plain("text") };
const DRAWN = { ...ASKED, fields: RUN, show: plain("html") };
const COMPARED = { ...ASKED, suits: hasLabels, needsSteps: true, programs: 2, fields: [...SPACE, "kind"] };
const PROVED = { ...ASKED, isOpen: true, saves: ["text", "latex"] };

/** By the name of its command, unless it says another. */
export const QUESTIONS = {
  rules: { ...DRAWN, label: "Typeset the rules", suits: always, programs: 0, fields: [], saves: ["latex", "html"] },
  run: { ...ASKED, label: "Run", fields: RUN },
  derive: { ...DRAWN, label: "Derivation", saves: ["svg", "latex", "html"] },
  yourself: { ...DRAWN, label: "Derive it yourself", verb: "mark", fields: SPACE, saves: [], show: deriveIt },
  trace: { ...DRAWN, label: "Trace", suits: hasSteps, needsSteps: true, saves: ["latex", "html", "text"] },
  step: { ...DRAWN, label: "Step by hand", suits: hasSteps, needsSteps: true, saves: ["latex", "text"], show: stepByHand },
  explore: { ...DRAWN, label: "State graph", suits: hasSteps, needsSteps: true, fields: SPACE, saves: ["svg", "dot", "aut"] },
  type: { ...ASKED, label: "Type", suits: (language) => language.hasTypes, saves: ["svg", "latex"], show: plain("text", "html") },
  equiv: { ...PROVED, label: "Equivalent?", programs: 2 },
  simplify: { ...PROVED, label: "Simplify" },
  bisim: { ...COMPARED, label: "Bisimilar?", kinds: ["weak", "strong", "branching", "trace", "weak-trace"] },
  refines: { ...COMPARED, label: "Refines?", kinds: ["weak-simulation", "simulation", "trace", "weak-trace"] },
  holds: { ...ASKED, label: "Does a formula hold?", suits: hasSteps, needsSteps: true, fields: [...SPACE, "formula"], saves: ["svg", "text"], show: plain("text", "html") },
  check: { ...ASKED, label: "Test the properties", suits: always, programs: 0, isSlow: true },
  mark: { ...ASKED, label: "Mark a written answer", programs: 2, fields: SPACE, second: "Derivation or trace" },
  ask: { ...ASKED, label: "Ask a judgment", suits: always, programs: 0, fields: ["goal"], saves: ["text", "svg", "latex"] },
  parse: { ...ASKED, label: "Parse", suits: (language) => runs(language) || language.hasTypes, saves: ["text", "latex"] },
};

/** The entries of `x=1, y=(2, 3)`: a comma begins a new one only before a name and `=`. */
const entries = (store) => store.split(/,(?=[^,=]*=)/).map((entry) => entry.trim()).filter(Boolean);

/** The arguments of the command. Each text is joined to its flag, so that none can be taken for a flag itself. */
export function commandLine(state, { format, programs, more = [] }) {
  const question = QUESTIONS[state.question];
  const has = (field) => question.fields.includes(field);
  const option = (flag, value) => (value ? [`--${flag}=${value}`] : []);
  const written = state.question === "mark" ? [state.other, state.program] : [state.program, state.other];
  return [
    question.verb ?? state.question,
    ...(has("goal") && state.goal.trim() ? [state.goal.trim()] : []),
    ...(programs ?? written.slice(0, question.programs)).flatMap((text) => ["-e", text]),
    ...(has("by") ? option("by", state.by) : []),
    ...(has("kind") ? option("kind", state.kind) : []),
    ...(has("store") ? entries(state.store).flatMap((entry) => option("set", entry)) : []),
    ...(has("input") ? option("input", state.input.trim()) : []),
    ...(has("formula") ? option("formula", state.formula.trim() || "AG not deadlock") : []),
    ...(state.question === "step" ? option("take", state.taken.join(",")) : []),
    ...option("format", format),
    ...LIMITS,
    ...more,
  ];
}
