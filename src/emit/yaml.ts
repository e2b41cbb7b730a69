import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarLayout } from "js-yaml";

/** Readers take more for a number, date or symbol than the specifications do: `2001-1-1`, `e3`, `1,000`, `:a`. */
function quoteLookalikes(layout: ScalarLayout): void {
  const { tag, value } = layout.node;
  if (tag.endsWith("str") && /^(?:[-+._]*\d[\d\s:.,_+\-etz]*|[-+]?[._]*e[-+]?\d+|[-+]?[._]+|:.*)$/i.test(value)) {
    layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
  }
}

export function emitYaml(data: unknown): string {
  const scalarStyleRules = [quoteLookalikes, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];
  return dump(data, { noRefs: true, lineWidth: -1, quoteStyle: "double", scalarStyleRules });
}
