import type { KeyPath } from "../ir/path.js";
import { flatten, refuseVariable } from "./flatten.js";

/** A shell refuses these, overwrites them, or evaluates what is assigned to them. */
const SHELL_NAMES =
  /^(?:BASH(?:OPTS|PID|_\w+)|DIRSTACK|EPOCH(?:REALTIME|SECONDS)|E?UID|FUNCNAME|GROUPS|HISTCMD|LINENO|MAILCHECK|OPTIND|PIPESTATUS|PPID|PROMPT_COMMAND|PS[0-4]|S?RANDOM|SECONDS|SHELLOPTS)$/;

export function emitShell(data: unknown, key: KeyPath): string {
  const lines = flatten(data, key).map(({ name, value, key: path }) => {
    if (SHELL_NAMES.test(name)) {
      refuseVariable(path, `the shell keeps \`${name}\` for itself`, "rename the key, or put it below a parent");
    }
    return `export ${name}='${value.replaceAll("'", "'\\''")}'\n`;
  });
  return lines.join("");
}
