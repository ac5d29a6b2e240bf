// The README and docs/ as pages beside the playground, so that its links work without a network.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { marked } from "marked";

const anchorOf = (heading) =>
  heading
    .replace(/<[^>]*>|&\w+;|&#\d+;|[^\w -]/g, "")
    .toLowerCase()
    .replaceAll(" ", "-");

export function writeManual(root, site) {
  const files = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)];
  mkdirSync(join(site, "docs"));
  for (const file of files) {
    if (!file.endsWith(".md")) {
      cpSync(join(root, file), join(site, file), { recursive: true });
      continue;
    }
    const folder = posix.dirname(file);
    const isKept = (path) => !path || path.includes(":") || files.includes(posix.join(folder, path));
    const body = marked(readFileSync(join(root, file), "utf8"))
      .replace(/<h(\d)>(.*?)<\/h\1>/g, (_, level, text) => `<h${level} id="${anchorOf(text)}">${text}</h${level}>`)
      // Links to the source become plain text.
      .replace(/<a href="([^"#]*)([^"]*)">(.*?)<\/a>/gs, (_, path, anchor, text) =>
        isKept(path) ? `<a href="${path.replace(/^([^:]*)\.md$/, "$1.html")}${anchor}">${text}</a>` : text,
      );
    const up = folder === "." ? "." : "..";
    const head =
      '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>kcorral</title>' +
      `<link rel="icon" href="${up}/icon.svg"><link rel="stylesheet" href="${up}/style.css">`;
    const links = `<nav><a href="${up}/">Playground</a> · <a href="${up}/README.html">Docs</a></nav>`;
    const page = `<!doctype html><html lang="en">${head}<body class="manual">${links}${body}`;
    writeFileSync(join(site, file.replace(/md$/, "html")), page);
  }
}
