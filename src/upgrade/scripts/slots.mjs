// Finds the slots behind an expression. A slot is a written type that could take `| null`, such as the `T` of `x: T` or
// of `Promise<T>`. A declaration whose type is inferred is a slot too: null passes through it without an edit.
import { byKind, functionAround, has } from "../../compiler/api/project.mjs";
import { CALL_SIGNATURES, CONSTRUCT_SIGNATURES } from "../../compiler/api/types.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { type?: ts.TypeNode, initializer?: ts.Expression, typeArguments?: readonly ts.TypeNode[] }} Loose */

export const NULL = 1;
export const UNDEFINED = 2;
/** A chain of aliases is followed this far. */
const MAX_DEPTH = 6;
const LOOKUP = /^(?:get|has|delete|includes|indexOf|lastIndexOf)$/;

/** @type {(outer: ts.Node, inner: ts.Node) => boolean} */
const encloses = (outer, inner) =>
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
export function slotFinder(project) {
  const { checker, SyntaxKind, SymbolFlags, TypeFlags } = project;

  /**
   * Gives `NULL`, `UNDEFINED`, both or 0.
   * @param {ts.Type | undefined} type
   */
  function nullsIn(type) {
    const flags = type ? project.partsOf(type).reduce((all, part) => all | part.flags, 0) : 0;
    return (flags & TypeFlags.Null ? NULL : 0) | (flags & TypeFlags.Undefined ? UNDEFINED : 0);
  }
  /** @param {ts.Node} node */
  const nullsAt = (node) => nullsIn(project.typesAt([node])[0]);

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
   * Gives the type arguments of a written type or a call. An array's element counts as one.
   * @param {Loose | undefined} written
   * @returns {readonly ts.TypeNode[]}
   */
  function argumentsOf(written) {
    const node = written && byKind(written);
    switch (node?.kind) {
      case SyntaxKind.ParenthesizedType:
      case SyntaxKind.TypeOperator:
        return argumentsOf(node.type);
      case SyntaxKind.UnionType: {
        const members = node.types.filter((it) => it.kind !== SyntaxKind.UndefinedKeyword && it.kind !== SyntaxKind.LiteralType);
        return members.length === 1 ? argumentsOf(members[0]) : [];
      }
      case SyntaxKind.ArrayType: {
        const element = byKind(node.elementType);
        return [element.kind === SyntaxKind.ParenthesizedType ? element.type : node.elementType];
      }
      case SyntaxKind.TypeLiteral:
        return node.members.flatMap((/** @type {Loose} */ it) => (it.kind === SyntaxKind.IndexSignature && it.type) || []);
      default:
        return written?.typeArguments ?? [];
    }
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
      case SyntaxKind.AwaitExpression:
      case SyntaxKind.ElementAccessExpression:
        return argumentsOf(writtenTypeOf(node.expression, depth + 1)).at(-1);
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
        if (declaration.kind === SyntaxKind.Parameter) return holder.typeArguments && holder;
        return writtenTypeOf(declaration.initializer, depth + 1);
      }
      default:
        return undefined;
    }
  }

  /** @param {ts.Node} written */
  function isTypeParameter(written) {
    const node = byKind(written);
    return node.kind === SyntaxKind.TypeReference && declarationsAt(node.typeName).some((it) => it.kind === SyntaxKind.TypeParameter);
  }

  /**
   * Gives the slot for a written type as it is seen from a use. Outside its owner, a type parameter stands for the
   * type argument that was written for it.
   * @param {ts.TypeNode} written
   * @param {ts.Node} use
   * @returns {ts.Node[]}
   */
  function slotsOfType(written, use, depth = 0) {
    const node = byKind(written);
    const names = (node.kind === SyntaxKind.UnionType ? node.types : [written]).map(byKind).flatMap((it) =>
      it.kind === SyntaxKind.TypeReference && !it.typeArguments ? it.typeName : [],
    );
    const parameter = names.flatMap(declarationsAt).find((it) => it.kind === SyntaxKind.TypeParameter);
    // The declarations of a merged interface share their type parameters.
    const owners = parameter ? names.flatMap(declarationsAt).map((it) => it.parent) : [];
    // `T | null` takes null whatever `T` is.
    if (!parameter || owners.some((owner) => encloses(owner, use)) || /\|\s*(?:null|undefined)\b/.test(written.getText())) return [written];
    const owner = /** @type {ts.SignatureDeclaration} */ (parameter.parent);
    const index = owner.typeParameters?.findIndex((it) => it.pos === parameter.pos) ?? 0;
    const call = byKind(use);
    const isCall = call.kind === SyntaxKind.CallExpression || call.kind === SyntaxKind.NewExpression;
    const callee = byKind(isCall ? call.expression : use);
    const receiver = callee.kind === SyntaxKind.PropertyAccessExpression && !owner.parameters ? callee.expression : callee;
    const isOwn = isCall && (call.kind === SyntaxKind.NewExpression || calleeOf(call)?.pos === owner.pos);
    const argument = argumentsOf(isOwn ? call : writtenTypeOf(receiver))[index];
    // A property of the project's own generic type takes the null itself, unless the use names a particular type.
    const isProperty = written.parent.kind === SyntaxKind.PropertySignature || written.parent.kind === SyntaxKind.PropertyDeclaration;
    if (isProperty && !isInLibrary(written) && (!argument || isTypeParameter(argument))) return [written];
    return argument && depth < MAX_DEPTH ? slotsOfType(argument, use, depth + 1).filter((it) => it !== written) : [];
  }

  /** @type {(container: ts.Node, use: ts.Node) => ts.Node[]} */
  function slotsInside(container, use) {
    const element = argumentsOf(writtenTypeOf(container)).at(-1);
    return element ? slotsOfType(element, use) : [];
  }

  /** @type {(parameter: ts.ParameterDeclaration | undefined, use: ts.Node) => ts.Node[]} */
  function slotsOfParameter(parameter, use) {
    // The argument of another generic type, such as `Parameters<F>`, is not the type of an element.
    const isArray = /^(?:Readonly)?Array<|\[\]$/.test(parameter?.type?.getText() ?? "");
    const written = parameter?.dotDotDotToken ? isArray && argumentsOf(parameter.type)[0] : parameter?.type;
    return written ? slotsOfType(written, use) : [];
  }

  /** @type {(declaration: Loose, use: ts.Node) => ts.Node[]} */
  function slotsOfDeclaration(declaration, use) {
    const node = byKind(declaration);
    switch (node.kind) {
      case SyntaxKind.SetAccessor:
        return slotsOfParameter(node.parameters[0], use);
      case SyntaxKind.Parameter: {
        if (node.type) return slotsOfType(node.type, use);
        const index = parametersOf(node.parent).findIndex((it) => it.pos === node.pos);
        return slotsOfParameter(parametersOf(expectedSignatureOf(node.parent))[index], node.parent.parent);
      }
      case SyntaxKind.BindingElement: {
        /** @type {Loose} */
        const holder = node.parent.parent;
        if (node.parent.kind === SyntaxKind.ArrayBindingPattern) return holder.initializer ? slotsInside(holder.initializer, use) : [];
        const members = membersNamed(project.typesAt([node.parent])[0], (node.propertyName ?? node.name).getText());
        return members.filter((it) => it.kind !== SyntaxKind.BindingElement).flatMap((it) => slotsOfDeclaration(it, holder.initializer ?? use));
      }
      case SyntaxKind.VariableDeclaration: {
        const loop = byKind(node.parent.parent);
        if (loop.kind === SyntaxKind.ForOfStatement) return slotsInside(loop.expression, use);
        return node.type ? slotsOfType(node.type, use) : [node];
      }
      case SyntaxKind.PropertyDeclaration:
      case SyntaxKind.PropertySignature:
      case SyntaxKind.GetAccessor:
      case SyntaxKind.PropertyAssignment:
      case SyntaxKind.ShorthandPropertyAssignment:
        return declaration.type ? slotsOfType(declaration.type, use) : [node];
      default:
        return [];
    }
  }

  /** @param {ts.Node & { modifiers?: readonly ts.Node[] | undefined }} node */
  const isAsync = (node) => node.modifiers?.some((it) => it.kind === SyntaxKind.AsyncKeyword) ?? false;

  /** @type {(callee: ts.SignatureDeclaration | undefined, use: ts.Node, isAwaited: boolean) => ts.Node[]} */
  function slotsOfResult(callee, use, isAwaited) {
    if (!callee?.type) return callee && isAwaited === isAsync(callee) ? [callee] : [];
    const written = (isAwaited && callee.type.getText().startsWith("Promise") && argumentsOf(callee.type)[0]) || callee.type;
    return slotsOfType(written, use);
  }

  /**
   * Gives the slots from which an expression can have `null` or `undefined`. Of its parts, only those count that pass a test.
   * @param {ts.Node} expression
   * @param {(part: ts.Node) => unknown} [test]
   * @returns {ts.Node[]}
   */
  function originsOf(expression, test = nullsAt) {
    const node = byKind(expression);
    /** @param {ts.Node[]} parts */
    const ofParts = (...parts) => parts.filter(test).flatMap((part) => originsOf(part, test));
    switch (node.kind) {
      case SyntaxKind.ParenthesizedExpression:
        return originsOf(node.expression, test);
      case SyntaxKind.ConditionalExpression:
        return ofParts(node.whenTrue, node.whenFalse);
      case SyntaxKind.BinaryExpression:
        return node.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken ? ofParts(node.left, node.right) : ofParts(node.right);
      case SyntaxKind.AwaitExpression:
        if (node.expression.kind !== SyntaxKind.CallExpression) return slotsInside(node.expression, node);
        return slotsOfResult(calleeOf(node.expression), node.expression, true);
      case SyntaxKind.CallExpression:
        return [...slotsOfResult(calleeOf(node), node, false), ...ofParts(node.expression)];
      case SyntaxKind.ElementAccessExpression:
        return [...slotsInside(node.expression, node), ...(node.questionDotToken ? ofParts(node.expression) : [])];
      case SyntaxKind.PropertyAccessExpression: {
        const ofObject = node.flags & project.NodeFlags.OptionalChain ? ofParts(node.expression) : [];
        return [...declarationsAt(node).flatMap((it) => slotsOfDeclaration(it, node)), ...ofObject];
      }
      case SyntaxKind.Identifier:
        return declarationsAt(node).flatMap((it) => slotsOfDeclaration(it, node));
      default:
        return [];
    }
  }

  /** @type {(owner: ts.SignatureDeclaration | undefined, use: ts.Node) => ts.Node[]} */
  function slotsOfReturn(owner, use) {
    if (!owner || ("asteriskToken" in owner && owner.asteriskToken)) return [];
    const expected = owner.type ? undefined : expectedSignatureOf(owner);
    return expected?.type ? slotsOfResult(expected, owner.parent, isAsync(owner)) : slotsOfResult(owner, use, isAsync(owner));
  }

  /**
   * Gives the slots that a value is handed to.
   * @param {ts.Node} value
   * @returns {ts.Node[]}
   */
  function targetsOf(value) {
    const parent = byKind(value.parent);
    switch (parent.kind) {
      case SyntaxKind.VariableDeclaration:
      case SyntaxKind.PropertyDeclaration:
      case SyntaxKind.Parameter:
        return parent.type ? [parent.type] : [parent];
      case SyntaxKind.BinaryExpression:
        return originsOf(parent.left, () => false);
      case SyntaxKind.ReturnStatement:
      case SyntaxKind.ArrowFunction:
        return slotsOfReturn(functionAround(value), value);
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression: {
        const callee = overloadMeantBy(parent);
        // A collection does not come to hold a value that is only looked up in it.
        if (callee && isInLibrary(callee) && LOOKUP.test(callee.name?.getText() ?? "")) return [];
        const parameters = parametersOf(callee);
        const index = parent.arguments?.findIndex((it) => it.pos === value.pos) ?? 0;
        const parameter = parameters[index] ?? parameters.find((it) => it.dotDotDotToken);
        const takesIt = parameter?.questionToken ?? parameter?.initializer;
        return takesIt && nullsAt(value) === UNDEFINED ? [] : slotsOfParameter(parameter, parent);
      }
      case SyntaxKind.PropertyAssignment:
      case SyntaxKind.ShorthandPropertyAssignment:
        return slotsOfMember(parent.parent, parent.name, parent);
      case SyntaxKind.JsxExpression: {
        const attribute = byKind(parent.parent);
        return attribute.kind === SyntaxKind.JsxAttribute ? slotsOfMember(attribute.parent, attribute.name, value) : [];
      }
      case SyntaxKind.ArrayLiteralExpression:
        return targetsOf(parent).flatMap((slot) => argumentsOf(slot).slice(0, 1));
      default:
        return [];
    }
  }

  /** @type {(object: ts.Node, name: ts.Node, member: ts.Node) => ts.Node[]} */
  function slotsOfMember(object, name, member) {
    const declared = membersNamed(project.contextualTypesAt([object])[0], name.getText().replaceAll(/["']/g, ""));
    const others = declared.filter((it) => !encloses(object, it));
    return others.length > 0 ? others.flatMap((it) => slotsOfDeclaration(it, object)) : slotsOfDeclaration(member, object);
  }

  return {
    nullsIn,
    nullsAt,
    declarationsAt,
    membersNamed,
    calleeOf,
    expectedSignatureOf,
    argumentsOf,
    writtenTypeOf,
    isTypeParameter,
    slotsOfType,
    slotsOfParameter,
    slotsOfResult,
    slotsOfReturn,
    originsOf,
    targetsOf,
  };
}

/** @typedef {ReturnType<typeof slotFinder>} Slots */
