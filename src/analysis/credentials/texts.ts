// Credentials that can be told by their text alone.

const FORMS: readonly (readonly [string, RegExp])[] = [
  ["a private key", /-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[rn])*[\w+/=:-]{4}[^"'`]*/],
  ["an AWS access key", /\b(?:AKIA|ASIA)[A-Z\d]{16}\b/],
  ["a GitHub token", /\b(?:gh[pousr]_[A-Za-z\d]{36,}|github_pat_\w{40,})/],
  ["a GitLab token", /\bglpat-[\w-]{20,}/],
  ["a Slack token", /\bxox[abeprs]-\d[\w-]{9,}/],
  ["a Slack webhook", /\bhooks\.slack\.com\/services\/T\w+\/B\w+\/\w{20,}/],
  ["a Stripe key", /\b[sr]k_(?:live|test)_[A-Za-z\d]{16,}/],
  ["a Google API key", /\bAIza[\w-]{35}/],
  ["an npm token", /\bnpm_[A-Za-z\d]{36}\b/],
  ["a Vault token", /\bhv[sb]\.[\w-]{24,}/],
  ["a JSON Web Token", /(?<![\w-])eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/],
  // A password that is `${…}`, `$NAME`, `{name}`, `<name>`, `%s` or stars is a blank to fill in.
  ["a URL with a password", /:\/\/[^\s:/@"']*:(?![$<{*]|%s@)(?:(?!\$\{)[^\s/?#@"'])+@/],
];

const SHORTEST = "://:x@".length;

let anyForm: RegExp | undefined;

function pattern(): RegExp {
  return (anyForm ??= new RegExp(FORMS.map(([, form]) => `(${form.source})`).join("|"), "g"));
}

/** What kind of credential the text holds, if any. */
export function credentialForm(text: string): string | undefined {
  return text.length < SHORTEST || text.search(pattern()) < 0
    ? undefined
    : FORMS.find(([, form]) => form.test(text))![0];
}

/** The start and end of each credential in the text. */
export function credentialRanges(text: string): [number, number][] {
  return [...text.matchAll(pattern())].map(({ index, 0: found }) => [index, index + found.length]);
}
