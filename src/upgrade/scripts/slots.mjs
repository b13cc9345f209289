// Finds the slots behind an expression. A slot is a written type that could take `| null`, such as the `T` of `x: T` or
// of `Promise<T>`. A declaration whose type is inferred is a slot too: null passes through it without an edit.
import { byKind, functionAround, indexIn } from "../../compiler/api/project.mjs";
import { ASSIGNMENT, MAX_DEPTH, declarationFinder, encloses, isInLibrary, parametersOf } from "./declarations.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { Loose } from "./declarations.mjs" */

export const NULL = 1;
export const UNDEFINED = 2;
const LOOKUP = /^(?:get|has|delete|includes|indexOf|lastIndexOf)$/;

/** @param {Project} project */
export function slotFinder(project) {
  const { SyntaxKind, TypeFlags } = project;
  const declarations = declarationFinder(project);
  const { declarationsAt, membersNamed, calleeOf, overloadMeantBy, expectedSignatureOf } = declarations;
  const { argumentsOf, elementOf, writtenTypeOf, isTypeParameter } = declarations;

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

  /** @type {(container: ts.Node, use: ts.Node, index?: number) => ts.Node[]} */
  function slotsInside(container, use, index) {
    const element = elementOf(writtenTypeOf(container), index);
    return element ? slotsOfType(element, use) : [];
  }

  /** @type {(parameter: ts.ParameterDeclaration | undefined, use: ts.Node) => ts.Node[]} */
  function slotsOfParameter(parameter, use) {
    // The argument of another generic type, such as `Parameters<F>`, is not the type of an element.
    const isArray = /^(?:Readonly)?Array<|\[\]$/.test(parameter?.type?.getText() ?? "");
    const written = parameter?.dotDotDotToken ? isArray && argumentsOf(parameter.type)[0] : parameter?.type;
    if (written) return slotsOfType(written, use);
    return parameter?.initializer && !parameter.type ? [parameter.name] : [];
  }

  /**
   * The type of a variable with an initializer is inferred from that alone. Any later null takes an annotation, for
   * which the variable's name stands.
   * @param {Loose & { name: ts.Node }} variable
   */
  const slotsOfUntyped = (variable) => (variable.initializer && !(variable.parent.flags & project.NodeFlags.Const) ? [variable, variable.name] : [variable]);

  /** @type {(declaration: Loose, use: ts.Node) => ts.Node[]} */
  function slotsOfDeclaration(declaration, use) {
    const node = byKind(declaration);
    switch (node.kind) {
      case SyntaxKind.SetAccessor:
        return slotsOfParameter(node.parameters[0], use);
      case SyntaxKind.Parameter: {
        if (node.type) return slotsOfType(node.type, use);
        if (node.initializer) return slotsOfUntyped(node);
        const index = indexIn(parametersOf(node.parent), node);
        return slotsOfParameter(parametersOf(expectedSignatureOf(node.parent))[index], node.parent.parent);
      }
      case SyntaxKind.BindingElement: {
        /** @type {Loose} */
        const holder = node.parent.parent;
        if (node.parent.kind === SyntaxKind.ArrayBindingPattern) {
          return holder.initializer ? slotsInside(holder.initializer, use, indexIn(node.parent.elements, node)) : [];
        }
        const members = membersNamed(project.typesAt([node.parent])[0], (node.propertyName ?? node.name).getText());
        return members.filter((it) => it.kind !== SyntaxKind.BindingElement).flatMap((it) => slotsOfDeclaration(it, holder.initializer ?? use));
      }
      case SyntaxKind.VariableDeclaration: {
        const loop = byKind(node.parent.parent);
        if (loop.kind === SyntaxKind.ForOfStatement) return slotsInside(loop.expression, use);
        return node.type ? slotsOfType(node.type, use) : slotsOfUntyped(node);
      }
      case SyntaxKind.PropertyDeclaration:
        return node.type ? slotsOfType(node.type, use) : slotsOfUntyped(node);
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
        return [...slotsInside(node.expression, node, Number(node.argumentExpression.getText())), ...(node.questionDotToken ? ofParts(node.expression) : [])];
      case SyntaxKind.AsExpression:
        return slotsOfType(node.type, node);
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
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.ConditionalExpression:
        return targetsOf(parent);
      case SyntaxKind.AsExpression:
        return slotsOfType(parent.type, parent);
      case SyntaxKind.BinaryExpression: {
        if (!ASSIGNMENT.test(parent.operatorToken.getText())) return targetsOf(parent);
        const all = originsOf(parent.left, () => false);
        return all.filter((slot) => !all.some((other) => other.kind === SyntaxKind.Identifier && other.parent === slot));
      }
      case SyntaxKind.YieldExpression:
        return argumentsOf(functionAround(value)?.type).slice(0, 1);
      case SyntaxKind.ReturnStatement:
      case SyntaxKind.ArrowFunction:
        return slotsOfReturn(functionAround(value), value);
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression: {
        const callee = overloadMeantBy(parent);
        // A collection does not come to hold a value that is only looked up in it.
        if (callee && isInLibrary(callee) && LOOKUP.test(callee.name?.getText() ?? "")) return [];
        const parameters = parametersOf(callee);
        const index = indexIn(parent.arguments, value);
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
        return targetsOf(parent).flatMap((slot) => elementOf(slot, indexIn(parent.elements, value)) ?? []);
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

  /**
   * Whether a slot is a written type, and not a declaration or its name.
   * @param {ts.Node} slot
   */
  function isWritten(slot) {
    /** @type {Loose & { elementType?: ts.Node }} */
    const owner = slot.parent;
    return owner.type === slot || owner.elementType === slot || owner.kind === SyntaxKind.TupleType || indexIn(owner.typeArguments, slot) >= 0;
  }

  return { ...declarations, isWritten, nullsIn, nullsAt, slotsOfType, slotsOfParameter, slotsOfDeclaration, slotsOfResult, slotsOfReturn, originsOf, targetsOf };
}

/** @typedef {ReturnType<typeof slotFinder>} Slots */
