// npm run fuzz [-- SECONDS [SEED]]
// A find is printed with its number. To run it again, give that number as the seed, with 0 seconds.
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fuzz } from "./fuzz.js";

// This runs as an ES bundle, in which the source's CommonJS dependencies would find no `require`.
globalThis.require = createRequire(import.meta.url);

const [seconds = 60, seed = Date.now() % 2 ** 30] = process.argv.slice(2).map(Number);
const end = Date.now() + seconds * 1000;
// A keyshelf project reads the local secret store, and the real one is none of the fuzzer's business.
Object.assign(process.env, { A: "1", AWS_EC2_METADATA_DISABLED: "true" });
process.env.HOME = process.env.USERPROFILE = process.env.XDG_CONFIG_HOME = resolve("test/fuzz");

const { inputs, loaded, finds } = await fuzz(
  seed,
  (count) => !count || Date.now() < end,
  ({ number, name, text, error }) => console.log(`#${number} ${name}: ${JSON.stringify(text)}\n${error?.stack}\n`),
);
console.log(`seed ${seed}: ${inputs} inputs in ${seconds} s, ${loaded} of which loaded; ${finds.length} finds`);
process.exitCode = finds.length ? 1 : 0;
