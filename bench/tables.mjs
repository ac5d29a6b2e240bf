import { markdownTable } from "markdown-table";
import { cellsOf } from "./compare.mjs";

const COMPARISON = ["Work", "Against", "Ours", "Theirs", "Ratio", "Our cost", "Peak MB (theirs)"];
const FIGURE = ["Work", "Measured"];

export function sectionText({ title, rows, markdown, scale, reused }) {
  if (markdown !== undefined) return `## ${title}\n\n${markdown.trim()}\n`;
  const table = (header, rows) => rows.length > 0 && markdownTable([header, ...rows.map(cellsOf)]);
  const parts = [
    `## ${title}`,
    scale !== 1 && `**A trial at ${scale} of the size.**`,
    reused && "**For tuning only: the peers' figures come from an earlier run.**",
    table(
      COMPARISON,
      rows.filter((row) => !row.unit),
    ),
    table(
      FIGURE,
      rows.filter((row) => row.unit),
    ),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
