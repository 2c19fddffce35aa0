// Making elements. Text only ever becomes a text node, so nothing that a visitor or a link gives is read as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child));
  return made;
}

export const span = (className, text) => element("span", { className }, text);

/** `options` are pairs of a value and its label. The first is chosen unless `value` is among them. */
export function fill(select, options, value) {
  select.replaceChildren(...options.map(([value, label]) => element("option", { value }, label)));
  select.value = options.some((option) => option[0] === value) ? value : options[0]?.[0];
}

const STYLES = { 1: "strong", 2: "faint", 4: "marked", 7: "marked", 31: "bad", 32: "good", 33: "unsure", 34: "keyword", 35: "literal", 36: "rule" };
/** More than this is cut, since a browser is slow to lay it out. */
const LONGEST = 400_000;

/** What a command wrote, with its colours. */
export function terminal(output) {
  const block = element("pre");
  let classes = [];
  output.slice(0, LONGEST).split(/\x1b\[([\d;]*)m/).forEach((piece, index) => {
    if (index % 2 === 0) return piece && block.append(span(classes.join(" "), piece));
    for (const code of piece.split(";")) classes = Number(code) === 0 ? [] : [...classes, STYLES[code] ?? ""];
  });
  if (output.length > LONGEST) block.append(span("faint", "\n… the rest is in the saved text"));
  return block;
}

/** The heading and the margins of a page by itself take room that is short here. */
const FRAMED = "<style>h1 { display: none } body { padding: 0 1rem 1rem; font-size: 15px }</style>";
/** Such a page has no address of its own, so its links would lead to this one. */
const ANCHORS = `<script>addEventListener("click", (event) => {
  const target = event.target.closest("a")?.getAttribute("href");
  if (target) event.preventDefault(), document.getElementById(target.slice(1))?.scrollIntoView();
})</script>`;

/** A page that a renderer has drawn. The sandbox keeps it from this page and from what is stored. */
export function figure(html, title) {
  return element("iframe", { title, sandbox: "allow-scripts", srcdoc: html.replace("</head>", `${FRAMED}${ANCHORS}</head>`) });
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
