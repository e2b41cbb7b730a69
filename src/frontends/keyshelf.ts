// A keyshelf project has one closed dimension, `env`. Each environment is a context file that holds its imports' rules too.
import { basename, dirname, join } from "node:path";
import { fail, problemsOf, throwErrors } from "../diagnostics/colony-error.js";
import { didYouMean, listed } from "../diagnostics/suggest.js";
import { byCodePoint } from "../files/code-point-order.js";
import type { Sandbox } from "../files/sandbox.js";
import type { FileIr, IncludeHost, Name, Statement } from "../ir/file.js";
import type { ObjectValue, Value } from "../ir/value.js";
import { displayPath } from "../source/display-path.js";
import { MAX_INCLUDE_DEPTH } from "../source/limits.js";
import { namedOrigin, type Origin } from "../source/origin.js";
import { asObject, dataFile } from "./data-file.js";
import { FileHost, type Dialect, type ProjectOptions } from "./file-host.js";
import { KEYSHELF_PREFIX, keyshelfSecrets } from "./keyshelf-secrets.js";
import { applyPatch, patchRules } from "./merge-patch.js";
import type { Project } from "./project-type.js";
import { parseYamlValue } from "./yaml.js";

export const KEYSHELF_ENTRY = "keyshelf.yml";
const EXTENSION = ".yml";

interface Environment {
  readonly imports: readonly Environment[];
  readonly own: ObjectValue;
  /** `own` on top of the imports. It holds no null, so a null acts only in the environment that has it. */
  readonly resolved: ObjectValue;
}

const KEYSHELF_YAML: Dialect = {
  name: "keyshelf",
  lower(source) {
    const literal = (value: string, at: Origin): Value => ({ kind: "literal", value, at });
    return dataFile(source, asObject(source, parseYamlValue(source, literal, new Map([["!secret", lowerSecret]]))));
  },
};

/** A secret is read under the environment being loaded, whichever file names it. */
function lowerSecret(text: string, at: Origin): Value {
  if (!text) fail("bad_data_file", "`!secret` has no path", at, "write `!secret database/password`");
  const path = [{ kind: "ctx", name: "env" } as const, `/${text}`];
  return { kind: "template", parts: [{ kind: "secret", provider: KEYSHELF_PREFIX, path }], at };
}

export function openKeyshelf(path: string, options: ProjectOptions, sandbox: Sandbox): Project {
  const files = new FileHost(options, () => KEYSHELF_YAML, sandbox);
  const manifest = files.openTarget(path, sandbox.follow(path));
  throwErrors(manifest.problems);
  const at = namedOrigin(manifest.source.path);
  const host = new Environments(join(dirname(path), ".keyshelf", "environments"), files, at);

  const project = textOf(field(contentOf(manifest), "name"));
  if (!project) fail("bad_data_file", "this keyshelf project has no name", at, "add `name: my-project`");
  const adapter = textOf(field(field(contentOf(manifest), "provider"), "adapter")) ?? "local";

  const dimension: Name = { text: "env", at };
  const statements: Statement[] = [
    { kind: "dims", names: [dimension], at },
    { kind: "values", dimension, values: [...host.names].map((text) => ({ text, at })), at },
    {
      kind: "include",
      path: ["./.keyshelf/environments/", { kind: "ctx", name: "env" }, EXTENSION],
      pathAt: at,
      optional: false,
      at,
    },
  ];
  return {
    kind: "keyshelf",
    entry: { ...manifest, statements },
    host,
    implicitEnv: false,
    overrideVariables: ["COLONY_OVERRIDE"],
    providers: [keyshelfSecrets(project, adapter)],
  };
}

function contentOf({ statements: [first] }: FileIr): Value | undefined {
  return first?.kind === "data" ? first.value : undefined;
}

/** A key with nothing after it counts as absent. */
function field(object: Value | undefined, key: string): Value | undefined {
  const value = object?.kind === "object" ? object.entries.find((entry) => entry.key === key)?.value : undefined;
  return value?.kind === "literal" && value.value === null ? undefined : value;
}

function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "literal" ? String(value.value) : undefined;
}

/** Serves the entry's one include. A file goes by its own name, since two environments may be links to one file. */
class Environments implements IncludeHost {
  readonly names: ReadonlySet<string>;
  private readonly opened = new Map<string, FileIr>();

