// Follows an imported name to its declaration, or finds that its module has no types.
import { existsSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join } from "node:path";
import { cause } from "./causes.mjs";
import { ofDeclaration, ofExpression } from "./dispatch.mjs";
import { K, declarationsAt, isAny, isOwn, project, remembered, symbolOf } from "./facts.mjs";
import { closest, isBareModule, nameOf, parts } from "./syntax.mjs";
import { first } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */

/**
 * @param {ts.Node} declaration One that gives a name to something of another module, or exports a local name.
 * @returns {Found}
 */
export function ofImport(declaration) {
  const { name } = parts(declaration);
  const statement = closest(declaration, (node) => parts(node).moduleSpecifier);
  const { moduleReference } = /** @type {{ moduleReference?: ts.Node }} */ (declaration);
  const isRequired = moduleReference?.kind === K.ExternalModuleReference;
  const specifier = isRequired ? parts(moduleReference).expression : statement && parts(statement).moduleSpecifier;
  const untyped = specifier && ofModule(specifier);
  if (untyped || !name) return untyped;
  if (moduleReference && !isRequired) return ofExpression(moduleReference);

  const alias = symbolOf(name);
  const target = alias && alias.flags & project.SymbolFlags.Alias && project.checker.getImmediateAliasedSymbol(alias);
  const targets = project.declarationsOf(target || undefined);
  if (targets.length > 0) return first(targets, ofDeclaration);
  return isAny(name) ? cause(declaration, "unresolved-name") : undefined;
}

/** Of a module as a whole, by its specifier. */
export const ofModule = remembered((/** @type {ts.Node} */ specifier) => {
  const text = parts(specifier).text ?? "";
  const declarations = declarationsAt(specifier);
  if (!declarations.every(isBareModule) || (declarations.length === 0 && symbolOf(specifier))) return undefined;
  const pattern = declarations.find((declaration) => isOwn(declaration) && nameOf(declaration)?.includes("*"));
  if (pattern) return cause(pattern, "untyped-pattern", nameOf(pattern));

  /** @type {(kind: string, group: string) => Found} */
  const found = (kind, group) => ({ ...cause(specifier, kind, text), group });
  const folder = dirname(specifier.getSourceFile().fileName);
  const owner = packageOf(text);
  const key = owner ?? (text.startsWith(".") ? join(folder, text) : text);
  if (/\.(vue|svelte|astro)$/.test(text)) return found("component-import", key);
  if (text.startsWith("node:") || builtinModules.includes(text)) return found("untyped-import", "node");
  if (declarations.length > 0) return found("untyped-import", key);
  const home = owner && installed(owner, folder);
  if (home && (hasTypes(home) || installed(typesPackageOf(owner), folder))) return found("unreached-types", text);
  const file = project.moduleFile(/** @type {ts.StringLiteralLike} */ (specifier));
  if (file) return found("untyped-import", file.includes("/node_modules/") ? key : file);
  const script = owner ? undefined : ["", ".js", ".jsx", "/index.js"].map((end) => key + end).find(isScript);
  if (script) return found("untyped-import", script);
  return home ? found("untyped-import", key) : found("unresolved-import", owner ? text : key);
});

/** @param {string} specifier */
const packageOf = (specifier) => /^(@[^/]+\/)?\w[^/]*/.exec(specifier)?.[0];

/** @param {string} file */
const isScript = (file) => /\.[cm]?jsx?$/.test(file) && existsSync(file);

/**
 * @param {string} name
 * @param {string} folder
 * @returns {string | undefined} The package's folder.
 */
function installed(name, folder) {
  const home = join(folder, "node_modules", name);
  if (existsSync(home)) return home;
  return dirname(folder) === folder ? undefined : installed(name, dirname(folder));
}

/** @param {string} name */
const typesPackageOf = (name) => `@types/${name.replace(/^@(.*)\//, "$1__")}`;

const hasTypes = remembered((/** @type {string} */ home) => {
  const manifest = join(home, "package.json");
  return existsSync(manifest) && /"(types|typings)"\s*:\s*["{]/.test(readFileSync(manifest, "utf8"));
});
