import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

const FENCE = /^```(\S*)\n([^]*?)^```$/gm;

export const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

export const readPage = (name) => readFileSync(join(ROOT, name), "utf8");

/** Each fenced block, with the text between it and the block before. */
export function blocksOf(page) {
  let end = 0;
  return [...page.matchAll(FENCE)].map(({ 0: whole, 1: language, 2: text, index }) => {
    const before = page.slice(end, index);
    end = index + whole.length;
    return { language, text, before, line: page.slice(0, index).split("\n").length };
  });
}

export function linksOf(page) {
  const prose = page.replace(FENCE, "").replace(/`[^`\n]*`/g, "code");
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
}

/** The anchors of a page's headings, as GitHub makes them. */
export function anchorsOf(page) {
  const headings = [...page.replace(FENCE, "").matchAll(/^#+ (.+)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}
