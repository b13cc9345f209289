// Runs the checker behind `astro check`, whose own output is only for people, and prints its errors as one line of JSON.
// Arguments: the folder of @astrojs/check, and the config.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ severity?: number, code?: unknown, message: string, range: { start: { line: number, character: number } } }} Diagnostic */

const ERROR = 1;
const [folder = "", config] = process.argv.slice(2);
const load = createRequire(join(realpathSync(folder), "package.json"));
const { AstroCheck } = load("@astrojs/language-server");

/** @type {{ fileChecked: number, fileResult: { fileUrl: URL, errors: Diagnostic[] }[] }} */
const result = await new AstroCheck(process.cwd(), load.resolve("typescript"), config).lint({});
const errors = result.fileResult.flatMap(({ fileUrl, errors: all }) =>
  all
    .filter(({ severity }) => severity === ERROR)
    .map(({ code, message, range: { start } }) => ({
      file: fileURLToPath(fileUrl),
      line: start.line + 1,
      column: start.character + 1,
      code,
      message,
    })),
);
console.log(`\n${JSON.stringify({ files: result.fileChecked, errors })}`);
