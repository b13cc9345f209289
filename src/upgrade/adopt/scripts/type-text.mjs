// Writes types as an annotation that a developer would write, with the imports that it needs.
import { posix } from "node:path";
import { anyKind, byKind, locationOf } from "../../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { name: ts.Node, questionToken?: ts.Node | undefined, postfixToken?: ts.Node }} Annotated */
/** @typedef {{ at: Location, text: string }} Insertion */

/** More kinds of value than this suggest code that takes anything. */
const MOST_ALTERNATIVES = 3;
const LONGEST_TYPE = 80;
const PRIMITIVES = ["string", "number", "boolean"];
const NO_TRUNCATION = 1;
const SAYS_NOTHING = /\b(?:any|unknown|never|typeof|this)\b|(?<!=> |<)\bvoid\b|\{\}|\.\.\.(?!\w)/;
export const PLACEHOLDER = /^(?:\[\s*\]|\{\s*\}|null|undefined)$/;
/** Nobody writes these arguments, and compilers before 5.7 do not take them. */
const BUFFER_ARGUMENT = /(?<=\b(?:Buffer|DataView|(?:Big)?(?:Int|Uint|Float)\d+\w*Array))<ArrayBuffer(?:Like)?>/g;
const IMPORT_TYPE = /import\("([^"]+)"[^)]*\)\.(\w+)/g;

/**
 * Writes `User` for `import("./user").User`.
 * @param {string} type
 */
export const withoutImports = (type) => type.replaceAll(IMPORT_TYPE, "$2");

/** @type {(project: Project, types: (ts.Type | undefined)[]) => ts.Type[]} */
export const knownOf = (project, types) => types.flatMap((type) => (type && !anyKind(project, type) ? type : []));

/**
 * Gives the members of the union of some types, or nothing if that union is not worth writing.
 * @param {Project} project
 * @param {(ts.Type | undefined)[]} types
 * @param {ts.Node} declaration
 * @param {boolean} [areDeclared] The literals of a declared type are meant, whereas those of a value are examples.
 */
