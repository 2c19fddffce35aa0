// The page: it keeps the controls and the state in step, and asks again after each change.
import { Answers } from "./answers.js";
import { byId, fill, terminal } from "./dom.js";
import { Editor } from "./editors.js";
import { Engine, Stopped } from "./engine.js";
import { QUESTIONS } from "./questions.js";
import { fromLink, isLink, keep, linkTo, recall, stateOf } from "./state.js";

/** How long typing must pause before the page answers. */
const PAUSE = 350;
/** What a link opens is kept under this name, so that it replaces none of the visitor's own edits. */
const LINKED = "(link)";
const FIELDS = ["question", "by", "kind", "store", "input", "formula", "goal", "flags"];
/** A path or a derivation made by hand belongs to these. */
const SUBJECT = ["program", "by", "store", "input"];
const FIRST_VISIT = { program: "if true then x := 2 * 3 else skip", store: "", question: "derive" };

async function fetched(file) {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`${file} could not be loaded`);
  return response;
}

const [catalogue, module] = await Promise.all([
  fetched("languages.json").then((response) => response.json()),
  fetched("sos.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
]).catch((error) => {
  byId("answer").append(terminal(`error: ${error.message}. The page must be served over HTTP, with all of its files.`));
  throw error;
});

// Mistakes are looked for by a worker of their own, so that they show even while a long question is answered.
const [checker, answers] = [new Engine(module, catalogue), new Answers(module, catalogue)];
const editors = {
  definition: new Editor(byId("definition"), "Definition", (definition) => typed({ definition }), { wraps: false }),
  program: new Editor(byId("program"), "Program", (program) => typed({ program })),
  other: new Editor(byId("other"), "Second program", (other) => typed({ other })),
};

let state;
/** The name that the state is kept under. */
let workspace;
/** What the last definition that loaded offers. */
let language;
let samples = [];
let timer;

const shipped = (name) => catalogue.find((entry) => entry.name === name);
const notify = (text) => (byId("notice").textContent = text);

function fresh(name) {
  const { definition, samples } = shipped(name) ?? catalogue[0];
  return stateOf({ language: name, definition, program: samples[0]?.text, store: samples[0]?.store, question: "run" });
}

function open(name, opened) {
  [workspace, state, language] = [name, opened, undefined];
  const names = catalogue.map((entry) => [entry.name, entry.name]);
  fill(byId("language"), name === LINKED || recall(`work.${LINKED}`) ? [...names, [LINKED, "from a link"]] : names, name);
  for (const [field, editor] of Object.entries(editors)) editor.open(state[field]);
  for (const field of FIELDS) byId(field).value = state[field];
  keep("open", name);
  change({});
}

function record(changes) {
  const isNewSubject = SUBJECT.some((field) => field in changes && changes[field] !== state[field]);
  state = { ...state, ...(isNewSubject && { taken: [], written: "" }), ...changes };
  notify(keep(`work.${workspace}`, state) ? "" : "This browser does not keep your edits.");
  clearTimeout(timer);
  byId("answer").ariaBusy = true;
}

function typed(changes) {
  record(changes);
  timer = setTimeout(refresh, PAUSE);
}

function change(changes, focus) {
  record(changes);
  refresh({ focus });
}

/** Offers only what the language and the question have, and brings the state into line with that. */
function offer() {
  const suited = Object.entries(QUESTIONS).filter(([, question]) => question.suits(language));
  fill(byId("question"), suited.map(([name, question]) => [name, question.label]), state.question);
  const question = QUESTIONS[byId("question").value];
  const semantics = language.semantics.filter(({ isSmall }) => isSmall || !question.needsSteps);
  fill(byId("by"), semantics.map(({ name }) => [name, name]), state.by);
  fill(byId("kind"), (question.kinds ?? []).map((kind) => [kind, kind]), state.kind);

  const isUseless = { by: semantics.length < 2, input: !language.semantics.some(({ hasLabels }) => hasLabels) && !state.input };
  isUseless.store = !language.hasStore && !state.store;
  for (const label of document.querySelectorAll("[data-field]")) {
    const { field } = label.dataset;
    label.hidden = field !== "flags" && (!question.fields.includes(field) || isUseless[field] === true);
  }
  [byId("first").hidden, byId("second").hidden] = [question.programs < 1, question.programs < 2];
  byId("second-title").textContent = question.second ?? "Second program";

  samples = [...(shipped(state.language)?.samples ?? []), ...language.examples];
  const chosen = samples.findIndex(({ text }) => text === state.program);
  fill(byId("sample"), [["", "your own"], ...samples.map(({ name }, index) => [`${index}`, name])], `${chosen}`);
  return { ...state, question: byId("question").value, by: byId("by").value, kind: byId("kind").value };
}

async function refresh({ focus, isAsked } = {}) {
  answers.cancel();
  const [before, question] = [state, Object.hasOwn(QUESTIONS, state.question) ? QUESTIONS[state.question] : QUESTIONS.run];
  const programs = [state.program, question.second ? "" : state.other];
  const found = await checker.ask({ definition: state.definition, programs, open: question.isOpen }).catch((error) => {
    if (!(error instanceof Stopped)) return { exit: 2, remarks: `error: ${error.message}` };
  });
  if (!found || state !== before) return;

  const count = found.mistakes?.length ?? 0;
  editors.definition.mark(found.mistakes ?? []);
  byId("mistakes").textContent = count > 0 ? `${count} mistake${count === 1 ? "" : "s"}` : "";
  if (!found.language) return answers.show({ exit: found.exit, parts: [terminal(found.remarks)] });
  language = found.language;
  [editors.program, editors.other].forEach((editor, index) => {
    editor.highlightAs(language);
    editor.mark([found.programs[index]].filter(Boolean));
  });

  const asked = offer();
  const { isSlow, programs: needed, second } = QUESTIONS[asked.question];
  const wait = (hint) => answers.show({ parts: [terminal(hint)] });
  if (isSlow && !isAsked) return wait("This takes a few seconds. Press Ask to start.");
  if (needed === 2 && !second && !state.other.trim()) return wait("Write a second program to compare with.");
  await answers.ask(asked, language, change, focus);
}

/** The fragment is then taken off, so that a reload shows later edits and not the link again. */
async function openLink() {
  const fragment = location.hash;
  if (!isLink(fragment)) return false;
  history.replaceState(null, "", location.pathname + location.search);
  const linked = await fromLink(fragment).catch(() => undefined);
  if (linked) open(LINKED, linked);
  else if (!state) openLast();
  if (!linked) notify("The link is damaged, too large or from a later version.");
  return true;
}

function openKept(name) {
  const kept = recall(`work.${name}`);
  open(name, kept ? stateOf(kept) : fresh(name));
}

function openLast() {
  const name = recall("open");
  if (shipped(name) || (name === LINKED && recall(`work.${name}`))) return openKept(name);
  open(catalogue[0].name, { ...fresh(catalogue[0].name), ...FIRST_VISIT });
  editors.definition.scrollTo("judgment exec");
}

function setTheme(theme) {
  document.documentElement.style.colorScheme = ["light", "dark"].includes(theme) ? theme : "";
}

for (const field of FIELDS) {
  const control = byId(field);
  control.oninput = () => (control.tagName === "SELECT" ? change : typed)({ [field]: control.value });
}
byId("language").onchange = ({ target }) => openKept(target.value);
byId("sample").onchange = ({ target }) => {
  const sample = samples[target.value];
  if (sample) open(workspace, { ...state, program: sample.text, store: sample.store ?? "", taken: [], written: "" });
};
byId("controls").onsubmit = (event) => {
  event.preventDefault();
  record({});
  refresh({ isAsked: true });
};
byId("reset").onclick = () => {
  const name = shipped(state.language) ? state.language : catalogue[0].name;
  if (confirm(`Replace your edits by ${name} as it is shipped?`)) open(workspace, fresh(name));
};
byId("share").onclick = async () => {
  const link = await linkTo(state);
  try {
    await navigator.clipboard.writeText(link);
    notify("The link is copied.");
  } catch {
    prompt("Copy this link:", link);
  }
};
byId("theme").onclick = () => {
  const present = document.documentElement.style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const theme = present === "dark" ? "light" : "dark";
  setTheme(theme);
  keep("theme", theme);
};
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("controls").requestSubmit();
  if (event.key === "Escape" && !byId("stop").hidden) answers.stop();
});
addEventListener("hashchange", openLink);

setTheme(recall("theme"));
byId("rules").open = !matchMedia("(max-width: 900px)").matches;
if (!(await openLink())) openLast();
