import { Command, Option, UsageError } from "clipanion";

// vscode-languageserver reads the process id from the arguments itself.
const KNOWN_ARGUMENTS = /^(?: --stdio| --clientProcessId[= ]\d+)*$/;

export default class LspCommand extends Command {
  static override paths = [["lsp"]];
  static operands = "";
  static override usage = Command.Usage({
    description: "Serve an editor, over stdio",
    details:
      "An editor starts this command and speaks the Language Server Protocol. It runs no plugin and fetches nothing. " +
      "It takes `--stdio`, which changes nothing, and `--clientProcessId=PID`, to end when that process does.",
    examples: [["The command to give an editor", "$0 lsp"]],
  });

  // Clipanion refuses `--name=value` for a name with capitals, which is the form that VS Code passes.
  flags = Option.Proxy({ name: "flags" });

  async execute(): Promise<number> {
    if (!KNOWN_ARGUMENTS.test(["", ...this.flags].join(" "))) {
      throw new UsageError("lsp takes only --stdio and --clientProcessId=PID");
    }
    (await import("../lsp/server.js")).serve();
    // The connection ends the process, with the exit code that the protocol asks for.
    return new Promise(() => {});
  }
}
