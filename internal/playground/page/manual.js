// Run at build time, as node manual.js FROM TO: turns the folder of the manual into pages.

import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";

const asPage = (name) => name.replace(/\.md(?=#|$)/, ".html");

const markdown = new Marked({
  renderer: {
    heading({ depth, text, tokens }) {
      const anchor = text.toLowerCase().replaceAll(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
      return `<h${depth}><a name="${anchor}"></a>${this.parser.parseInline(tokens)}</h${depth}>\n`; // an id might be one of the style's
    },
    // What lies outside the manual is not on the host.
    link({ href, tokens }) {
      const text = this.parser.parseInline(tokens);
      return href.startsWith("../") ? text : `<a href="${encodeURI(href.includes("://") ? href : asPage(href))}">${text}</a>`;
    },
  },
});

function page(text) {
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${markdown.parseInline(text.match(/^# (.*)/m)[1])} – bhcheck</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../playground.css">
<body class="manual">
${markdown.parse(text)}`;
}

const [from, to] = process.argv.slice(2);
mkdirSync(to, { recursive: true });
for (const name of readdirSync(from)) {
  if (name.endsWith(".md")) writeFileSync(join(to, asPage(name)), page(readFileSync(join(from, name), "utf8")));
  else copyFileSync(join(from, name), join(to, name));
}
