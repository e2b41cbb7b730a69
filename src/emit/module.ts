import type { Compilation } from "../compile.js";
import type { Bindings } from "../ir/file.js";
import { packProgram } from "./module-pack.js";

/** `<` is escaped so that the module can be inlined in a page. */
const literal = (text: string): string => `'${text.replace(/[\\']/g, "\\$&").replaceAll("<", "\\x3c")}'`;

/** A module whose default export is the program. The rules are strings, which an engine scans but need not parse. */
export function moduleText(
  compilation: Compilation,
  { commonJs, fixed }: { commonJs: boolean; fixed: Bindings },
): string {
  const { version, header, pages } = packProgram(compilation, fixed);
  const functions = pages.map((page) => `    function () { return ${literal(page())}; },\n`).join("");
  const program = `openProgram({\n  version: ${version},\n  header: [${header.join(", ")}],\n  pages: [\n${functions}  ],\n})`;
  const lines = commonJs
    ? ['"use strict";', 'const { openProgram } = require("colony-config/runtime");', "", `module.exports = ${program};`]
    : ['import { openProgram } from "colony-config/runtime";', "", `export default ${program};`];
  return ["// Written by `colony compile --format module`. Change the config, not this file.", ...lines, ""].join("\n");
}
