// Finds the declarations, signatures and written types behind an expression.
import { byKind, functionAround, has } from "../../compiler/api/project.mjs";
import { CALL_SIGNATURES, CONSTRUCT_SIGNATURES } from "../../compiler/api/types.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { type?: ts.TypeNode, initializer?: ts.Expression, typeArguments?: readonly ts.TypeNode[] }} Loose */

/** A chain of aliases is followed this far. */
export const MAX_DEPTH = 6;
export const ASSIGNMENT = /^(?:&&|\|\||\?\?)?=$/;

/** @type {(outer: ts.Node, inner: ts.Node) => boolean} */
export const encloses = (outer, inner) =>
  outer.getSourceFile().fileName === inner.getSourceFile().fileName && outer.pos <= inner.pos && inner.end <= outer.end;

/**
 * Whether a node belongs to an installed package or to the compiler. The built declarations of another project do not.
 * @param {ts.Node} node
 */
export const isInLibrary = (node) => /\/node_modules\/|\/lib\.[^/]*\.d\.ts$/.test(node.getSourceFile().fileName);

/**
 * Gives the parameters that take arguments, which `this` does not.
 * @param {{ parameters?: readonly ts.ParameterDeclaration[] } | undefined} signature
 */
export const parametersOf = (signature) => signature?.parameters?.filter((it) => it.name.getText() !== "this") ?? [];

