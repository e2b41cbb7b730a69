import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** The script of the colony-config package that a folder's own code would load. */
function installedScript(folder) {
  const manifest = join(folder, "node_modules/colony-config/package.json");
  if (existsSync(manifest)) return join(dirname(manifest), JSON.parse(readFileSync(manifest, "utf8")).bin.colony);
  return dirname(folder) === folder ? undefined : installedScript(dirname(folder));
}

/**
 * What to start: a `module`, which runs on the editor's own Node, or a `command`.
 * The project's copy comes first, so that the editor and CI read the config with the same version.
 */
export function findServer(setting, folders, cwd) {
  const given = /[\\/]/.test(setting) ? resolve(cwd ?? ".", setting) : setting;
  const found = given || folders.map(installedScript).find(Boolean) || "colony";
  if (/\.[cm]?js$/.test(found)) return { module: found, args: ["lsp"], options: { cwd } };
  // On Windows, npm installs a command as a .cmd file, which only a shell can start.
  const shell = process.platform === "win32" && !/\.exe$/i.test(found);
  return { command: shell && /\s/.test(found) ? `"${found}"` : found, args: ["lsp"], options: { cwd, shell } };
}
