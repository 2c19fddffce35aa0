
const view = new DerivationView(byId("derivation"), data);
view.onDraw = () => {
  byId("as-tree").ariaPressed = !view.asOutline;
  byId("as-outline").ariaPressed = view.asOutline;
};
byId("as-tree").onclick = () => Object.assign(view, { asOutline: false }).draw();
byId("as-outline").onclick = () => Object.assign(view, { asOutline: true }).draw();
byId("unfold").onclick = () => view.setAll(true);
byId("fold").onclick = () => view.setAll(false);
byId("count").textContent = `${data.length} inference${data.length === 1 ? "" : "s"}. Click a conclusion to fold or unfold it.`;
view.fit();
