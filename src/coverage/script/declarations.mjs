// Follows a declared name to its annotation, or to whatever its type is inferred from.
import { anyKind, byKind } from "../../compiler/api/project.mjs";
import { ofConstraints, ofType } from "./annotations.mjs";
import { isTypedByDependency, ofContext } from "./calls.mjs";
import { cause, passedByDependency } from "./causes.mjs";
import { ofExpression, ofLikeliest, ofMembers, tracers } from "./dispatch.mjs";
import { K, declarationsAt, isAny, membersOf, project, resultOf, returnsAny, showsAny } from "./facts.mjs";
import { ofImport } from "./imports.mjs";
import { closest, isEmpty, nameOf, parts, quoted, resultsOf } from "./syntax.mjs";
import { first, follow } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */

tracers.declaration = ofDeclaration;

/**
 * @param {ts.Node} declaration
 * @returns {Found}
 */
export function ofDeclaration(declaration) {
  const node = byKind(declaration);
  switch (node.kind) {
    // A property that JavaScript declares by assigning to it.
    case K.BinaryExpression:
      return ofExpression(node.right) ?? ofWidening(node.left);
    case K.PropertyAccessExpression:
    case K.ElementAccessExpression:
      return node.parent.kind === K.BinaryExpression ? ofDeclaration(node.parent) : undefined;
    default:
      return follow(node, () => search(node), () => implicit(node));
  }
}

/**
 * @param {ts.Node} declaration
 * @returns {Found}
 */
function search(declaration) {
  const annotation = project.annotationOf(declaration);
  if (annotation) return ofType(annotation) ?? ofConstraints(annotation);
  const node = byKind(declaration);
  switch (node.kind) {
    case K.VariableDeclaration:
      return ofVariable(node);
    case K.Parameter:
      if (node.parent.kind === K.SetAccessor) return first(declarationsAt(node.parent.name), ofDeclaration);
      return ofContext(node) ?? ofExpression(node.initializer);
    case K.BindingElement:
      return ofBinding(node);
    case K.PropertyDeclaration:
    case K.PropertyAssignment:
    case K.JsxAttribute:
      return ofExpression(node.initializer);
    case K.ShorthandPropertyAssignment:
      return first(project.declarationsOf(project.checker.getShorthandAssignmentValueSymbol(node)), ofDeclaration);
    case K.ExportAssignment:
      return ofExpression(node.expression);
    case K.FunctionDeclaration:
    case K.FunctionExpression:
    case K.ArrowFunction:
    case K.MethodDeclaration:
    case K.GetAccessor:
      return node.body && ofLikeliest(resultsOf(node.body));
    case K.SetAccessor:
      return first(node.parameters, ofDeclaration);
    case K.ClassDeclaration:
    case K.ClassExpression:
    case K.InterfaceDeclaration: {
      const bases = Array.from(node.heritageClauses ?? []).filter((clause) => clause.token === K.ExtendsKeyword);
      return first(bases, (clause) => first(clause.types, ofType));
    }
    case K.ImportClause:
    case K.ImportSpecifier:
    case K.NamespaceImport:
    case K.ImportEqualsDeclaration:
    case K.ExportSpecifier:
    case K.NamespaceExport:
      return ofImport(node);
    default:
      return undefined;
  }
}

/**
 * @param {ts.VariableDeclaration} variable
 * @returns {Found}
 */
function ofVariable(variable) {
  if (variable.parent.kind === K.CatchClause) {
    return isAny(variable.name) ? cause(variable, "catch-variable") : undefined;
  }
  const statement = byKind(variable.parent.parent);
  return ofExpression(statement.kind === K.ForOfStatement ? statement.expression : variable.initializer);
}

/**
 * @param {ts.BindingElement} element
 * @returns {Found}
 */
function ofBinding(element) {
  const pattern = element.parent;
  const ofWhole = () => ofDeclaration(pattern.parent);
  if (pattern.kind === K.ArrayBindingPattern && !element.dotDotDotToken) {
    const found = ofItem(pattern.parent, Array.from(pattern.elements).indexOf(element));
    if (found) return found;
  }
  if (pattern.kind === K.ArrayBindingPattern || element.dotDotDotToken || isAny(pattern)) {
    return ofWhole() ?? ofExpression(element.initializer);
  }
  const members = membersOf(pattern, parts(element.propertyName ?? element.name).text) ?? [];
  // Without an annotation, the pattern itself is what declares the properties.
  return ofMembers(members.filter((member) => member !== element), ofWhole) ?? ofExpression(element.initializer);
}

/**
 * Of one item of a tuple that is spelled out: as a type, as a literal, or as what `Promise.all` waits for.
 * @param {ts.Node} declaration
 * @param {number} index
 * @returns {Found}
 */
function ofItem(declaration, index) {
  let node = byKind(project.annotationOf(declaration) ?? parts(declaration).initializer ?? declaration);
  if (node.kind === K.AwaitExpression) node = byKind(node.expression);
  if (node.kind === K.CallExpression && quoted(node.expression) === "Promise.all") {
    node = byKind(node.arguments[0] ?? node);
  }
  if (node.kind === K.TupleType) return ofType(node.elements[index]);
  return node.kind === K.ArrayLiteralExpression ? ofExpression(node.elements[index]) : undefined;
}

/**
 * Nothing that the declaration leads to is `any`, so it may be that there was nothing to infer a type from.
 * @param {ts.Node} declaration
 * @returns {Found}
 */
function implicit(declaration) {
  if (project.annotationOf(declaration)) return undefined;
  const node = byKind(declaration);
  switch (node.kind) {
    case K.Parameter:
      if (!showsAny(node.name)) return undefined;
      return isTypedByDependency(node.parent) ? passedByDependency(node) : cause(node, "implicit-parameter");
    case K.VariableDeclaration:
    case K.PropertyDeclaration:
    case K.PropertySignature:
    case K.PropertyAssignment:
      return isEmpty(parts(node).initializer) ? ofWidening(node) : undefined;
    case K.FunctionDeclaration:
    case K.FunctionExpression:
    case K.ArrowFunction:
    case K.MethodDeclaration:
    case K.MethodSignature:
    case K.GetAccessor:
      if (!hasNoResultType(node)) return undefined;
      return cause(node, "implicit-return", nameOf(closest(node, nameOf) ?? node));
    default:
      return undefined;
  }
}

/**
 * @param {ts.Node} declaration
 * @returns {Found}
 */
function ofWidening(declaration) {
  const name = parts(declaration).name ?? declaration;
  // A property of a literal widens only with the variable that holds the literal.
  const isLoose = showsAny(name) || declaration.kind === K.PropertyAssignment;
  return isLoose ? cause(declaration, "implicit-variable") : undefined;
}

/**
 * A result may also show an `any` that is not the function's doing, as in the parameters of a function that it returns.
 * @param {ts.Node} declaration
 */
function hasNoResultType(declaration) {
  const { body } = parts(declaration);
  return anyKind(project, resultOf(declaration)) || (body && resultsOf(body).some(isEmpty) && returnsAny(declaration));
}
