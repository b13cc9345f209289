// Gives a signature without a body the result of its implementations: an abstract method, a method of an interface, or an overload.
import { byKind, has, locationOf, nodeAt } from "../../../compiler/api/project.mjs";
import { importsFor, isWritable, joined, unionOf, withoutImports } from "./type-text.mjs";
import { callOf } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.MethodSignature | ts.MethodDeclaration | ts.FunctionDeclaration} Signature */

const NO_RESULT = ["void", "Promise<void>"];

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 * @param {boolean} hasOtherUsers Whether code outside the project may use its exports.
 */
export function returnAnnotator(project, usesOf, hasOtherUsers) {
  const { checker, SyntaxKind } = project;

  /**
   * Gives a class or an interface, and all that extend or implement it.
   * @param {ts.Node} base
   */
  function withSubtypes(base) {
    const all = new Set([base]);
    for (const type of all) {
      const clauses = (has(type, "name") ? usesOf(type.name) : []).map((use) => use.parent.parent);
      for (const clause of clauses) if (clause.kind === SyntaxKind.HeritageClause) all.add(clause.parent);
    }
    return [...all];
  }

  /** @param {Signature} signature */
  function implementationsOf({ parent, name }) {
    /** @type {(ts.Node & { members?: readonly ts.Node[], statements?: readonly ts.Node[] })[]} */
    const holders = has(parent, "members") ? withSubtypes(parent) : [parent];
    const siblings = /** @type {Signature[]} */ (holders.flatMap((it) => [...(it.members ?? it.statements ?? [])]));
    return siblings.filter((it) => has(it, "body") && has(it, "parameters") && it.name?.getText() === name?.getText());
  }

  /** @param {Signature} signature */
  function isResultIgnored({ name }) {
    const uses = name ? usesOf(name) : [];
    return uses.length > 0 && uses.every((use) => callOf(project, use)?.parent.kind === SyntaxKind.ExpressionStatement);
  }

  /** @param {Signature} signature */
  function resultOf(signature) {
    const implemented = implementationsOf(signature).map((it) => checker.getSignatureFromDeclaration(it));
    if (implemented.length === 0) return !hasOtherUsers && isResultIgnored(signature) ? "void" : undefined;
    const members = unionOf(project, implemented.map((it) => it && checker.getReturnTypeOfSignature(it)), signature);
    if (members?.every((it) => NO_RESULT.includes(it))) return joined(NO_RESULT.filter((it) => members.includes(it)));
    return members && isWritable(joined(members)) ? joined(members) : undefined;
  }

  return (/** @type {Location} */ { file, start }) => {
    const source = project.sourceFile(file);
    const node = source && byKind(nodeAt(source, start, start + 1).parent);
    const isSignature = node?.kind === SyntaxKind.MethodSignature || node?.kind === SyntaxKind.MethodDeclaration || node?.kind === SyntaxKind.FunctionDeclaration;
    const type = isSignature && !has(node, "body") ? resultOf(node) : undefined;
    if (!source || !node || !type) return null;
    const whole = locationOf(node);
    const name = { ...whole, end: whole.start + node.getText().lastIndexOf(")") + 1 };
    return { name, statement: whole, text: `: ${withoutImports(type)}`, needsParentheses: false, imports: importsFor(project, source, type) };
  };
}
