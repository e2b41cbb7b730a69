import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { member } from "../data/plain.js";
import { errorCode } from "../files/system-error.js";
import { decode } from "../source/decode.js";

/** `undefined` if the folder has no readable `package.json`. */
function manifestIn(folder: string): unknown {
  try {
    const decoded = decode(readFileSync(join(folder, "package.json")));
    return "text" in decoded ? JSON.parse(decoded.text) : undefined;
  } catch (caught) {
    if (!errorCode(caught) && !(caught instanceof SyntaxError)) throw caught;
    return undefined;
  }
}

/** The name of the package that a config file lies in, or else of its folder; `config` names no project. */
export function projectNameFor(entry: string): string {
  const folder = dirname(resolve(entry));
  for (let above = folder; ; above = dirname(above)) {
    const manifest = manifestIn(above);
    const name = member(manifest, "name");
    if (manifest) return (typeof name === "string" && name) || basename(above) || "app";
    if (dirname(above) === above) return basename(basename(folder) === "config" ? dirname(folder) : folder) || "app";
  }
}
