
const STEPS_IN_VIEW = 4;
const lastStep = data.length - 1;
let current = 0;

function line(index) {
  const { configuration, label = "", rules = "" } = data[index];
  const row = make("tr", index === current ? "current" : "earlier");
  const arrow = index === 0 ? "" : `<span class="over">${label}</span>`;
  row.append(make("td", "hint", `${index}`), make("td", "math", arrow), make("td", "math configuration", configuration), make("td", "rule", rules));
  row.onclick = () => show(index);
  return row;
}

function show(index) {
  current = Math.max(0, Math.min(lastStep, index));
  const first = Math.max(0, current + 1 - STEPS_IN_VIEW);
  byId("steps").replaceChildren(...Array.from({ length: current + 1 - first }, (_, offset) => line(first + offset)));
  byId("position").textContent = `Step ${current} of ${lastStep}`;
  byId("slider").value = current;
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("last").disabled = byId("forward").disabled = current === lastStep;
  byId("ending").hidden = current < lastStep;
  if (current === 0) byId("derivation").replaceChildren();
  else new DerivationView(byId("derivation"), data[current].derivation).draw();
}

const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => lastStep };
const keys = { Home: "first", ArrowLeft: "back", k: "back", ArrowRight: "forward", j: "forward", End: "last" };
for (const [id, move] of Object.entries(moves)) byId(id).onclick = () => show(move());
addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(moves[keys[event.key]]());
});
byId("slider").max = lastStep;
byId("slider").oninput = (event) => show(Number(event.target.value));
show(0);
