// Puts the site together. Usage: node bundle.mjs MODULE FOLDER
import { build } from "esbuild";
import { copyFile, mkdir, readFile, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";

const [module, site] = process.argv.slice(2);
const read = (...path) => readFile(join("..", ...path), "utf8");

/** What stands inside the `language!` of a Rust file, without its indentation. */
function insideMacro(rust) {
  const [, body] = rust.match(/language! \{\n(.*)\n\}\n/s);
  return `${body.replace(/^ {4}/gm, "")}\n`;
}

/** The shipped languages in the order of their catalogue, each with the samples that have its extension. */
async function catalogue() {
  const sources = await readdir("../languages/src");
  const programs = (await readdir("../examples/programs")).sort();
  const listed = (await read("languages/src/lib.rs")).matchAll(/^ {8}"([a-z-]+)": (\w+)/gm);
  const entry = async ([, name, module]) => {
    const file = sources.find((source) => source.replace(/\.(rs|sos)$/, "") === module);
    const source = await read("languages/src", file);
    const own = programs.filter((program) => program.endsWith(`.${name}`));
    const inherited = programs.filter((program) => name.startsWith(`${program.split(".").pop()}-`));
    const sample = async (program) => {
      const text = await read("examples/programs", program);
      return { name: program, text, store: [...text.matchAll(/--set (\S+)/g)].map(([, entry]) => entry).join(", ") };
    };
    const samples = await Promise.all([...own, ...inherited].map(sample));
    return { name, definition: file.endsWith(".rs") ? insideMacro(source) : source, samples };
  };
  return Promise.all([...listed].map(entry));
}

await mkdir(site, { recursive: true });
await build({
  entryPoints: ["src/main.js", "src/worker.js", "src/style.css"],
  outdir: site,
  bundle: true,
  minify: true,
  format: "esm",
  banner: { js: "/*! sos: MIT or Apache-2.0. CodeMirror and Lezer: see licences.txt. */" },
});
await copyFile("src/index.html", join(site, "index.html"));
await copyFile(module, join(site, "sos.wasm"));
await writeFile(join(site, "languages.json"), JSON.stringify(await catalogue()));

const lock = JSON.parse(await readFile("package-lock.json", "utf8"));
const bundled = Object.entries(lock.packages).filter(([path, { dev }]) => path && !dev);
const notice = async ([path]) => `${path.replace("node_modules/", "")}\n\n${await readFile(join(path, "LICENSE"), "utf8")}`;
const notices = [`sos\n\n${await read("LICENSE-MIT")}`, ...(await Promise.all(bundled.map(notice)))];
await writeFile(join(site, "licences.txt"), notices.join("\n\n"));
