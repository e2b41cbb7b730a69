import { Command, Option } from "clipanion";
import { DATA_FORMATS } from "../../src/emit/formats.js";
import { writeFileAtomic } from "../../src/files/write-file.js";
import { choiceArgument } from "../arguments.js";
import { artifactText } from "../artifact.js";
import { ValueCommand } from "../config-command.js";
import { noteWithheld, resolveOne, withheldKeys } from "../resolution.js";
import { writeResult } from "../terminal.js";

export default class CompileCommand extends ValueCommand {
  static override paths = [["compile"]];
  static override usage = Command.Usage({
    description: "Write the resolved config of one context",
    examples: [["One context", "$0 compile -c env=prod,region=eu -o config.json"]],
  });

  output = Option.String("-o,--output", { description: "The file to write (default: stdout)" });
  format = Option.String("-f,--format", "json", { description: "json, yaml, env or shell" });
  keepSecretRefs = Option.Boolean("--keep-secret-refs", false, {
    description: "Write a secret's placeholder as it stands",
  });

  async execute(): Promise<void> {
    const format = choiceArgument("--format", this.format, DATA_FORMATS);
    const resolution = await resolveOne(this.compileOptions, await this.loadSettings(this.reveal));
    const text = await artifactText(resolution, format, this.keepSecretRefs);
    if (this.output === undefined) writeResult(text);
    else writeFileAtomic(this.output, text, { mode: this.reveal ? 0o600 : undefined });
    noteWithheld(resolution, withheldKeys(resolution.data));
  }
}
