/** The secret that must appear nowhere. No escaping can disguise it, and it fits in a parser's excerpt. */
export const MARKER = "zqmark77";

export const PLUGIN = `
const marker = ${JSON.stringify(MARKER)};
const stored = { plain: marker, json: JSON.stringify({ user: marker + "-user", deep: { list: [marker] } }) };
export const providers = [{
  prefix: "S",
  async fetch(path) {
    if (path === "broken") throw Object.assign(new Error("refused " + marker), { config: { marker }, cause: marker });
    return stored[path.split("/")[0]];
  },
}];
export const loaders = {
  give: async () => ({ inner: [marker + "-loaded"] }),
  echo: (value) => value,
  parse: (value) => JSON.parse(value),
  refuse: (value) => { throw new Error("cannot use " + JSON.stringify(value), { cause: value }); },
};
`;

export const VARIABLES = { DB_PASSWORD: MARKER, HARMLESS: MARKER };

const HEADER = "@dims env;\n@values env = dev, prod;\n";

/** Every way in for a secret, and every way to build on one. */
export const PLANTED = `${HEADER}
*.name = "shop";
*.db.fetched = "\${S:plain/\${ctx.env}}";
*.db.field = "\${S:json#user}";
*.db.file = "\${FILE:mounted.txt}";
*.db.url = "pg://ann:\${self.db.fetched}@host/\${ctx.env}";
*.db.copy = "\${self.db.fetched}";
*.parsed = @json("\${S:json}");
*.member = "\${self.parsed.deep}";
*.items = ["open"];
*.items += @list("\${S:plain},b");
*.mixed = { open: 1, list: ["\${S:plain}"] };
*.loaded = @give(null);
*.echoed = @echo({ inner: "\${S:plain}" });
*.wrapped = @secret("\${ENV:HARMLESS}");
*.literal = @secret("${MARKER}-written");
*.document = @secret({
  inner: "${MARKER}-on-its-own-line",
});
prod.literal = @secret("${MARKER}-prod");
dev.db.copy = "open in dev";
`;

/** These are no secrets to \`print\`, \`get\` and \`compile\`, and are masked everywhere else. */
export const SENSITIVE = `
*.byName = "\${ctx.env}:\${ENV:DB_PASSWORD}";
*.byKey.password = "\${ctx.env}:\${ENV:HARMLESS}";
*.byReference = "\${self.byKey.password}";
`;

const SOURCES = {
  provider: '"${S:plain}"',
  loader: '"${self.given.inner.0}"',
  "@secret": `@secret("${MARKER}")`,
  "@secret on several lines": `@secret(\n  "${MARKER}"\n)`,
  variable: '"${ENV:DB_PASSWORD}"',
};

/** Each is the code of a failure, and the text that brings it about with a secret in \`a\`. */
const FAULTS = [
  ["bad_cast", '*.b = @int("${self.a}");'],
  ["bad_cast", '*.b = @json("{${self.a}");'],
  ["assertion_failed", "@assert *.a is number;"],
  ["assertion_failed", '@assert *.a == "other";'],
  ["loader_error", '*.b = @refuse({ text: "x ${self.a}" });'],
  ["missing_required", "@require absent;"],
  ["unknown_reference", '*.b = "${self.a.absent}";'],
];

/** \`[name, code, text]\` for configs that fail with a secret in hand. */
export const FAILURES = [
  ...Object.entries(SOURCES).flatMap(([source, value]) =>
    FAULTS.map(([code, fault]) => [`${source}: ${fault}`, code, `*.given = @give(null);\n*.a = ${value};\n${fault}`]),
  ),
  ["a provider quotes a secret", "secret_fetch_error", '*.a = "${S:broken}"; *.b = "${S:plain}";'],
  ["a path holds a password", "secret_not_found", '*.a = "${FILE:${ENV:DB_PASSWORD}}";'],
  ["a cast of a literal", "bad_cast", `*.a = @int(@secret("${MARKER}"));`],
  ["a cast on a later line", "bad_cast", `*.a = @secret({\n  b: @int("${MARKER}"),\n});`],
  ["a fault beside a literal", "unknown_reference", `*.a = [@secret("${MARKER}"), "\${self.absent}"];`],
  ["a fault inside a literal", "unknown_reference", `*.a = @secret([\n  "${MARKER} \${self.absent}",\n]);`],
  ["a syntax error after a literal", "syntax_error", `*.a = @secret("${MARKER}") oops;`],
  ["a literal that is not closed", "syntax_error", `*.a = @secret("${MARKER});`],
  ["a literal without quotes", "syntax_error", `*.a = @secret(${MARKER} x);`],
  ["a variable cast inside @secret", "bad_cast", '*.a = @secret(@int("${ENV:HARMLESS}"));'],
  ["a variable given to a loader inside @secret", "loader_error", '*.a = @secret(@refuse("${ENV:HARMLESS}"));'],
  ["a variable given to a password's loader", "loader_error", '*.password = @refuse("${ENV:HARMLESS}");'],
  ["a loader parses a secret", "loader_error", '*.a = @parse("${S:plain}, and more than a parser quotes");'],
  ["a password's default", "bad_cast", `*.a = @int("\${ENV:UNSET_PASSWORD:-${MARKER}}");`],
  ["a variable under a password's key", "bad_cast", '*.password = @int("${ENV:HARMLESS}");'],
].map(([name, code, text]) => [name, code, HEADER + text]);

export function plantedFiles(text) {
  return { "app.colony": text, "plugin.mjs": PLUGIN, "mounted.txt": `${MARKER}\n` };
}
