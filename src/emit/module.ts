import type { Compilation } from "../compile.js";
import type { Bindings } from "../ir/file.js";
import { packProgram } from "./module-pack.js";

/** A module whose default export is the program. The rules are one string, which an engine scans but need not parse. */
export function moduleText(
  compilation: Compilation,
  { commonJs, fixed }: { commonJs: boolean; fixed: Bindings },
): string {
  const { version, header, text } = packProgram(compilation, fixed);
  // `<` is escaped so that the module can be inlined in a page.
  const literal = text.replace(/[\\']/g, "\\$&").replaceAll("<", "\\x3c");
  const program = `openProgram({\n  version: ${version},\n  header: [${header.join(", ")}],\n  text: '${literal}',\n})`;
  const lines = commonJs
    ? ['"use strict";', 'const { openProgram } = require("colony-config/runtime");', "", `module.exports = ${program};`]
    : ['import { openProgram } from "colony-config/runtime";', "", `export default ${program};`];
  return ["// Written by `colony compile --format module`. Change the config, not this file.", ...lines, ""].join("\n");
}
