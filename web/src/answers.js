// Asking the present question, and showing its answer.
import { byId, download, element, terminal } from "./dom.js";
import { Engine, Stopped } from "./engine.js";
import { QUESTIONS, commandLine } from "./questions.js";

/** By exit code. */
const STATUS = [["Done", "good"], ["No", "bad"], ["Mistake", "bad"], ["Undecided", "unsure"]];
const SAVED = { text: ["Text", "txt"], latex: ["LaTeX", "tex"], svg: ["SVG", "svg"], html: ["HTML", "html"], dot: ["DOT", "dot"], aut: ["AUT", "aut"] };
/** Work that ends sooner than this does not make the page flicker. */
const QUIET_START = 250;

export class Answers {
  #engine;
  #activity = "";
  #ticker;

  constructor(module, bases) {
    this.#engine = new Engine(module, bases, (activity) => (this.#activity = activity));
    byId("stop").onclick = () => this.stop();
  }

  /** `change` takes changes of the state from an answer that can be worked in. */
  async ask(state, language, change, focus) {
    const question = QUESTIONS[state.question];
    const command = (options) => this.#command(state, { ...options, more: ["--color", "always"] });
    const shown = await this.#working(() => question.show({ command, question, state, change, language }));
    if (!shown) return;
    const focused = byId("answer").contains(document.activeElement) && document.activeElement.id;
    this.show(shown);
    const mayBeSaved = shown.exit < 2;
    byId("saves").replaceChildren(...question.saves.filter(() => mayBeSaved).map((format) => this.#saver(state, format)));
    const wanted = focus || focused ? [focus, focused, ...(shown.focus ?? [])] : [];
    wanted.map((id) => id && byId(id)).find((control) => control && !control.disabled)?.focus();
  }

  show({ exit, status, parts }) {
    const [word, colour] = STATUS[exit] ?? ["", "faint"];
    Object.assign(byId("status"), { textContent: status ?? word, className: colour });
    byId("saves").replaceChildren();
    byId("answer").replaceChildren(...parts.filter(Boolean));
    byId("answer").ariaBusy = false;
  }

  stop() {
    this.cancel();
    this.show({ exit: 3, status: "Stopped", parts: [terminal("undecided: the work was stopped")] });
    byId("ask").focus();
  }

  cancel() {
    this.#engine.stop();
    this.#rest();
  }

  #command(state, options) {
    return this.#engine.ask({ definition: state.definition, arguments: commandLine(state, options), flags: state.flags });
  }

  /** Shows progress while `work` goes on. It gives nothing if it was stopped. */
  async #working(work) {
    this.cancel();
    const start = performance.now();
    this.#activity = "working";
    byId("answer").ariaBusy = true;
    this.#ticker = setInterval(() => {
      byId("progress").textContent = `${this.#activity} (${Math.floor((performance.now() - start) / 1000)} s)`;
      [byId("stop").hidden, byId("status").hidden, byId("answer").className] = [false, true, "stale"];
    }, QUIET_START);
    try {
      const result = await work();
      this.#rest();
      return result;
    } catch (error) {
      if (error instanceof Stopped) return undefined;
      this.#rest();
      this.show({ exit: 2, parts: [terminal(`error: ${error.message}`)] });
    }
  }

  #rest() {
    clearInterval(this.#ticker);
    byId("progress").textContent = "";
    [byId("stop").hidden, byId("status").hidden, byId("answer").className] = [true, false, ""];
  }

  #saver(state, format) {
    const [name, extension] = SAVED[format];
    const onclick = async () => {
      const answer = await this.#working(() => this.#command(state, { format, more: format === "latex" ? ["--standalone"] : [] }));
      byId("answer").ariaBusy = false;
      if (answer?.output) download(`${state.question}.${extension}`, answer.output);
      else if (answer) byId("answer").prepend(terminal(answer.remarks || "There is no figure to save."));
    };
    return element("button", { onclick }, `Save ${name}`);
  }
}
