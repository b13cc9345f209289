// Follows a written type to the `any` in it. Type parameters are left to whoever knows their arguments.
import { byKind } from "../../compiler/api/project.mjs";
import { written } from "./causes.mjs";
import { ofDeclaration, ofExpression, ofMembers } from "./dispatch.mjs";
import { K, declarationsAt, isAny, isOwn, membersOf, targetsAt } from "./facts.mjs";
import { ofModule } from "./imports.mjs";
import { childrenOf, defaultOf, isBareModule, parts, typeParameterNamed, typeParametersIn } from "./syntax.mjs";
import { first, follow } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */

/**
 * @param {ts.Node | undefined} type
 * @returns {Found}
 */
export function ofType(type) {
  return type && follow(type, () => search(type));
}

/**
 * Within a generic function, `T extends any[]` is all that is known of `T`.
 * @param {ts.Node} type
 * @returns {Found}
 */
export function ofConstraints(type) {
  return isOwn(type) ? first(typeParametersIn(type), (parameter) => ofType(parameter.constraint)) : undefined;
}

/**
 * A bare `any` is likelier to be the one than one that lies deeper.
 * @param {Iterable<ts.Node>} types
 * @returns {Found}
 */
function ofSome(types) {
  const all = Array.from(types);
  return ofType(all.find((type) => type.kind === K.AnyKeyword)) ?? first(all, ofType);
}

/**
 * @param {ts.Node} type
 * @returns {Found}
 */
function search(type) {
  if (type.kind === K.AnyKeyword || type.kind === K.JSDocAllType) return written(type);
  const node = byKind(type);
  switch (node.kind) {
    case K.TypeReference:
      if (typeParameterNamed(node)) return undefined;
      return ofReference(node, node.typeName.kind === K.QualifiedName ? node.typeName.right : node.typeName);
    case K.ExpressionWithTypeArguments: {
      const base = node.expression;
      const isNamed = base.kind === K.Identifier || base.kind === K.PropertyAccessExpression;
      return (isNamed ? ofReference(node, parts(base).name ?? base) : undefined) ?? ofExpression(base);
    }
    case K.ImportType: {
      const [specifier] = childrenOf(node.argument);
      const name = node.qualifier?.kind === K.QualifiedName ? node.qualifier.right : node.qualifier;
      return (specifier && ofModule(specifier)) ?? (name && ofReference(node, name));
    }
    case K.TypeQuery:
      return ofExpression(node.exprName);
    case K.IndexedAccessType: {
      const [key] = node.indexType.kind === K.LiteralType ? childrenOf(node.indexType) : [];
      const members = key && !isAny(node.objectType) ? membersOf(node.objectType, parts(key).text) : undefined;
      return ofMembers(members ?? [], () => ofType(node.objectType));
    }
    case K.ConditionalType:
      // What `infer` takes comes from the type that is tested. A bare `any` is only what remains if the test fails.
      return ofType(node.checkType) ?? ofSome([node.trueType, node.falseType]);
    case K.TypeOperator:
      return node.operator === K.KeyOfKeyword ? undefined : ofType(node.type);
    case K.FunctionType:
    case K.ConstructorType:
    case K.MappedType:
    case K.TypePredicate:
      return ofType(node.type);
    case K.TypeLiteral:
      return first(node.members, ofDeclaration);
    case K.InferType:
    case K.LiteralType:
    case K.TemplateLiteralType:
    case K.Identifier:
      return undefined;
    default:
      return ofSome(childrenOf(node));
  }
}

/**
 * Its type arguments, the defaults of those that it leaves out, and what it names.
 * @param {ts.Node} reference
 * @param {ts.Node} name
 * @returns {Found}
 */
function ofReference(reference, name) {
  const given = parts(reference).typeArguments ?? [];
  const targets = targetsAt(name);
  if (targets.length === 0 || targets.some(isBareModule)) {
    const qualifier = byKind(name.parent);
    if (qualifier.kind === K.QualifiedName) return first(declarationsAt(qualifier.left), ofDeclaration);
    return first(declarationsAt(name), ofDeclaration);
  }
  const ofDefaults = (/** @type {ts.Node} */ target) =>
    ofSome(Array.from(parts(target).typeParameters ?? []).slice(given.length).flatMap((one) => defaultOf(one) ?? []));
  const types = targets.filter(({ kind }) =>
    [K.TypeAliasDeclaration, K.InterfaceDeclaration, K.ClassDeclaration].includes(kind),
  );
  return ofSome(given) ?? first(targets, ofDefaults) ?? first(types, ofDeclaration);
}