export function unionOf(project, types, declaration, areDeclared = false) {
  const { checker, TypeFlags } = project;
  /** @type {Set<string>} */
  const members = new Set();
  const known = knownOf(project, types);
  if (known.length < types.length) return undefined;
  const print = (/** @type {ts.Type} */ it) => checker.typeToString(it, declaration, NO_TRUNCATION).replaceAll("; }", " }").replaceAll(BUFFER_ARGUMENT, "");
  for (const type of withoutSubtypes(project, [...new Set(known)], print)) {
    // A named union of literals says more than `string`, but a single literal is only an example.
    const isNamed = type.flags & TypeFlags.Union && !/["\d]/.test(withoutImports(print(type)).replaceAll(/\w+\d/g, ""));
    const text = print(isNamed || areDeclared ? type : checker.getWidenedType(checker.getBaseTypeOfLiteralType(type)));
    for (const member of split(text, " | ")) members.add(member);
  }
  const nulls = ["null", "undefined"].filter((it) => members.delete(it));
  const merged = members.size > 1 ? mergedShapes([...members]) : undefined;
  if (merged) return [merged, ...nulls];
  const isPlain = members.size === 1 || areDeclared || (members.size <= MOST_ALTERNATIVES && ![...members].some((it) => it.includes("{")));
  // The compiler prints literals in the order in which it met them, which can differ between runs.
  const sorted = [...members].sort((a, b) => PRIMITIVES.indexOf(a) - PRIMITIVES.indexOf(b) || (areDeclared ? a.localeCompare(b, "en") : 0));
  return members.size > 0 && isPlain ? [...sorted, ...nulls] : undefined;
}

/**
 * Leaves out `any`, which fits whatever type the other values have.
 * @type {(project: Project, types: (ts.Type | undefined)[]) => (ts.Type | undefined)[]}
 */
export const withoutAny = (project, types) => types.filter((type) => anyKind(project, type) !== "any");

/**
 * Leaves out each object that fits a named type among the others, as a literal fits its interface.
 * @type {(project: Project, types: ts.Type[], print: (type: ts.Type) => string) => ts.Type[]}
 */
function withoutSubtypes({ checker, TypeFlags }, types, print) {
  const objects = types.length > 1 ? types.filter((it) => it.flags & TypeFlags.Object) : [];
  const widest = objects.find((type) => !/^[{(]|\bnever\b/.test(print(type)) && objects.every((it) => checker.isTypeAssignableTo(it, type)));
  return types.filter((it) => !widest || it === widest || !objects.includes(it));
}

/**
 * Joins object literals into one type, in which a property is optional if some lack it. They must agree on the types.
 * @param {string[]} members
 */
function mergedShapes(members) {
  if (!members.every((it) => /^\{.*\}$/.test(it))) return undefined;
  const shapes = members.map((it) => (it === "{}" ? [] : split(it.slice(2, -2), "; ")));
  const properties = [...new Set(shapes.flat())];
  const names = new Set(properties.map((it) => /^\w+(?=: )/.exec(it)?.[0]));
  if (names.has(undefined) || names.size < properties.length) return undefined;
  return `{ ${properties.map((it) => (shapes.every((shape) => shape.includes(it)) ? it : it.replace(":", "?:"))).join("; ")} }`;
}

/**
 * Splits a type at each separator that is outside all brackets.
 * @type {(text: string, separator: " | " | "; ") => string[]}
 */
function split(text, separator) {
  const members = [""];
  let depth = 0;
  for (const token of text.split(/(=>|"[^"]*"| \| |; |[<([{}\])>])/)) {
    // The result of a function takes the rest of the union.
    const opens = /^[<([{]$/.test(token) || (token === "=>" && depth === 0 && separator === " | ");
    depth += opens ? 1 : /^[>)\]}]$/.test(token) ? -1 : 0;
    if (token === separator && depth === 0) members.push("");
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
  const text = withoutImports(type);
  return text.length <= LONGEST_TYPE && !SAYS_NOTHING.test(text) && !/\bdefault\b/.test(text);
}

/**
 * Gives the annotation for a parameter, a variable or a field. `Annotation` in `typed_repairs.rs` is the other end.
 * @param {Project} project
 * @param {Annotated} declaration
 * @param {string | undefined} type
 */
export const annotationOf = (project, declaration, type) => (type && isWritable(type) ? exactAnnotationOf(project, declaration, type) : null);

/**
 * Does the same for a type that the caller vouches for.
 * @param {Project} project
 * @param {Annotated} declaration
 * @param {string} type
 */
export function exactAnnotationOf(project, declaration, type) {
  const { SyntaxKind } = project;
  const source = declaration.getSourceFile();
  const { name, parent } = declaration;
  const isBare = parent.kind === SyntaxKind.ArrowFunction && !/^\s*[,)]/.test(source.text.slice(declaration.end));
  return {
    name: { ...locationOf(name), end: (declaration.questionToken ?? declaration.postfixToken ?? name).end },
    statement: locationOf(declaration.kind === SyntaxKind.Parameter ? parent : declaration),
    text: `: ${withoutImports(type)}`,
    needsParentheses: isBare,
    imports: importsFor(project, source, type),
  };
}

/**
 * Gives the annotation that writes a call's type argument.
 * @type {(project: Project, call: ts.CallExpression | ts.NewExpression, type: string | undefined) => ReturnType<typeof annotationOf>}
 */
export function typeArgumentOf(project, call, type) {
  if (!type || !isWritable(type)) return null;
  const [text, imports] = [`<${withoutImports(type)}>`, importsFor(project, call.getSourceFile(), type)];
  return { name: locationOf(call.expression), statement: locationOf(call), text, needsParentheses: false, imports };
}

/** @type {(project: Project, source: ts.SourceFile, type: string) => Insertion[]} */
export const importsFor = (project, source, type) =>
  [...type.matchAll(IMPORT_TYPE)].map(([, module = "", name = ""]) => importOf(project, source, module, name)).sort((a, b) => a.text.localeCompare(b.text));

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
  const named = (bindings && "elements" in bindings && bindings.elements) || [];
  const written = existing?.getText().startsWith("import type") ? name : `type ${name}`;
  // A list in alphabetical order stays so, since linters and formatters may insist on that.
  const names = named.map((it) => it.name.text.toLowerCase());
  const next = names.join() === [...names].sort().join() ? named.find((it) => it.name.text.toLowerCase() > name.toLowerCase()) : undefined;
  const last = named.at(-1);
  if (next) return { at: at(next.getStart()), text: `${written}, ` };
  if (last) return { at: at(last.end), text: `, ${written}` };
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
