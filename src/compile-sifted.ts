// Files to a program for a load in process. Most rules of a big config are for other contexts, so it passes over the plain
// ones among them, by the directives that it has read so far. Whatever casts doubt on that has the files read again in full.
import { compileForLoad, type Compilation, type CompileOptions } from "./compile.js";
import { problemsOf, unlessFaulty } from "./diagnostics/colony-error.js";
import type { Declared } from "./ir/expansion.js";
import type { Statement } from "./ir/file.js";
import { Sieve, type Sifting } from "./ir/sieve.js";
import { declare } from "./passes/declare.js";
import { resolveContext } from "./runtime/context.js";
import type { Settings } from "./runtime/settings.js";

function sieveFor(declared: Declared, settings: Settings): Sieve | undefined {
  return unlessFaulty(() => new Sieve(declared, resolveContext(declared, settings).values));
}

/** Makes its sieve as soon as the directives settle the dimensions and a sound context, and then stays with it. */
class EarlySifting implements Sifting {
  private readonly statements: Statement[] = [];
  private hasDims: boolean;
  private nextTry = 0;

  constructor(
    private readonly dims: CompileOptions["dims"],
    private readonly settings: Settings,
    public used?: Sieve,
  ) {
    this.hasDims = !!dims;
  }

  note(directive: Statement): void {
    this.hasDims ||= directive.kind === "dims";
    if (directive.kind !== "include") this.statements.push(directive);
  }

  sieve(): Sieve | undefined {
    const { statements, dims, settings } = this;
    if (this.used || !this.hasDims || statements.length < this.nextTry) return this.used;
    // Each try reads all the directives again.
    this.nextTry = 2 * statements.length + 1;
    return (this.used = sieveFor(declare([{ statements }], dims, true), settings));
  }
}

/** Gives `undefined` where only a full reading can tell. */
function attempt(options: CompileOptions, settings: Settings, known?: Sieve): Compilation | undefined {
  const sifting = new EarlySifting(options.dims, settings, known);
  let compilation: Compilation;
  try {
    compilation = compileForLoad({ ...options, sifting }, settings);
  } catch (caught) {
    // With no sieve, this was a full reading. With one, there may be more errors.
    if (!sifting.used) throw caught;
    return void problemsOf(caught);
  }
  if (!sifting.used) return compilation;
  const final = sieveFor(compilation.declared, settings);
  if (!final || final.suspectsContext(compilation.program.mentions)) return undefined;
  if (sifting.used.agreesWith(final)) return compilation;
  return known ? undefined : attempt(options, settings, final);
}

/** Gives what `compileForLoad` gives, sooner. */
export function compileSifted(options: CompileOptions, settings: Settings): Compilation {
  return attempt(options, settings) ?? compileForLoad(options, settings);
}
