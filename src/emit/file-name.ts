import { createHash } from "node:crypto";

const MAX_LENGTH = 200;
const NO_VALUE = "_";
// A command would take the first for a flag, and Windows the others for devices.
const BAD_START = /^(?:-|(?:con|prn|aux|nul|com\d|lpt\d)(?=\.|$))/i;

function escaped(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/**
 * Names a file for each context, such as `prod.eu`. Whatever the values hold, a name stays in its folder, is valid on
 * Windows, and differs from the others in more than letter case.
 */
export function contextNamer(): (values: readonly (string | undefined)[]) => string {
  const taken = new Set<string>();
  return (values) => {
    const segments = values.map((value) => value?.replace(/[^\w-]+|^_$/g, escaped) ?? NO_VALUE);
    let name = segments.join(".").replace(BAD_START, escaped);
    if (name.length > MAX_LENGTH || taken.has(name.toLowerCase())) {
      name = `${name.slice(0, MAX_LENGTH)}~${createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 12)}`;
    }
    taken.add(name.toLowerCase());
    return name;
  };
}
