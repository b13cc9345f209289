// Describes the type of a node, so that `probes.rs` can tell whether an edit made it weaker.
import { anyKind, byKind, functionAround, nodeAt } from "../../compiler/api/project.mjs";
import { CALL_SIGNATURES, indexedTypes, objectsIn } from "../../compiler/api/types.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../compiler/api/project.mjs" */
/** @typedef {Location & { ofResult: boolean, isCast: boolean }} Question */

/** This is far enough for the `data` in a `Promise<Response<any>[]>`. */
const MAX_DEPTH = 3;
const TYPE_REFERENCE = 4;
/** These are `NoTruncation` and `UseFullyQualifiedType`. */
const FORMAT_FLAGS = 1 | 64;

export default (/** @type {Project} */ project, /** @type {Question[]} */ questions) => {
  const { checker } = project;
  const pathsOf = pathFinder(project);
  return questions.map(({ file, start, end, ofResult, isCast }) => {
    const source = project.sourceFile(file);
    if (!source) return null;
    const node = nodeAt(source, start, end);
    const [type] = project.typesAt([node]);
    if (!type) return null;
    const results = ofResult ? checker.getSignaturesOfType(type, CALL_SIGNATURES) : [];
    const types = results.length > 0 ? results.map((it) => checker.getReturnTypeOfSignature(it)) : [type];
    return { anyPaths: types.flatMap((it) => pathsOf(it, node, MAX_DEPTH)), effects: isCast ? effectsOf(project, node, type) : [] };
  });
};

/**
 * Gives a value's own type, the type of the member that is read from it, and the declared type that it is given to.
 * @param {Project} project
 * @param {ts.Node} value
 * @param {ts.Type} type
 */
function effectsOf(project, value, type) {
  const { checker, SyntaxKind } = project;
  /** @param {ts.Type | undefined} whole */
  function print(whole) {
    // The order of a union's members means nothing.
    return whole ? project.partsOf(whole).map((part) => checker.typeToString(part, undefined, FORMAT_FLAGS)).sort().join(" | ") : null;
  }
  // A variable or a property widens a literal to `string`, unless a written type says that it is meant.
  const literals = project.partsOf(type).filter((part) => part.flags & (project.TypeFlags.Literal | project.TypeFlags.EnumLiteral));
  const source = () => (value.kind === SyntaxKind.CallExpression ? project.signaturesAt([value])[0] : project.symbolsAt([value])[0]);
  const isCast = value.kind === SyntaxKind.AsExpression || value.kind === SyntaxKind.TypeAssertionExpression;
  const mayWiden = !isCast && literals.length > 0 && !(type.flags & project.TypeFlags.Boolean) && !project.declarationsOf(source()).some(project.annotationOf);
  let outer = value;
  while (outer.parent.kind === SyntaxKind.ParenthesizedExpression) outer = outer.parent;
  const parent = byKind(outer.parent);
  const isRead = (parent.kind === SyntaxKind.PropertyAccessExpression || parent.kind === SyntaxKind.ElementAccessExpression) && parent.expression === outer;
  const member = isRead ? project.typesAt([parent])[0] : undefined;
  return [mayWiden ? null : print(type), print(member), print(isGivenAway(project, outer) ? project.contextualTypesAt([value])[0] : undefined)];
}

/**
 * Whether a value goes where a declaration says which type is wanted, so that nothing is inferred from its own.
 * @param {Project} project
 * @param {ts.Node} value
 * @returns {boolean}
 */
function isGivenAway(project, value) {
  const { SyntaxKind } = project;
  const parent = byKind(value.parent);
  switch (parent.kind) {
    case SyntaxKind.CallExpression:
    case SyntaxKind.NewExpression:
      return parent.expression !== value;
    case SyntaxKind.BinaryExpression: {
      // A variable without a type takes that of the value.
      const isAssigned = parent.operatorToken.kind === SyntaxKind.EqualsToken && parent.right === value;
      return isAssigned && !anyKind(project, project.contextualTypesAt([value])[0]);
    }
    case SyntaxKind.VariableDeclaration:
    case SyntaxKind.PropertyDeclaration:
    case SyntaxKind.Parameter:
    case SyntaxKind.ArrowFunction:
      return parent.type !== undefined;
    case SyntaxKind.ReturnStatement:
      return functionAround(parent)?.type !== undefined;
    case SyntaxKind.JsxExpression:
      return true;
    case SyntaxKind.ParenthesizedExpression:
    case SyntaxKind.ConditionalExpression:
    case SyntaxKind.PropertyAssignment:
    case SyntaxKind.ObjectLiteralExpression:
    case SyntaxKind.ArrayLiteralExpression:
      return isGivenAway(project, parent);
    default:
      return false;
  }
}

/** @param {Project} project */
function pathFinder(project) {
  const { checker } = project;
  /** @type {Map<ts.Type, string[][]>} */
  const known = new Map();

  /**
   * @param {ts.Type} type
   * @param {ts.Node} node
   * @param {number} depth
   * @returns {string[]}
   */
  function pathsOf(type, node, depth) {
    if (anyKind(project, type)) return [""];
    if (depth === 0) return [];
    const byDepth = known.get(type) ?? [];
    known.set(type, byDepth);
    return (byDepth[depth] ??= objectsIn(project, type).flatMap((part) => inside(part, node, depth)));
  }

  /**
   * @param {ts.Type} type
   * @param {ts.Node} node
   * @param {number} depth
   */
  function inside(type, node, depth) {
    /** @type {(step: string, part: ts.Type | undefined, left?: number) => string[]} */
    const below = (step, part, left = depth - 1) => (part ? pathsOf(part, node, left).map((path) => step + path) : []);
    /** @type {(symbol: ts.Symbol) => ts.Type} */
    const typeOf = (symbol) => checker.getTypeOfSymbolAtLocation(symbol, node);
    const isReference = "objectFlags" in type && Number(type.objectFlags) & TYPE_REFERENCE;
    const typeArguments = isReference ? checker.getTypeArguments(/** @type {ts.TypeReference} */ (type)) : [];
    const signatures = checker.getSignaturesOfType(type, CALL_SIGNATURES);
    // Members count only at the top: below it, every type of the DOM would lead to some `any`.
    const members = depth === MAX_DEPTH && !checker.isArrayType(type) ? checker.getPropertiesOfType(type) : [];
    return [
      ...typeArguments.flatMap((argument, at) => below(`<${at}>`, argument)),
      ...indexedTypes(project, type).flatMap((indexed) => below("[]", indexed)),
      ...signatures.flatMap((signature) => below("()", checker.getReturnTypeOfSignature(signature))),
      ...signatures.flatMap((signature) => signature.getParameters().flatMap((it) => below("(_)", typeOf(it), 1))),
      ...members.flatMap((member) => {
        const own = typeOf(member);
        return below(`.${member.name}`, own, member.flags & project.SymbolFlags.Method ? 0 : 1);
      }),
    ];
  }

  return pathsOf;
}
