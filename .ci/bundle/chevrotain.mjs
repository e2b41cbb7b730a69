// Takes out of the bundled Chevrotain what costs start-up time and Colony's grammar never uses.
import { readFileSync } from "node:fs";

/** For each file of Chevrotain 11.2, text and its replacement. What only a dead branch uses is then left out too. */
const EDITS = {
  "scan/lexer.js": [
    // Works out the row for a character, in place of filling a table of 65,536.
    ["charCodeToOptimizedIdxMap[charCode]", "255 + ~~(charCode / 255)"],
    ["initCharCodeToOptimizedIndexMap();", ""],
    // Every token names its first characters and none tracks lines, so no pattern is analysed.
    ["isRegExp(currTokType.PATTERN)", "false"],
    ['options.positionTracking !== "onlyOffset"', "false"],
    ['import { BaseRegExpVisitor } from "@chevrotain/regexp-to-ast";', "class BaseRegExpVisitor {}"],
  ],
  "scan/reg_exp_parser.js": [["new RegExpParser()", "undefined"]],
  // A test validates the grammar with the whole library.
  "scan/lexer_public.js": [
    ["this.config.skipValidations === false", "false"],
    ["clearRegExpParserCache();", ""],
  ],
  "parse/parser/parser.js": [
    ["isEmpty(resolverErrors) && this.skipValidations === false", "false"],
    ["this.recoveryEnabled", "false"],
  ],
  // No rule counts past CONSUME1.
  "parse/parser/traits/gast_recorder.js": [["i < 10", "i < 2"]],
  "parse/parser/traits/recognizer_api.js": [[/^ {4}[A-Z_]+[2-9]\(.*\n.*\n {4}\}\n/gm, ""]],
};

export const leanChevrotain = {
  name: "lean-chevrotain",
  setup(build) {
    build.onLoad({ filter: /[\\/]chevrotain[\\/]lib[\\/]src[\\/]/ }, ({ path }) => {
      const file = path.replaceAll("\\", "/").split("/lib/src/").at(-1);
      let contents = readFileSync(path, "utf8");
      for (const [text, replacement] of EDITS[file] ?? []) {
        const edited = contents.replaceAll(text, replacement);
        if (edited === contents) throw new Error(`Chevrotain's ${file} no longer holds ${text}: update EDITS`);
        contents = edited;
      }
      return { contents };
    });
  },
};
