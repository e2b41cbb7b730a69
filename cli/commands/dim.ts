import { Command, Option, UsageError } from "clipanion";
import { planNewValue } from "../../src/edit/dimension-value.js";
import { editConfig } from "../../src/edit/draft.js";
import { listArgument } from "../arguments.js";
import { ConfigCommand } from "../config-command.js";
import { tell } from "../edit-command.js";

class DimAddCommand extends ConfigCommand {
  static override paths = [["dim", "add"]];
  static override usage = Command.Usage({
    description: "Add a value to a dimension",
    examples: [
      ["A new region", "$0 dim add region eu-west-1"],
      ["An environment that starts from prod's rules", "$0 dim add env staging --extends prod"],
    ],
  });

  dimension = Option.String({ name: "DIMENSION" });
  value = Option.String({ name: "VALUE" });
  parents = Option.Array("--extends", { description: "A value or group whose rules it takes; may be repeated" });
  file = Option.String("--file", { description: "The included file that takes a new directive" });

  async execute(): Promise<void> {
    const { dimension, value, file } = this;
    const parents = listArgument(this.parents) ?? [];
    if (this.parents && !parents.length) throw new UsageError("--extends takes a value or a group");
    if ([value, ...parents].some((name) => /^\*?$|[\s,]/.test(name))) {
      throw new UsageError("a value cannot be empty or `*`, or hold a space or comma, since `--ctx` could not name it");
    }
    tell(await editConfig(this.compileOptions, (draft) => planNewValue(draft, { dimension, value, parents, file })));
  }
}

export default [DimAddCommand];
