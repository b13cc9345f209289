// Types a variable or a field that starts as `[]`, `{}` or `null`, or without a value, from what is put into it.
import { byKind, has, nodeAt } from "../../../compiler/api/project.mjs";
import { annotationOf, arrayOf, joined, unionOf } from "./type-text.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.VariableDeclaration | ts.PropertyDeclaration} Variable */

const PLACEHOLDER = /^(?:\[\s*\]|\{\s*\}|null|undefined)$/;

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 */
export function variableAnnotator(project, usesOf) {
  const { SyntaxKind, TypeFlags } = project;

  /** @param {Variable} variable */
  function isEmpty({ initializer, kind, parent }) {
    if (initializer) return PLACEHOLDER.test(initializer.getText());
    return kind === SyntaxKind.PropertyDeclaration || parent.parent.kind === SyntaxKind.VariableStatement;
  }

  /**
   * Gives the first such variable that is named in the expression around an error.
   * @param {ts.Node} start
   */
  function variableNear(start) {
    /** @type {ts.Node[]} */
    const names = [];
    /** @param {ts.Node} node */
    const gather = (node) => void (node.kind === SyntaxKind.Identifier ? names.push(node) : node.kind !== SyntaxKind.Block && node.forEachChild(gather));
    let outer = start;
    while (outer.parent && !has(outer.parent, "statements") && !has(outer.parent, "members")) outer = outer.parent;
    [start, outer].forEach(gather);
    const declarations = project.symbolsAt(names).flatMap((symbol) => project.declarationsOf(symbol).slice(0, 1)).map(byKind);
    const variables = declarations.filter((it) => it.kind === SyntaxKind.VariableDeclaration || it.kind === SyntaxKind.PropertyDeclaration);
    return variables.find((it) => !it.type && isEmpty(it));
  }

  /** @param {ts.Node} target */
  function assignedTo(target) {
    const parent = byKind(target.parent);
    const isAssigned = parent.kind === SyntaxKind.BinaryExpression && parent.left === target && /^(?:\|\||\?\?)?=$/.test(parent.operatorToken.getText());
    return isAssigned ? [parent.right] : [];
  }

  /** @param {Variable} variable */
  function typeOf(variable) {
    /** @type {Record<"whole" | "elements" | "keys", ts.Node[]>} */
    const { whole, elements, keys } = { whole: [], elements: [], keys: [] };
    for (const use of usesOf(variable.name)) {
      const [access, call] = [byKind(use.parent), byKind(use.parent.parent)];
      whole.push(...assignedTo(use));
      if (access.kind === SyntaxKind.ElementAccessExpression && access.expression === use) {
        elements.push(...assignedTo(access));
        keys.push(access.argumentExpression);
      } else if (access.kind === SyntaxKind.PropertyAccessExpression && call.kind === SyntaxKind.CallExpression && /^(?:push|unshift)$/.test(access.name.text)) {
        elements.push(...call.arguments);
      }
    }
    const placeholders = [variable.initializer, ...whole].map((it) => it?.getText().replaceAll(/\s/g, ""));
    const nulls = ["null", "undefined"].filter((it) => placeholders.includes(it));
    /** @param {ts.Node[]} values */
    const union = (values) => unionOf(project, project.typesAt(values), variable);
    const [filled, members] = [whole.filter((it) => !PLACEHOLDER.test(it.getText())), elements.length > 0 ? union(elements) : undefined];
    if (members && placeholders.includes("[]")) return joined([arrayOf(members), ...nulls]);
    if (members && placeholders.includes("{}")) {
      const hasNumbers = project.typesAt(keys).every((type) => type && type.flags & TypeFlags.NumberLike);
      return joined([`Record<${hasNumbers ? "number" : "string"}, ${joined(members)}>`, ...nulls]);
    }
    const assigned = union(filled);
    return assigned && joined([...new Set([...assigned, ...nulls])]);
  }

  /** @type {Map<ts.Node, ReturnType<typeof annotationOf>>} */
  const known = new Map();
  return (/** @type {Location} */ { file, start }) => {
    const source = project.sourceFile(file);
    const variable = source && variableNear(nodeAt(source, start, start + 1));
    if (variable && !known.has(variable)) known.set(variable, annotationOf(project, variable, typeOf(variable)));
    return (variable && known.get(variable)) ?? null;
  };
}
