// The optional properties that the code at an error of exactOptionalPropertyTypes sets to `undefined`.
import { byKind, nodeAt } from "../../compiler/api/project.mjs";
import { CALL_SIGNATURES, CONSTRUCT_SIGNATURES, indexedTypes, objectsIn } from "../rewrite/type-parts.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { Place } from "./typed-repairs.mjs" */
/** @typedef {ts.Node & { type?: ts.TypeNode, questionToken?: ts.Node, postfixToken?: ts.Node }} Member */

const MAX_DEPTH = 3;

/**
 * Gives the range of each one's written type.
 * @param {Project} project
 * @param {Place} place
 */
export function propertiesGivenUndefined(project, { file, offset }) {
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

  /** @type {(given: ts.Type | undefined, wanted: ts.Type | undefined, depth: number) => void} */
  function compare(given, wanted, depth) {
    if (!given || !wanted || given === wanted || depth > MAX_DEPTH) return;
    for (const from of objectsIn(project, given)) {
      for (const to of objectsIn(project, wanted)) {
        if (checker.isArrayType(from)) {
          compare(indexedTypes(project, from)[0], indexedTypes(project, to)[0], depth + 1);
          continue;
        }
        for (const property of checker.getPropertiesOfType(from)) {
          const counterpart = checker.getPropertyOfType(to, property.name);
          if (!counterpart || counterpart === property) continue;
          if (mayBeUndefined(property)) offer(counterpart);
          compare(typeOf(property), typeOf(counterpart), depth + 1);
        }
      }
    }
  }

  /** @param {ts.Node | undefined} value */
  function compareWithPlace(value) {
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
      compareWithPlace(argument);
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
        compareWithPlace(node.right);
        return true;
      case SyntaxKind.VariableDeclaration:
      case SyntaxKind.PropertyDeclaration:
      case SyntaxKind.PropertyAssignment:
        compareWithPlace(node.initializer);
        return node.kind !== SyntaxKind.PropertyAssignment;
      case SyntaxKind.ReturnStatement:
        compareWithPlace(node.expression);
        return true;
      case SyntaxKind.ArrowFunction:
        compareWithPlace(child === node.body ? child : undefined);
        return true;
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
        compareWithPlace(node);
        return false;
      default:
        return node.kind === SyntaxKind.Block || node.kind === SyntaxKind.SourceFile;
    }
  }

  // An error at `return` starts at a keyword, which is no node.
  let [child, parent] = [start, start];
  while (parent && !look(child, parent)) [child, parent] = [parent, parent.parent];

  const loose = [SyntaxKind.FunctionType, SyntaxKind.ConstructorType, SyntaxKind.ConditionalType];
  return [...found].map((type) => ({
    file: type.getSourceFile().fileName,
    start: type.getStart(),
    end: type.end,
    needsParentheses: loose.includes(type.kind),
  }));
}
