import { Command, Option } from "clipanion";
import { compileForContext, compileWhole } from "../../src/compile.js";
import { masked } from "../../src/data/masks.js";
import { dumped, dumpedPath, dumpedTree, IR_DUMP_VERSION } from "../../src/emit/ir-dump.js";
import { fold } from "../../src/passes/fold.js";
import { rulesOf, selectStages } from "../../src/passes/sort.js";
import { resolveContext } from "../../src/runtime/context.js";
import { overrideRules } from "../../src/runtime/overrides.js";
import { throwErrors } from "../../src/diagnostics/colony-error.js";
import { choiceArgument } from "../arguments.js";
import { ValueCommand } from "../config-command.js";
import { noteWithheld, resolveOne, withheldKeys } from "../resolution.js";
import { writeJson } from "../terminal.js";

const PASSES = ["lower", "include", "bind", "sort", "fold", "interpolate"] as const;

export default class IrCommand extends ValueCommand {
  static override paths = [["ir"]];
  static override usage = Command.Usage({
    description: "Dump the IR as JSON, as it stands after a pass",
    details:
      "Up to `bind` it covers all contexts, unless `--ctx` names one. From `sort` on it covers one. Secrets are always masked.",
    examples: [
      ["Every rule, with its scope and key", "$0 ir"],
      ["The rules of one context, in the order that they apply", "$0 ir --after sort -c env=prod"],
    ],
  });

  after = Option.String("--after", "bind", { description: PASSES.join(", ") });
  format = Option.String("-f,--format", "json", { hidden: true });

  async execute(): Promise<void> {
    const after = choiceArgument("--after", this.after, PASSES);
    choiceArgument("--format", this.format, ["json"]);
    writeJson({ version: IR_DUMP_VERSION, after, ...(await this.stateAfter(after)) });
  }

  private async stateAfter(pass: (typeof PASSES)[number]): Promise<object> {
    const settings = await this.loadSettings(this.reveal);
    if (pass === "interpolate") {
      const resolution = await resolveOne(this.compileOptions, settings);
      noteWithheld(resolution, withheldKeys(resolution.data));
      return { context: resolution.evaluation.context.values, config: masked(resolution.evaluation.root.value) };
    }
    const isWhole = !this.ctxFlag && pass !== "sort" && pass !== "fold";
    const { expansion, program, rules } = isWhole
      ? compileWhole(this.compileOptions)
      : compileForContext(this.compileOptions, settings);
    if (pass === "lower") {
      return {
        files: expansion.files.map(({ source, statements }) => ({
          path: dumpedPath(source.path),
          statements: dumped(statements),
        })),
      };
    }
    if (pass === "include") {
      return {
        statements: expansion.sections.flatMap(({ statements, guard }) =>
          statements.map((each) => dumped({ ...each, guard })),
        ),
      };
    }
    const { dimensions, defaults, exclusions, requirements, assertions } = program;
    if (pass === "bind") return dumped({ dimensions, defaults, exclusions, requirements, assertions, rules }) as object;

    const context = resolveContext(program, settings).values;
    const sorted = selectStages(program, context).flatMap(rulesOf);
    if (pass === "sort") return { context, rules: dumped(sorted) };
    const { tree, problems } = fold([...sorted, ...overrideRules(program, settings)]);
    throwErrors(problems);
    return { context, tree: dumpedTree(tree) };
  }
}