/** @param {Project} project */
export function declarationFinder(project) {
  const { checker, SyntaxKind, SymbolFlags } = project;

  /** @param {ts.Node} reference */
  function declarationsAt(reference) {
    const { parent } = reference;
    const isShorthand = parent.kind === SyntaxKind.ShorthandPropertyAssignment;
    const symbol = isShorthand ? checker.getShorthandAssignmentValueSymbol(parent) : project.symbolsAt([reference])[0];
    return project.declarationsOf(symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  }

  /** @type {(type: ts.Type | undefined, name: string) => ts.Node[]} */
  function membersNamed(type, name) {
    const parts = type ? project.partsOf(checker.getNonNullableType(type)) : [];
    return parts.flatMap((part) => project.declarationsOf(checker.getPropertyOfType(part, name)));
  }

  /** @type {(call: ts.Node) => ts.SignatureDeclaration | undefined} */
  const calleeOf = (call) => /** @type {ts.SignatureDeclaration[]} */ (project.declarationsOf(project.signaturesAt([call])[0]))[0];

  /**
   * Gives the overload that a call would match but for its nulls. After a failed call, the compiler names the first one.
   * @param {ts.CallExpression | ts.NewExpression} call
   */
  function overloadMeantBy(call) {
    const named = calleeOf(call);
    if (!named || has(named, "body") || isInLibrary(named)) return named;
    const [called, ...given] = project.typesAt([call.expression, ...(call.arguments ?? [])]).map((it) => it && checker.getNonNullableType(it));
    const signatures = called ? checker.getSignaturesOfType(called, call.kind === SyntaxKind.NewExpression ? CONSTRUCT_SIGNATURES : CALL_SIGNATURES) : [];
    if (signatures.length < 2) return named;
    /** @param {ts.SignatureDeclaration} overload */
    function fits(overload) {
      const parameters = parametersOf(overload);
      const hasRoom = given.length <= parameters.length || parameters.some((it) => it.dotDotDotToken);
      const takes = (/** @type {ts.ParameterDeclaration} */ parameter, /** @type {number} */ at) => {
        const type = given[at];
        if (!type) return parameter.questionToken ?? parameter.dotDotDotToken;
        return overload.typeParameters ?? parameter.dotDotDotToken ?? checker.isTypeAssignableTo(type, checker.getTypeAtLocation(parameter));
      };
      return hasRoom && parameters.every(takes);
    }
    return [named, .../** @type {ts.SignatureDeclaration[]} */ (signatures.flatMap(project.declarationsOf))].find(fits) ?? named;
  }

  /**
   * Gives the signature that a callback, or a method of an object literal, is expected to have.
   * @param {ts.SignatureDeclaration} callback
   * @returns {ts.SignatureDeclaration | undefined}
   */
  function expectedSignatureOf(callback) {
    if (callback.parent.kind === SyntaxKind.ObjectLiteralExpression && callback.name) {
      const [member] = /** @type {Loose[]} */ (membersNamed(project.contextualTypesAt([callback.parent])[0], callback.name.getText()));
      return /** @type {ts.SignatureDeclaration[]} */ ([member, member?.type]).find((it) => it?.parameters);
    }
    if (callback.kind !== SyntaxKind.ArrowFunction && callback.kind !== SyntaxKind.FunctionExpression) return undefined;
    const [type] = project.contextualTypesAt([callback]);
    const signatures = type ? project.partsOf(type).flatMap((part) => checker.getSignaturesOfType(part, CALL_SIGNATURES)) : [];
    const [expected] = /** @type {ts.SignatureDeclaration[]} */ (project.declarationsOf(signatures[0]));
    return expected && !encloses(callback, expected) ? expected : undefined;
  }

  /**
   * Gives the type arguments of a written type or a call. The elements of an array or a tuple count as such.
   * @param {Loose | undefined} written
   * @returns {readonly ts.TypeNode[]}
   */
  function argumentsOf(written, depth = 0) {
    const node = written && byKind(written);
    switch (node?.kind) {
      case SyntaxKind.ParenthesizedType:
      case SyntaxKind.TypeOperator:
        return argumentsOf(node.type, depth);
      case SyntaxKind.UnionType: {
        const members = node.types.filter((it) => it.kind !== SyntaxKind.UndefinedKeyword && it.kind !== SyntaxKind.LiteralType);
        return members.length === 1 ? argumentsOf(members[0], depth) : [];
      }
      case SyntaxKind.ArrayType: {
        const element = byKind(node.elementType);
        return [element.kind === SyntaxKind.ParenthesizedType ? element.type : node.elementType];
      }
      case SyntaxKind.TupleType:
        return node.elements.some((it) => it.getText().startsWith("...")) ? [] : node.elements.map((/** @type {Loose & ts.TypeNode} */ it) => (it.kind === SyntaxKind.NamedTupleMember && it.type) || it);
      case SyntaxKind.TypeReference: {
        const [alias] = node.typeArguments || depth >= MAX_DEPTH ? [] : declarationsAt(node.typeName).map(byKind);
        const isOwnAlias = alias?.kind === SyntaxKind.TypeAliasDeclaration && !alias.typeParameters && !isInLibrary(alias);
        return isOwnAlias ? argumentsOf(alias.type, depth + 1) : (node.typeArguments ?? []);
      }
      case SyntaxKind.TypeLiteral:
        return node.members.flatMap((/** @type {Loose} */ it) => (it.kind === SyntaxKind.IndexSignature && it.type) || []);
      default:
        return written?.typeArguments ?? [];
    }
  }

  /**
   * Gives the type of a container's values. Only in a tuple does that depend on the index.
   * @type {(written: Loose | undefined, index?: number) => ts.TypeNode | undefined}
   */
  function elementOf(written, index = Number.NaN) {
    const all = argumentsOf(written);
    const owner = all[0]?.parent.kind;
    return owner === SyntaxKind.TupleType || owner === SyntaxKind.NamedTupleMember ? all[index] : all.at(-1);
  }

  /**
   * Gives the written type, or the call with type arguments, that an expression has its type from.
   * @param {ts.Node | undefined} expression
   * @returns {Loose | undefined}
   */
  function writtenTypeOf(expression, depth = 0) {
    const node = expression && depth < MAX_DEPTH ? byKind(expression) : undefined;
    switch (node?.kind) {
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.NonNullExpression:
        return writtenTypeOf(node.expression, depth);
      case SyntaxKind.AsExpression:
        return node.type;
      case SyntaxKind.AwaitExpression:
        return elementOf(writtenTypeOf(node.expression, depth + 1));
      case SyntaxKind.ElementAccessExpression:
        return elementOf(writtenTypeOf(node.expression, depth + 1), Number(node.argumentExpression.getText()));
      case SyntaxKind.NewExpression:
      case SyntaxKind.CallExpression:
        return node.typeArguments ? node : calleeOf(node)?.type;
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression: {
        /** @type {Loose | undefined} */
        const declaration = declarationsAt(node)[0];
        if (!declaration || declaration.type) return declaration?.type;
        // These are `set` in `const [value, set] = useState<T>()`, and `resolve` in `new Promise<T>((resolve) => …)`.
        /** @type {Loose} */
        const holder = declaration.parent?.parent;
        if (declaration.parent?.kind === SyntaxKind.ArrayBindingPattern) return writtenTypeOf(holder.initializer, depth + 1);
        if (declaration.kind === SyntaxKind.Parameter) return holder.kind === SyntaxKind.NewExpression || holder.typeArguments ? typedBy(holder) : undefined;
        return writtenTypeOf(declaration.initializer, depth + 1);
      }
      default:
        return undefined;
    }
  }

  /**
   * Gives a call if it has type arguments. Otherwise gives the written type from which they are inferred.
   * @param {Loose} call
   * @returns {Loose | undefined}
   */
  function typedBy(call) {
    const parent = byKind(call.parent);
    if (call.typeArguments) return call;
    if (parent.kind === SyntaxKind.ReturnStatement || parent.kind === SyntaxKind.ArrowFunction) return functionAround(call)?.type;
    if (parent.kind === SyntaxKind.BinaryExpression) return writtenTypeOf(parent.left, MAX_DEPTH - 1);
    return has(parent, "initializer") ? /** @type {Loose} */ (parent).type : undefined;
  }

  /** @param {ts.Node} written */
  function isTypeParameter(written) {
    const node = byKind(written);
    return node.kind === SyntaxKind.TypeReference && declarationsAt(node.typeName).some((it) => it.kind === SyntaxKind.TypeParameter);
  }

  return { declarationsAt, membersNamed, calleeOf, overloadMeantBy, expectedSignatureOf, argumentsOf, elementOf, writtenTypeOf, isTypeParameter };
}
