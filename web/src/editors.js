// The editors, with highlighting and mistakes marked in place.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const WORD = /^[\p{L}_][\p{L}\p{N}_]*/u;
const KEYWORDS = new Set(
  `any canonical context definitions dialect drop else example extends false final fn for fresh hole if in irreducible judgment
   laws let mod names normal not of on optional property pub run semantics sort start subset syntax test true type typing where with`.split(/\s+/),
);

const colours = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword strong" },
  { tag: tags.typeName, class: "keyword" },
  { tag: [tags.string, tags.number], class: "literal" },
  { tag: [tags.comment, tags.meta], class: "faint" },
  { tag: tags.labelName, class: "rule" },
]);

function definitionToken(stream) {
  if (stream.match("//")) return stream.skipToEnd(), "comment";
  if (stream.match(/^r"[^"]*"|^"(\\.|[^"\\])*"/)) return "string";
  if (stream.match(/^-{3,}\s*[\p{L}\p{N}_-]*/u)) return "labelName";
  if (stream.match(/^#\[[^\]]*\]/)) return "meta";
  if (stream.match(/^\d+/)) return "number";
  const [word] = stream.match(WORD) ?? [];
  if (word) return KEYWORDS.has(word) ? "keyword" : /^\p{Lu}\p{Ll}/u.test(word) ? "typeName" : null;
  stream.next();
  return null;
}

/** A program is highlighted by the words and comments of its own language. */
function programTokens({ tokens, comments }) {
  const keywords = new Set(tokens);
  return (stream) => {
    if (comments.some((start) => stream.match(start))) return stream.skipToEnd(), "comment";
    if (stream.match(/^\d+/)) return "number";
    if (stream.match(/^\$\w+/)) return "labelName";
    const [word] = stream.match(WORD) ?? [];
    if (!word) stream.next();
    return keywords.has(word) ? "keyword" : null;
  };
}

export class Editor {
  #syntax = new Compartment();
  #token = definitionToken;
  #vocabulary;

  constructor(parent, label, onChange, { wraps = true } = {}) {
    // Tab is not bound, so it leaves the editor as it does any field.
    const keys = [...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...searchKeymap, ...lintKeymap];
    this.extensions = [
      [lineNumbers(), lintGutter(), history(), bracketMatching(), syntaxHighlighting(colours), keymap.of(keys)],
      wraps ? EditorView.lineWrapping : [],
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
    ];
    this.view = new EditorView({ parent });
  }

  /** Starts over with another text, and no history. */
  open(doc) {
    const syntax = this.#syntax.of(StreamLanguage.define({ token: this.#token }));
    const isSame = this.view.state.doc.toString() === doc;
    const effects = isSame ? this.view.scrollSnapshot() : EditorView.scrollIntoView(0);
    this.view.setState(EditorState.create({ doc, extensions: [this.extensions, syntax] }));
    this.view.dispatch({ effects });
  }

  scrollTo(text) {
    const position = Math.max(0, this.view.state.doc.toString().indexOf(text));
    this.view.dispatch({ effects: EditorView.scrollIntoView(position, { y: "start" }) });
  }

  highlightAs(language) {
    const vocabulary = JSON.stringify([language.tokens, language.comments]);
    if (vocabulary === this.#vocabulary) return;
    [this.#vocabulary, this.#token] = [vocabulary, programTokens(language)];
    this.view.dispatch({ effects: this.#syntax.reconfigure(StreamLanguage.define({ token: this.#token })) });
  }

  /** Each mistake has a line, and a column in characters. The word there is marked. */
  mark(mistakes) {
    const { doc } = this.view.state;
    const diagnostic = ({ line, column, message }) => {
      const { from, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
      const before = [...text].slice(0, column - 1).join("").length;
      const length = text.slice(before).match(/^[\p{L}\p{N}_]+|^./u)?.[0].length ?? 0;
      return { from: from + before, to: from + before + length, severity: "error", message };
    };
    this.view.dispatch(setDiagnostics(this.view.state, mistakes.map(diagnostic)));
  }
}
