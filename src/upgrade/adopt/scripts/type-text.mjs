// Writes types as an annotation that a developer would write, with the imports that it needs.
import { posix } from "node:path";
import { anyKind, byKind, locationOf } from "../../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {{ at: Location, text: string }} Insertion */

/** More kinds of value than this suggest code that takes anything. */
const MOST_ALTERNATIVES = 3;
const LONGEST_TYPE = 80;
const PRIMITIVES = ["string", "number", "boolean"];
const NO_TRUNCATION = 1;
const SAYS_NOTHING = /\b(?:any|unknown|never|void|typeof|this)\b|\{\}|\.\.\.(?!\w)/;
const IMPORT_TYPE = /import\("([^"]+)"[^)]*\)\.(\w+)/g;

/**
 * Gives the members of the union of some types, or nothing if that union is not worth writing.
 * @param {Project} project
 * @param {(ts.Type | undefined)[]} types
 * @param {ts.Node} declaration
 */
export function unionOf(project, types, declaration) {
  const { checker, TypeFlags } = project;
  /** @type {Set<string>} */
  const members = new Set();
  for (const type of types) {
    if (!type || anyKind(project, type)) return undefined;
    const print = (/** @type {ts.Type} */ it) => checker.typeToString(it, declaration, NO_TRUNCATION).replaceAll("; }", " }");
    // A named union of literals says more than `string`, but a single literal is only an example.
    const isNamed = type.flags & TypeFlags.Union && !/["\d]/.test(print(type).replaceAll(IMPORT_TYPE, "$2").replaceAll(/\w+\d/g, ""));
    const text = print(isNamed ? type : checker.getWidenedType(checker.getBaseTypeOfLiteralType(type)));
    for (const member of splitUnion(text)) members.add(member);
  }
  const nulls = ["null", "undefined"].filter((it) => members.delete(it));
  const isPlain = members.size === 1 || (members.size <= MOST_ALTERNATIVES && ![...members].some((it) => it.includes("{")));
  return members.size > 0 && isPlain ? [...[...members].sort((a, b) => PRIMITIVES.indexOf(a) - PRIMITIVES.indexOf(b)), ...nulls] : undefined;
}

/** @param {string} text */
function splitUnion(text) {
  const members = [""];
  let depth = 0;
  for (const token of text.split(/(=>|"[^"]*"| \| |[<([{}\])>])/)) {
    // The result of a function takes the rest of the union.
    depth += /^[<([{]$/.test(token) || (token === "=>" && depth === 0) ? 1 : /^[>)\]}]$/.test(token) ? -1 : 0;
    if (token === " | " && depth === 0) members.push("");
    else members[members.length - 1] += token;
  }
  return members;
}

/** @param {string[]} members */
export const joined = (members) => members.map((it) => (members.length > 1 && /^\(.*\) => /.test(it) ? `(${it})` : it)).join(" | ");

/** @param {string[]} members */
export const arrayOf = (members) => (members.length > 1 || members[0]?.includes("=>") ? `(${joined(members)})[]` : `${members[0]}[]`);

/** @param {string} type */
export function isWritable(type) {
  const text = type.replaceAll(IMPORT_TYPE, "$2");
  return text.length <= LONGEST_TYPE && !SAYS_NOTHING.test(text) && !/\bdefault\b/.test(text);
}

/**
 * Gives the annotation for a parameter, a variable or a field. `Annotation` in `typed_repairs.rs` is the other end.
 * @param {Project} project
 * @param {ts.Node & { name: ts.Node, questionToken?: ts.Node | undefined, postfixToken?: ts.Node }} declaration
 * @param {string | undefined} type
 */
export function annotationOf(project, declaration, type) {
  const { SyntaxKind } = project;
  const source = declaration.getSourceFile();
  if (!type || !isWritable(type)) return null;
  const imports = [...type.matchAll(IMPORT_TYPE)].map(([, module = "", name = ""]) => importOf(project, source, module, name));
  const { name, parent } = declaration;
  const isBare = parent.kind === SyntaxKind.ArrowFunction && !/^\s*[,)]/.test(source.text.slice(declaration.end));
  return {
    name: { ...locationOf(name), end: (declaration.questionToken ?? declaration.postfixToken ?? name).end },
    statement: locationOf(declaration.kind === SyntaxKind.Parameter ? parent : declaration),
    text: `: ${type.replaceAll(IMPORT_TYPE, "$2")}`,
    needsParentheses: isBare,
    imports,
  };
}

/** @type {(project: Project, source: ts.SourceFile, module: string, name: string) => Insertion} */
function importOf(project, source, module, name) {
  const { SyntaxKind } = project;
  const imports = source.statements.map(byKind).filter((it) => it.kind === SyntaxKind.ImportDeclaration);
  const specifiers = imports.map((it) => it.moduleSpecifier.getText().slice(1, -1));
  const specifier = specifierOf(source.fileName, module, specifiers);
  /** @param {number} offset */
  const at = (offset) => ({ file: source.fileName, start: offset, end: offset });

  const existing = imports[specifiers.indexOf(specifier)];
  const bindings = existing?.importClause?.namedBindings;
  const last = bindings && "elements" in bindings ? bindings.elements?.at(-1) : undefined;
  if (existing && last) return { at: at(last.end), text: existing.getText().startsWith("import type") ? `, ${name}` : `, type ${name}` };
  const statement = `import type { ${name} } from "${specifier}"${/;\s*$/m.test(source.text) ? ";" : ""}`;
  const previous = imports.at(-1) ?? source.statements.find((it) => /^["']use /.test(it.getText()));
  if (previous) return { at: at(previous.end), text: `\n${statement}` };
  // A comment that a blank line sets apart is the file's header.
  const header = /^[^]*\n\r?\n|^#!.*\n/.exec(source.text.slice(0, source.statements[0]?.getStart()));
  return { at: at(header?.[0].length ?? 0), text: `${statement}\n\n` };
}

/**
 * The compiler names a module by its path or by a specifier. The result has the extension that the file's other imports have.
 * @type {(file: string, module: string, others: string[]) => string}
 */
function specifierOf(file, module, others) {
  const installed = /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)/.exec(module)?.[1];
  if (installed) return installed.replace(/^(.+)__/, "@$1/");
  if (!/^(?:[./]|\w:)/.test(module)) return module;
  const way = module.startsWith(".") ? module : posix.relative(posix.dirname(file), module);
  const stem = (way.startsWith(".") ? way : `./${way}`).replace(/\.[cm]?[jt]sx?$/, "");
  const extension = others.map((it) => /^\..*(\.[jt]s)$/.exec(it)?.[1]).find(Boolean) ?? /\.[cm]?js$/.exec(module)?.[0];
  return extension ? stem + extension : stem.replace(/\/index$/, "");
}
