// Types a variable or a field that starts as `[]`, `{}` or `null`, or without a value, from what is put into it.
// The accumulator of `reduce` counts as such a variable. An object that only serves as a lookup table becomes a `Record`.
import { byKind, functionAround, has, nodeAt } from "../../../compiler/api/project.mjs";
import { declarationFinder } from "../../scripts/declarations.mjs";
import { typeArgumentFor } from "./type-arguments.mjs";
import { PLACEHOLDER, annotationOf, arrayOf, exactAnnotationOf, isWritable, joined, typeArgumentOf, unionOf, withoutAny } from "./type-text.mjs";
import { assignedTo } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration} Variable */

/** @param {ts.Node} use */
const isIndexed = (use) => has(use.parent, "argumentExpression") && use.parent.argumentExpression !== use;

/** @param {ts.Node} use */
const isListed = ({ parent }) => has(parent, "arguments") && has(parent, "expression") && /^Object\.(?:keys|values|entries)$/.test(parent.expression.getText());

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 * @param {boolean} hasOtherUsers Whether code outside the project may use its exports.
 */
export function variableAnnotator(project, usesOf, hasOtherUsers) {
  const { SyntaxKind, TypeFlags } = project;
  const { declarationsAt } = declarationFinder(project);

  /** @param {Variable} variable */
  function isEmpty({ initializer, kind, parent }) {
    if (initializer) return PLACEHOLDER.test(initializer.getText());
    return kind === SyntaxKind.PropertyDeclaration || parent.parent.kind === SyntaxKind.VariableStatement;
  }

  /**
   * Gives the call of `reduce` that starts a parameter off with a placeholder.
   * @param {ts.ParameterDeclaration} parameter
   */
  function reductionOf({ parent, pos }) {
    const call = byKind(parent.parent);
    const isReduce = call.kind === SyntaxKind.CallExpression && !call.typeArguments && /\.reduce(?:Right)?$/.test(call.expression.getText());
    return isReduce && parent.parameters[0]?.pos === pos && PLACEHOLDER.test(call.arguments[1]?.getText() ?? "") ? call : undefined;
  }

  /** @param {ts.Node} declaration */
  function annotate(declaration) {
    const node = byKind(declaration);
    if (has(node, "type")) return null;
    if (node.kind === SyntaxKind.Parameter) {
      const call = reductionOf(node);
      return call ? typeArgumentOf(project, call, typeOf(node, call.arguments[1])) : null;
    }
    const isVariable = node.kind === SyntaxKind.VariableDeclaration || node.kind === SyntaxKind.PropertyDeclaration;
    if (!isVariable || !isEmpty(node)) return typeArgumentFor(project, usesOf, node);
    return annotationOf(project, node, typeOf(node, node.initializer)) ?? (isEmptyDefault(node) ? exactAnnotationOf(project, node, "never[]") : null);
  }

  /** @param {ts.Node} use */
  function isDefault(use) {
    const holder = byKind(use.parent);
    if (holder.kind === SyntaxKind.BinaryExpression) return holder.right === use && /^(?:\|\||\?\?)$/.test(holder.operatorToken.getText());
    return holder.kind === SyntaxKind.Parameter || holder.kind === SyntaxKind.BindingElement;
  }

  /**
   * Whether a constant `[]` only stands in for missing arrays, which may be of several types.
   * @param {ts.VariableDeclaration | ts.PropertyDeclaration} variable
   */
  function isEmptyDefault({ name, initializer, parent }) {
    return initializer?.getText() === "[]" && parent.getText().startsWith("const ") && usesOf(name).length > 0 && usesOf(name).every(isDefault);
  }

  /**
   * Gives the declarations that are named in the statement around an error, the nearest first.
   * @param {ts.Node} start
   */
  function declarationsNear(start) {
    /** @type {ts.Node[]} */
    const names = [];
    /** @param {ts.Node} node */
    const gather = (node) => void (node.kind === SyntaxKind.Identifier ? names.push(node) : node.kind !== SyntaxKind.Block && node.forEachChild(gather));
    let outer = start;
    while (outer.parent && !has(outer.parent, "statements") && !has(outer.parent, "members")) outer = outer.parent;
    [start, outer].forEach(gather);
    return names.flatMap((name) => declarationsAt(name).slice(0, 1));
  }

  /** @type {(keys: ts.Node[], members: string[]) => string} */
  function recordOf(keys, members) {
    const hasNumbers = project.typesAt(keys).every((type) => type && type.flags & TypeFlags.NumberLike);
    return `Record<${hasNumbers ? "number" : "string"}, ${joined(members)}>`;
  }

  /**
   * Gives the one type of array that is expected wherever an empty one is handed over.
   * @param {Variable} variable
   */
  function expectedArray(variable) {
    const uses = usesOf(variable.name).filter((use) => use.parent.kind !== SyntaxKind.AsExpression);
    const expected = project.contextualTypesAt(uses).flatMap((type) => (type ? project.checker.getNonNullableType(type) : []));
    const members = unionOf(project, expected, variable);
    return members?.length === 1 && members[0]?.endsWith("[]") ? members : undefined;
  }

  /**
   * Leaves out the arguments of a generic type that has a default for each, as people do with `jest.SpyInstance`.
   * @type {(text: string, values: ts.Node[]) => string}
   */
  function withDefaults(text, values) {
    const symbol = project.typesAt(values.slice(0, 1))[0]?.getSymbol();
    const [generic] = /** @type {ts.InterfaceDeclaration[]} */ (project.declarationsOf(symbol));
    const name = /^([^<]+)<.*>$/.exec(text)?.[1];
    const hasDefaults = generic?.typeParameters?.every((it) => has(it, "default") || has(it, "defaultType"));
    return name && symbol && name.endsWith(symbol.name) && hasDefaults ? name : text;
  }

  /**
   * Gives the type of a table that is only indexed. A `Record` would hide a misspelt key, so no use may name one.
   * @param {ts.Node} declaration
   */
  function lookupTableType(declaration) {
    const variable = byKind(declaration);
    if (variable.kind !== SyntaxKind.VariableDeclaration || variable.type || !variable.initializer) return undefined;
    const [table, uses] = [byKind(variable.initializer), usesOf(variable.name).filter((use) => !isListed(use))];
    const isLocal = (hasOtherUsers ? /^const / : /^(?:export )?const /).test(variable.parent.parent.getText());
    if (table.kind !== SyntaxKind.ObjectLiteralExpression || !isLocal || !uses.every(isIndexed)) return undefined;
    const keys = uses.map((use) => /** @type {ts.ElementAccessExpression} */ (use.parent).argumentExpression);
    const values = table.properties.flatMap((it) => (has(it, "initializer") ? it.initializer : it.kind === SyntaxKind.ShorthandPropertyAssignment ? it.name : []));
    const isOpen = project.typesAt(keys).every((type) => type && type.flags & (TypeFlags.String | TypeFlags.Number | TypeFlags.Any));
    const isPlain = values.length > 0 && values.length === table.properties.length;
    const given = [...values, ...uses.flatMap((use) => assignedTo(project, use.parent))];
    const members = isOpen && isPlain ? unionOf(project, project.typesAt(given), variable) : undefined;
    return members && annotationOf(project, variable, recordOf(keys, members));
  }

  /**
   * Whether a field has no value once its object is made.
   * @param {Variable} field
   */
  const startsUnset = (field) =>
    field.kind === SyntaxKind.PropertyDeclaration &&
    !field.initializer &&
    !/[?!]/.test(field.getText()) &&
    !usesOf(field.name).some((use) => assignedTo(project, use).length > 0 && functionAround(use)?.kind === SyntaxKind.Constructor);

  /** @type {(variable: Variable, initializer: ts.Node | undefined) => string | undefined} */
  function typeOf(variable, initializer) {
    /** @type {Record<"whole" | "elements" | "keys", ts.Node[]>} */
    const { whole, elements, keys } = { whole: [], elements: [], keys: [] };
    for (const use of usesOf(variable.name)) {
      const [access, call] = [byKind(use.parent), byKind(use.parent.parent)];
      whole.push(...assignedTo(project, use));
      if (access.kind === SyntaxKind.ElementAccessExpression && access.expression === use) {
        elements.push(...assignedTo(project, access));
        keys.push(access.argumentExpression);
      } else if (access.kind === SyntaxKind.PropertyAccessExpression && call.kind === SyntaxKind.CallExpression && /^(?:push|unshift)$/.test(access.name.text)) {
        elements.push(...call.arguments);
      }
    }
    const placeholders = [initializer, ...whole].map((it) => it?.getText().replaceAll(/\s/g, ""));
    const nulls = ["null", "undefined"].filter((it) => placeholders.includes(it) || (it === "undefined" && startsUnset(variable)));
    /** @param {ts.Node[]} values */
    const union = (values) => unionOf(project, withoutAny(project, project.typesAt(values)), variable);
    const [filled, members] = [whole.filter((it) => !PLACEHOLDER.test(it.getText())), elements.length > 0 ? union(elements) : undefined];
    if (members && placeholders.includes("[]")) return joined([arrayOf(members), ...nulls]);
    if (members && placeholders.includes("{}")) return joined([recordOf(keys, members), ...nulls]);
    const isOnlyHandedOver = filled.length === 0 && elements.length === 0 && placeholders.includes("[]");
    const assigned = isOnlyHandedOver ? expectedArray(variable) : union(filled)?.map((it) => (isWritable(it) ? it : withDefaults(it, filled)));
    return assigned && joined([...new Set([...assigned, ...nulls])]);
  }

  /** @type {Map<ts.Node, ReturnType<typeof annotationOf>>} */
  const known = new Map();
  /** @type {Map<ts.Node, ReturnType<typeof lookupTableType>>} */
  const tables = new Map();
  return (/** @type {Location} */ { file, start }) => {
    const source = project.sourceFile(file);
    const node = source && nodeAt(source, start, start + 1);
    const [indexed] = node && isIndexed(node) ? declarationsAt(node) : [];
    if (indexed && !tables.has(indexed)) tables.set(indexed, lookupTableType(indexed));
    const table = indexed && tables.get(indexed);
    if (table) return table;
    for (const declaration of node ? declarationsNear(node) : []) {
      if (!known.has(declaration)) known.set(declaration, annotate(declaration));
      if (known.get(declaration)) return known.get(declaration);
    }
    return null;
  };
}
