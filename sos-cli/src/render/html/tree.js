const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** An element. `markup` was escaped when the page was written. */
function make(tag, className, markup = "") {
  return Object.assign(document.createElement(tag), { className, innerHTML: markup });
}

/** A derivation whose subtrees fold. Only what is unfolded is built. */
class DerivationView {
  static FIRST_SHOWN = 40;
  static TALLEST = 30;
  static MOST_IN_TREE = 1500;
  static DEEPEST_INDENT = 30;

  /** `rows` has each node before its premises, as its depth, rule, conclusion and side conditions. */
  constructor(host, rows) {
    const path = [];
    this.nodes = rows.map(([depth, rule, conclusion, proviso], index) => {
      const node = { index, depth, rule, conclusion, proviso, parent: path[depth - 1], premises: [], size: 1, open: false };
      node.parent?.premises.push(node);
      return (path[depth] = node);
    });
    for (const node of this.nodes.toReversed()) if (node.parent) node.parent.size += node.size;
    Object.assign(this, { host, root: this.nodes[0], asOutline: false });
    host.onclick = (event) => this.clicked(event.target.closest("button"));
    this.unfoldNear(this.root);
  }

  /** Unfolds level by level, while the result stays easy to take in. */
  unfoldNear(node) {
    const queue = [node];
    for (const next of queue) {
      if (next !== node && queue.length + next.premises.length > DerivationView.FIRST_SHOWN) break;
      next.open = true;
      for (const premise of next.premises) queue.push(premise);
    }
  }

  /** Folds the top of the tree until the rest fits the window. */
  fit() {
    for (this.draw(); this.host.lastChild.scrollWidth > this.host.clientWidth + 1; this.draw()) {
      const last = this.nodes.filter((node) => node.open && node.size > 1 && node.depth > 0).sort((a, b) => a.depth - b.depth).pop();
      if (!last) return;
      last.open = false;
    }
  }

  setAll(open) {
    for (const node of this.nodes) node.open = open;
    this.root = this.nodes[0];
    const isTall = this.nodes.some((node) => node.depth >= DerivationView.TALLEST);
    if (open && (isTall || this.nodes.length > DerivationView.MOST_IN_TREE)) this.asOutline = true;
    this.draw();
  }

  clicked(button) {
    if (!button) return;
    const node = this.nodes[button.dataset.node];
    const before = button.getBoundingClientRect();
    if (button.dataset.climb) this.unfoldNear((this.root = node));
    else node.open = !node.open;
    if (this.asOutline) return this.redrawBelow(node, button.parentElement);
    this.draw();
    const after = this.host.querySelector(`.conclusion[data-node="${node.index}"]`);
    after?.focus({ preventScroll: true });
    if (button.dataset.climb) return after?.scrollIntoView({ block: "nearest", inline: "center" });
    // What was clicked stays under the pointer, as far as scrolling allows.
    this.host.lastChild.scrollLeft += after.getBoundingClientRect().left - before.left;
    scrollBy(0, after.getBoundingClientRect().top - before.top);
  }

  draw() {
    const body = make("div", this.asOutline ? "scroll outline" : "scroll tree");
    this.room = DerivationView.MOST_IN_TREE;
    body.append(this.asOutline ? this.outline(this.nodes[0]) : this.tree(this.root));
    this.host.replaceChildren(...(this.asOutline || !this.root.parent ? [] : [this.wayDown()]), body);
    this.onDraw?.();
  }

  wayDown() {
    let lower = this.root;
    for (let steps = 0; steps < DerivationView.TALLEST / 2 && lower.parent; steps++) lower = lower.parent;
    const bar = make("p", "controls", `<span class="hint">A subtree at depth ${this.root.depth}.</span>`);
    bar.append(this.button(lower, "", "Towards the root", true), this.button(this.nodes[0], "", "To the root", true));
    return bar;
  }

  button(node, className, markup, climbs) {
    const button = make("button", className, markup);
    button.dataset.node = node.index;
    if (climbs) button.dataset.climb = "yes";
    return button;
  }

  conclusion(node, className, climbs) {
    if (node.size === 1) return make("span", className, node.conclusion);
    const button = this.button(node, className, node.conclusion, climbs);
    button.ariaExpanded = node.open && !climbs;
    return button;
  }

  tree(node) {
    const isAtEdge = node !== this.root && (node.depth - this.root.depth >= DerivationView.TALLEST || this.room <= 0);
    const premises = make("div", "premises");
    this.room -= 1;
    if (node.open && !isAtEdge) for (const premise of node.premises) premises.append(this.tree(premise));
    else if (node.size > 1) premises.append(this.button(node, "more", `⋮ ${node.size - 1}`, isAtEdge));
    if (node.proviso) premises.append(make("span", "math", node.proviso));
    const inference = make("div", "inference");
    const beside = make("span", "beside", `<span class="rule">${node.rule}</span>`);
    inference.append(premises, this.conclusion(node, "math conclusion", isAtEdge), beside);
    return inference;
  }

  outline(top) {
    const lines = new DocumentFragment();
    for (let index = top.index; index < top.index + top.size; ) {
      const node = this.nodes[index];
      const line = make("div", "line");
      line.dataset.depth = node.depth;
      line.style.paddingLeft = `${Math.min(node.depth, DerivationView.DEEPEST_INDENT)}em`;
      if (node.depth > DerivationView.DEEPEST_INDENT) line.append(make("span", "hint", `${node.depth}`));
      line.append(this.conclusion(node, "math"), make("span", "rule", node.rule));
      if (node.proviso) line.append(make("span", "math", node.proviso));
      if (!node.open && node.size > 1) line.append(make("span", "hint", `${node.size - 1} folded`));
      lines.append(line);
      index += node.open ? 1 : node.size;
    }
    return lines;
  }

  redrawBelow(node, line) {
    while (Number(line.nextSibling?.dataset.depth) > node.depth) line.nextSibling.remove();
    const lines = this.outline(node);
    const button = lines.querySelector("button");
    line.replaceWith(lines);
    button.focus({ preventScroll: true });
  }
}
