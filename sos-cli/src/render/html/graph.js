function choose(state) {
  const number = state.dataset.state;
  for (const other of document.querySelectorAll(".chosen")) other.classList.remove("chosen");
  for (const part of [state, ...document.querySelectorAll(`[data-source="${number}"]`)]) part.classList.add("chosen");
  const remark = state.classList.contains("deadlock") ? " (deadlock)" : state.classList.contains("final") ? " (final)" : "";
  document.getElementById("chosen").textContent = state.querySelector("title").textContent + remark;
}

const states = document.querySelectorAll(".state");
for (const state of states) {
  state.tabIndex = 0;
  state.onclick = state.onfocus = () => choose(state);
}
choose(states[0]);
states[0].scrollIntoView({ block: "nearest", inline: "center" });
