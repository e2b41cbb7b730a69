const GROUPS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "One context": {
    print: "Show the config, or one key, as JSON, YAML, env or shell",
    get: "Show one value, raw",
    keys: "List the keys",
    explain: "Say why a key has its value",
    compile: "Write resolved files, or a module that starts fast",
    run: "Run a program with the config in its environment",
  },
  "Every context": {
    check: "Prove that every context loads and meets its assertions",
    lint: "Find rules that are probably mistakes",
    validate: "Find errors that need no context",
    diff: "Compare two contexts, or two revisions",
    matrix: "Tabulate the keys that vary",
    types: "Infer TypeScript types",
  },
  Editing: {
    init: "Start a config",
    set: "Set a key in one scope",
    unset: "Remove a key's rule from one scope",
    dim: "Add a value to a dimension",
    secret: "Set, get, remove or list secrets",
    import: "Convert a brek, keyshelf, JSON, YAML or .env config",
    fmt: "Format files",
  },
  Tools: {
    env: "List the variables that the config reads",
    includes: "List the files",
    ir: "Dump the compiler's state after a pass",
    lsp: "Serve an editor, over stdio",
    brek: "Stand in for the brek command",
  },
};

export const COMMAND_NAMES: readonly string[] = Object.values(GROUPS).flatMap((group) => Object.keys(group));

export function overview(version: string): string {
  const groups = Object.entries(GROUPS).map(([title, commands]) => {
    const rows = Object.entries(commands).map(([name, summary]) => `  ${name.padEnd(10)}${summary}\n`);
    return `${title}\n${rows.join("")}`;
  });
  return [
    `Colony ${version}: write each config fact once, scoped by dimensions.\n`,
    "Usage: colony COMMAND [OPTIONS]\n",
    ...groups,
    "Examples\n  colony init --dims env,region\n  colony print -c env=prod,region=eu\n  colony check\n",
    "Run `colony COMMAND --help` for a command's options and examples.\n",
  ].join("\n");
}
