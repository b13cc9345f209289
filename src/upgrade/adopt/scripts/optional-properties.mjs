// The optional properties that the code at an error of exactOptionalPropertyTypes sets to `undefined`.
import { byKind, nodeAt } from "../../../compiler/api/project.mjs";
import { CALL_SIGNATURES, CONSTRUCT_SIGNATURES, indexedTypes, objectsIn } from "../../../compiler/api/types.mjs";
import { addressedLocationOf } from "../../scripts/addresses.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { type?: ts.TypeNode, questionToken?: ts.Node, postfixToken?: ts.Node }} Member */

const MAX_DEPTH = 4;

/**
 * Gives the range of each one's written type.
 * @param {Project} project
 * @param {Location} error
 */
export function propertiesGivenUndefined(project, { file, start: offset }) {
  const { checker, SyntaxKind, TypeFlags } = project;
  const source = project.sourceFile(file);
  if (!source) return [];
  const start = nodeAt(source, offset, offset + 1);
  /** @type {Set<ts.TypeNode>} */
  const found = new Set();

  /** @type {(type: ts.Type | undefined, flags: number) => boolean} */
  const holds = (type, flags) => type !== undefined && project.partsOf(type).some((part) => part.flags & flags);
  /** @type {(symbol: ts.Symbol) => ts.Type} */
  const typeOf = (symbol) => checker.getTypeOfSymbolAtLocation(symbol, start);
  /** @type {(symbol: ts.Symbol | undefined) => Member[]} */
  const membersOf = (symbol) => project.declarationsOf(symbol);

  /** @param {ts.Symbol | undefined} property */
  function offer(property) {
    for (const { type, questionToken, postfixToken } of membersOf(property)) {
      const isOptional = (questionToken ?? postfixToken)?.kind === SyntaxKind.QuestionToken;
      const isWideEnough = () => type && holds(checker.getTypeAtLocation(type), TypeFlags.Undefined | TypeFlags.Any | TypeFlags.Unknown);
      if (type && isOptional && !isWideEnough()) found.add(type);
    }
  }

  /**
   * The type of an optional property always holds `undefined`, so there the declaration decides.
   * @param {ts.Symbol} property
   */
  function mayBeUndefined(property) {
    if (!(property.flags & project.SymbolFlags.Optional)) return holds(typeOf(property), TypeFlags.Undefined);
    return membersOf(property).some(({ type }) => type && holds(checker.getTypeAtLocation(type), TypeFlags.Undefined));
  }

  /**
   * Gives what a function returns, or what a promise resolves to.
   * @param {ts.Type} type
   */
  const resultsOf = (type) =>
    objectsIn(project, type).flatMap((part) => {
      if (checker.getPropertyOfType(part, "then") && "target" in part) return checker.getTypeArguments(/** @type {ts.TypeReference} */ (part));
      return checker.getSignaturesOfType(part, CALL_SIGNATURES).map((signature) => checker.getReturnTypeOfSignature(signature));
    });

  /** @type {(given: ts.Type | undefined, wanted: ts.Type | undefined, depth: number) => void} */
  function compare(given, wanted, depth) {
    if (!given || !wanted || given === wanted || depth > MAX_DEPTH) return;
    // The error of a callback's result is reported at the callback, and that of a promise's value at the promise.
    for (const from of resultsOf(given)) for (const to of [wanted, ...resultsOf(wanted)]) compare(from, to, depth + 1);
    for (const from of objectsIn(project, given)) {
      for (const to of objectsIn(project, wanted)) {
        if (checker.isArrayType(from)) {
          compare(indexedTypes(project, from)[0], indexedTypes(project, to)[0], depth + 1);
          continue;
        }
        for (const property of checker.getPropertiesOfType(from)) {
          const counterpart = checker.getPropertyOfType(to, property.name);
          if (!counterpart || counterpart === property || property.flags & project.SymbolFlags.Method) continue;
          if (mayBeUndefined(property)) offer(counterpart);
          compare(typeOf(property), typeOf(counterpart), depth + 1);
        }
      }
    }
  }

  /** @param {ts.Node | undefined} value */
  function compareWithContext(value) {
    if (value) compare(checker.getTypeAtLocation(value), project.contextualTypesAt([value])[0], 0);
  }

  /**
   * After a failed call the compiler knows of no one signature, so each is compared.
   * @param {ts.CallExpression | ts.NewExpression} call
   * @param {ts.Node} holder
   */
  function compareWithParameters(call, holder) {
    const kind = call.kind === SyntaxKind.NewExpression ? CONSTRUCT_SIGNATURES : CALL_SIGNATURES;
    const signatures = checker.getSignaturesOfType(checker.getTypeAtLocation(call.expression), kind);
    [...(call.arguments ?? [])].forEach((argument, at) => {
      if (holder !== argument && holder !== call.expression) return;
      compareWithContext(argument);
      for (const written of call.typeArguments ?? []) compare(checker.getTypeAtLocation(argument), checker.getTypeAtLocation(written), 1);
      for (const parameter of signatures.flatMap((signature) => signature.getParameters()[at] ?? [])) {
        compare(checker.getTypeAtLocation(argument), typeOf(parameter), 0);
      }
    });
  }

  /**
   * Returns whether `parent` is where a value is handed over.
   * @param {ts.Node} child
   * @param {ts.Node} parent
   */
  function look(child, parent) {
    const node = byKind(parent);
    switch (node.kind) {
      case SyntaxKind.BinaryExpression:
        if (node.left !== child || !node.operatorToken.getText().endsWith("=")) return false;
        if (holds(checker.getTypeAtLocation(node.right), TypeFlags.Undefined)) offer(checker.getSymbolAtLocation(child));
        compareWithContext(node.right);
        return true;
      case SyntaxKind.VariableDeclaration:
      case SyntaxKind.PropertyDeclaration:
      case SyntaxKind.PropertyAssignment:
        compareWithContext(node.initializer);
        return node.kind !== SyntaxKind.PropertyAssignment;
      case SyntaxKind.ReturnStatement:
        compareWithContext(node.expression);
        return true;
      case SyntaxKind.ArrowFunction:
        compareWithContext(child === node.body ? child : node);
        return child === node.body;
      case SyntaxKind.AsExpression:
      case SyntaxKind.SatisfiesExpression:
      case SyntaxKind.TypeAssertionExpression:
        compare(checker.getTypeAtLocation(node.expression), checker.getTypeAtLocation(node.type), 0);
        return false;
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression:
        compareWithParameters(node, child);
        return child !== node.expression;
      case SyntaxKind.JsxOpeningElement:
      case SyntaxKind.JsxSelfClosingElement:
        for (const attribute of node.attributes.properties) {
          const props = project.contextualTypesAt([node.attributes])[0];
          if (attribute.kind === SyntaxKind.JsxSpreadAttribute) compare(checker.getTypeAtLocation(attribute.expression), props, 0);
          else if (props && holds(checker.getTypeAtLocation(attribute.name), TypeFlags.Undefined)) {
            for (const part of project.partsOf(props)) offer(checker.getPropertyOfType(part, attribute.name.getText()));
          }
        }
        return true;
      case SyntaxKind.ObjectLiteralExpression:
        compareWithContext(node);
        return false;
      default:
        return node.kind === SyntaxKind.Block || node.kind === SyntaxKind.SourceFile;
    }
  }

  // An error at `return` starts at a keyword, which is no node.
  let [child, parent] = [start, start];
  while (parent && !look(child, parent)) [child, parent] = [parent, parent.parent];

  const loose = [SyntaxKind.FunctionType, SyntaxKind.ConstructorType, SyntaxKind.ConditionalType];
  return [...found].map((type) => ({ ...addressedLocationOf(project, type), needsParentheses: loose.includes(type.kind) }));
}