  constructor(
    private readonly folder: string,
    private readonly files: FileHost,
    at: Origin,
  ) {
    const found = files.sandbox.list(folder, at).map((entry) => entry.name);
    const names = found.filter((name) => name.endsWith(EXTENSION) && !name.startsWith("."));
    this.names = new Set(names.map((name) => basename(name, EXTENSION)).sort(byCodePoint));
    if (this.names.size) return;
    fail("include_not_found", `\`${displayPath(folder)}\` holds no environment`, at, "add one, such as `dev.yml`");
  }

  locate: IncludeHost["locate"] = (_include, { env = "" }) => (this.names.has(env) ? [this.pathOf(env)] : []);
  discover: IncludeHost["discover"] = () => [...this.names].map((env) => ({ env }));
  isGlob: IncludeHost["isGlob"] = () => false;

  open: IncludeHost["open"] = (path, { pathAt }) => {
    const file = this.opened.get(path) ?? this.lower({ text: basename(path, EXTENSION), at: pathAt });
    this.opened.set(path, file);
    return file;
  };

  private pathOf(name: string): string {
    return join(this.folder, name + EXTENSION);
  }

  private read({ text, at }: Name): FileIr {
    const path = this.pathOf(text);
    return this.files.openTarget(path, this.files.sandbox.reach(path, at), at);
  }

  private lower(name: Name): FileIr {
    const { source, problems } = this.read(name);
    const own = source.path === this.pathOf(name.text) ? source : { ...source, path: this.pathOf(name.text) };
    try {
      return { source: own, statements: rulesOf(this.resolve(name, [], new Map()), name.text), problems };
    } catch (caught) {
      return { source: own, statements: [], problems: problemsOf(caught) };
    }
  }

  private resolve(wanted: Name, chain: readonly string[], known: Map<string, Environment>): Environment {
    const { text: name, at } = wanted;
    if (known.has(name)) return known.get(name)!;
    if (chain.includes(name)) {
      const loop = [...chain.slice(chain.indexOf(name)), name].join(" → ");
      fail("include_cycle", `imports form a loop: ${loop}`, at, "remove one of them");
    }
    if (chain.length > MAX_INCLUDE_DEPTH) {
      fail(
        "limit_exceeded",
        `imports are nested more than ${MAX_INCLUDE_DEPTH} deep`,
        at,
        "import from nearer the top",
      );
    }
    if (!this.names.has(name)) {
      const hint = didYouMean(name, this.names) ?? `the environments are ${listed([...this.names])}`;
      fail("include_not_found", `there is no environment \`${name}\` to import`, at, hint);
    }

    const { names, own } = definitionOf(this.read(wanted));
    const imports = names.map((next) => this.resolve(next, [...chain, name], known));
    const inherited = imports.reduce<Value | undefined>((merged, next) => applyPatch(merged, next.resolved), undefined);
    known.set(name, { imports, own, resolved: applyPatch(inherited, own) });
    return known.get(name)!;
  }
}

function definitionOf(file: FileIr): { names: Name[]; own: ObjectValue } {
  throwErrors(file.problems);
  const content = contentOf(file) as ObjectValue;
  for (const { key, at } of content.entries) {
    if (key === "imports" || key === "values") continue;
    const hint = didYouMean(key, ["imports", "values"]) ?? "move it under `values`";
    fail("bad_data_file", `an environment has only \`imports\` and \`values\`, not \`${key}\``, at, hint);
  }
  const own = field(content, "values") ?? { ...content, entries: [] };
  if (own.kind !== "object") fail("bad_data_file", "`values` must be an object", own.at);
  const imports = field(content, "imports") ?? { kind: "list", items: [], at: content.at };
  const refuse = (at: Origin): never =>
    fail("bad_data_file", "`imports` must be a list of names", at, "write `imports: [base]`");
  const items = imports.kind === "list" ? imports.items : refuse(imports.at);
  return { names: items.map((item) => ({ text: textOf(item) ?? refuse(item.at), at: item.at })), own };
}

/** The first import starts from nothing, so it can stand file by file, and `explain` shows each step. */
function rulesOf({ imports: [first, ...later], own }: Environment, env: string): Statement[] {
  const patches = [...later.map(({ resolved }) => resolved), own];
  return [...(first ? rulesOf(first, env) : []), ...patches.flatMap((patch) => patchRules(patch, env))];
}
