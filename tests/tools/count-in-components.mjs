// Counts `any`, assertions and `!` in components with each framework's own parser: a second opinion on tsharden.
//
//   node count-in-components.mjs ROOT REPORT.json    compares with `tsharden audit --format json`; exit 1 on a difference
//
// A file that its framework cannot parse is left out. One that only tsharden calls broken is a difference.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const framework = createRequire(new URL("../checkers/", import.meta.url));
const { convertToTSX } = framework("@astrojs/compiler");
const { babelParse, parse: parseVue } = framework("@vue/compiler-sfc");
const { parse: parseSvelte } = framework("svelte/compiler");

const KINDS = {
  any: ["explicit-any", "constraint-any"],
  assertion: ["as-any", "as-never", "double-assertion", "unvalidated-cast", "type-assertion"],
  "non-null": ["non-null-assertion"],
};

const script = (code, ...plugins) =>
  babelParse(code, { sourceType: "module", errorRecovery: true, plugins: ["typescript", "decorators", ...plugins] }).program;
const generics = (list) => (typeof list === "string" ? script(`function f<${list}>() {}`) : []);

const TREES = {
  vue(text) {
    const templateParseOptions = { prefixIdentifiers: true, expressionPlugins: ["typescript"] };
    const { descriptor, errors } = parseVue(text, { templateParseOptions });
    if (errors.length > 0) throw errors[0];
    const blocks = [descriptor.script, descriptor.scriptSetup].filter(Boolean);
    const trees = blocks.map((it) => [script(it.content, ...(it.lang?.endsWith("x") ? ["jsx"] : [])), generics(it.attrs.generic)]);
    return [trees, descriptor.template?.ast];
  },
  svelte(text) {
    const root = parseSvelte(text.replace(/<style[^>]*lang=[^]*?<\/style>/g, ""), { modern: true });
    const list = root.instance?.attributes.find((it) => it.name === "generics")?.value[0].data;
    return [root.instance, root.module, root.fragment, generics(list)];
  },
  async astro(text) {
    const { code, metaRanges } = await convertToTSX(text, { includeScripts: false, includeStyles: false });
    const bundled = metaRanges.scripts?.filter((it) => it.type === "processed-module") ?? [];
    // The compiler ends with a component of its own making.
    const own = code.slice(0, code.lastIndexOf("export default function"));
    return [script(own, "jsx"), bundled.map((it) => script(it.content))];
  },
};

const isAssertion = (node) => ["TSAsExpression", "TSTypeAssertion"].includes(node.type);
const bare = (node) => (node.type === "TSNonNullExpression" ? bare(node.expression) : node);

function count(node, counts, seen) {
  if (typeof node !== "object" || node === null || seen.has(node)) return;
  seen.add(node);
  if (node.type === "TSAnyKeyword") counts.any++;
  if (node.type === "TSNonNullExpression") counts["non-null"]++;
  if (isAssertion(node) && !node.isInnerHalf) {
    const target = node.typeAnnotation;
    if (target.type !== "TSUnknownKeyword" && target.typeName?.name !== "const") {
      counts.assertion++;
      const inner = bare(node.expression);
      inner.isInnerHalf = isAssertion(inner) && /^TS(Any|Unknown|Never)Keyword$/.test(inner.typeAnnotation.type);
    }
  }
  if (isAssertion(node) && node.typeAnnotation.type === "TSAnyKeyword") seen.add(node.typeAnnotation);
  Object.values(node).forEach((child) => count(child, counts, seen));
}

const [root, reportPath] = process.argv.slice(2);
const report = JSON.parse(readFileSync(reportPath, "utf8"));
let [files, hatches, differences] = [0, 0, 0];
const differ = (message) => ++differences <= 40 && console.log(message);
for (const { path } of report.files) {
  const counts = { any: 0, assertion: 0, "non-null": 0 };
  const treesOf = TREES[path.split(".").at(-1)];
  if (!treesOf) continue;
  try {
    count(await treesOf(readFileSync(resolve(root, path), "utf8")), counts, new Set());
  } catch (error) {
    console.log(`${path}: left out: ${error.message.split("\n")[0]}`);
    continue;
  }
  files++;
  const problem = report.problems.find((it) => it.path === path && it.message.startsWith("syntax error"));
  if (problem) differ(`${path}:${problem.line}: ${problem.message}`);
  for (const [kind, rules] of Object.entries(KINDS)) {
    const found = report.findings.filter((it) => it.path === path && rules.includes(it.rule)).length;
    hatches += counts[kind];
    if (found !== counts[kind]) differ(`${path}: ${kind}: framework ${counts[kind]}, tsharden ${found}`);
  }
}
console.log(`${files} files, ${hatches} hatches, ${differences} differences`);
process.exitCode = files > 0 && differences === 0 ? 0 : 1;
