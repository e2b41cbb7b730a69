// What the fuzzer starts from: the project's own cases, each as `{ files, entry, ctx }`.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { contexts, core, secrets } from "../cases/conformance.js";
import { EVERY_FORM } from "../support/syntax.js";

const YAML = `# defaults
base: &base { host: "\${ENV:HOST:-localhost}", port: 0x50, ratio: 1.5e3 }
db:
  <<: *base
  name: !!str 007
  note: |
    one
     two
  folded: >-
    a
    b
list:
  - ~
  - 'it''s'
  - ? k
    : "\\u00e9 \${self.db.port}"
`;

const JSON5 = `// defaults\n{ a: [1, .5, +0x1f, null], 'b': { "c.d": "\${ctx.env}\\n" }, e: "\${S:x#y}", }`;

const FRONT_ENDS = [
  { files: { "app.colony": '@include "./d.yaml";\nprod.db.port = 1;', "d.yaml": YAML } },
  { entry: "d.yaml", files: { "d.yaml": YAML } },
  { entry: "d.json5", files: { "d.json5": JSON5 } },
  {
    entry: "brek",
    files: {
      "brek/default.json": '{ "a": { "b": 1, "c": "${HOST}" }, "n": { "[add10]": 1 }, "l": [1, { "x": null }] }',
      "brek/environments/prod.json": '{ "a": { "b": null }, "n": { "[add10]": { "k": "${HOST}" } } }',
      "brek/users/ann.json": '{ "a": 2 }',
    },
  },
  {
    entry: "keyshelf.yml",
    files: {
      "keyshelf.yml": "name: shop\nprovider:\n  adapter: local\n",
      ".keyshelf/environments/base.yml": "imports: []\nvalues:\n  db:\n    port: 5432\n    key: !secret db/key\n",
      ".keyshelf/environments/prod.yml": "imports:\n  - base\nvalues:\n  db:\n    host: h\n    key: null\n",
    },
  },
];

function filesIn(root, folder = "") {
  return readdirSync(join(root, folder)).flatMap((name) => {
    const path = join(folder, name);
    if (statSync(join(root, path)).isDirectory()) return filesIn(root, path);
    return /\.(colony|yaml)$/.test(name) ? [[path, readFileSync(join(root, path), "utf8")]] : [];
  });
}

/** Paths are from the repository's root, which is the working directory of tests and scripts. */
export function seeds() {
  const cases = [...core, ...secrets, ...contexts].map(({ src, files, ctx, options }) => ({
    files: { ...(src !== undefined && { "app.colony": src }), ...files },
    entry: options?.entry,
    ctx,
  }));
  const folders = ["examples/basic", "examples/service", "test/fixtures/module-v1", "test/fixtures/ir-v1"];
  const projects = folders.map((folder) => ({ files: Object.fromEntries(filesIn(folder).sort()) }));
  const larger = [{ files: { "app.colony": EVERY_FORM } }, ...projects, ...FRONT_ENDS];
  // The few larger ones reach more code, so each stands several times.
  return [...cases, ...Array(5).fill(larger).flat()]
    .filter(({ files }) => Object.values(files).every((text) => typeof text === "string" && text.length < 10_000))
    .map(({ files, entry = "app.colony", ctx = { env: "prod" } }) => ({ files, entry, ctx }));
}
