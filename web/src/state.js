// All that a visitor has entered, as it is kept in the browser and carried by a link. docs/web.md gives the format.

const TEXTS = ["language", "definition", "program", "other", "question", "by", "kind", "store", "input", "formula", "goal", "flags", "written"];
const LINK = "#v1.";
const STORED = "sos.v1.";
/** A small link can unpack to a huge text. */
const MOST_BYTES = 2 << 20;
/** How many transitions can be taken by hand. */
export const MOST_TAKEN = 2000;

/** A state with every field, each of its own type, from anything at all. */
export function stateOf(given) {
  const texts = TEXTS.map((name) => [name, typeof given?.[name] === "string" ? given[name] : ""]);
  const isPath = Array.isArray(given?.taken) && given.taken.every((number) => Number.isSafeInteger(number) && number > 0);
  return { ...Object.fromEntries(texts), taken: isPath ? given.taken.slice(0, MOST_TAKEN) : [] };
}

export async function linkTo(state) {
  const packed = new Blob([JSON.stringify(state)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return location.href.split("#")[0] + LINK + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export const isLink = (fragment) => /^#v\d+\./.test(fragment);

/** Throws if the link is damaged, too large, or of a later format. */
export async function fromLink(fragment) {
  if (!fragment.startsWith(LINK)) throw new Error("it was made by a later version of this page");
  const base64 = fragment.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream({
    transform(chunk, next) {
      if ((size += chunk.length) > MOST_BYTES) throw new Error("it holds too much");
      next.enqueue(chunk);
    },
  });
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded);
  return stateOf(await new Response(unpacked).json());
}

/** A browser may refuse to keep anything, and the page must work all the same. */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(STORED + key)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it was kept. */
export function keep(key, value) {
  try {
    localStorage.setItem(STORED + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
