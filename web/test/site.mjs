// The built site on a local port, and a browser to open it in.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";
import { deflateRawSync } from "node:zlib";
import { chromium } from "playwright-core";

export const folder = process.env.SITE ?? "site";
export const catalogue = JSON.parse(await readFile(join(folder, "languages.json"), "utf8"));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

// The site stands in a folder below the root, as it may anywhere.
const server = createServer(async (request, response) => {
  const name = request.url.match(/^\/course\/([\w.]*)$/)?.[1];
  const body = name === undefined ? undefined : await readFile(join(folder, name || "index.html")).catch(() => undefined);
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name || "index.html")] ?? "application/octet-stream" });
  response.end(body);
});
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
export const address = `http://127.0.0.1:${server.address().port}/course/`;

const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
after(() => browser.close().then(() => server.close()));

/** The fragment of a link to a shipped language, with these fields. */
export function link(language, fields) {
  const { definition } = catalogue.find((entry) => entry.name === language);
  return `#v1.${deflateRawSync(JSON.stringify({ language, definition, ...fields })).toString("base64url")}`;
}

export const answered = (page) => page.waitForSelector('#answer[aria-busy="false"]', { timeout: 90_000 });
export const answer = async (page) => (await answered(page), page.textContent("#answer"));
export const drawn = async (page) => (await answered(page), page.frameLocator("#answer iframe").locator("body"));

/** A new visitor. The test fails at any error of a script, and at any request to another host. */
export async function visit(test, fragment = "", options = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 820 }, ...options });
  const [page, faults] = [await context.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  context.on("request", (request) => /^(data|blob|about):/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));
  test.after(async () => (await context.close(), assert.deepEqual(faults, [])));
  await page.goto(address + fragment);
  return page;
}

/** Opens a link in a page that is open. */
export async function follow(page, fragment) {
  await answered(page);
  await page.evaluate((fragment) => {
    document.getElementById("answer").ariaBusy = true;
    location.hash = fragment;
  }, fragment);
}

export async function type(page, editor, text) {
  await page.click(`#${editor} .cm-content`);
  await page.keyboard.press("Control+A");
  await page.keyboard.insertText(text);
}

/** With SCREENSHOTS set to a folder, keeps a picture of the page there. */
export async function picture(page, name) {
  if (!process.env.SCREENSHOTS) return;
  await page.waitForTimeout(400);
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
