// Gives a parameter the type that it has in a base class, the types that its callers pass, or those that are expected
// where its function is handed over.
import { byKind, has, nodeAt } from "../../../compiler/api/project.mjs";
import { CALL_SIGNATURES } from "../../../compiler/api/types.mjs";
import { parametersOf } from "../../scripts/slots.mjs";
import { propsTypeOf } from "./component-props.mjs";
import { annotationOf, arrayOf, joined, unionOf } from "./type-text.mjs";
import { keyOf } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { modifiers?: readonly ts.Node[] | undefined }} Modified */

/** @type {(node: Modified, kind: ts.SyntaxKind) => boolean} */
const says = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind) ?? false;

/** @param {ts.ParameterDeclaration} parameter */
const indexOf = ({ parent, pos }) => parametersOf(parent).findIndex((it) => it.pos === pos);

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 * @param {Set<string>} published The exports of these files have callers that are not seen.
 */
export function parameterAnnotator(project, usesOf, published) {
  const { checker, SyntaxKind } = project;

  /**
   * Gives the name by which a function is called, unless it may have callers that are not seen.
   * @param {ts.Node} owner
   */
  function nameOf(owner) {
    const [node, parent] = [byKind(owner), byKind(owner.parent)];
    /** @param {ts.Node} statement */
    const isClosed = (statement) =>
      !says(statement, SyntaxKind.DefaultKeyword) && !(published.has(owner.getSourceFile().fileName) && says(statement, SyntaxKind.ExportKeyword));
    if (node.kind === SyntaxKind.FunctionDeclaration) return isClosed(node) ? node.name : undefined;
    if (parent.kind === SyntaxKind.VariableDeclaration) return isClosed(parent.parent.parent) ? parent.name : undefined;
    const member = parent.kind === SyntaxKind.PropertyDeclaration ? parent : node;
    const holder = byKind(member.parent);
    if (holder.kind !== SyntaxKind.ClassDeclaration || says(member, SyntaxKind.Decorator)) return undefined;
    const name = member.kind === SyntaxKind.Constructor ? holder.name : /** @type {ts.NamedDeclaration} */ (member).name;
    // Any other member may be called through a base, an interface or a framework.
    const isPlain = isClosed(holder) && !holder.heritageClauses && !says(holder, SyntaxKind.Decorator);
    return isPlain || says(member, SyntaxKind.PrivateKeyword) || name?.kind === SyntaxKind.PrivateIdentifier ? name : undefined;
  }

  /**
   * Gives the type that the overridden method has for a parameter, or that `super(…)` takes it as.
   * @param {ts.ParameterDeclaration} parameter
   * @returns {ts.Type[]}
   */
  function inheritedTypes(parameter) {
    const [method, holder] = [byKind(parameter.parent), byKind(parameter.parent.parent)];
    if (holder.kind !== SyntaxKind.ClassDeclaration || !holder.heritageClauses || parameter.dotDotDotToken) return [];
    /** @type {(ts.Type | undefined)[]} */
    let types = [];
    if (method.kind === SyntaxKind.Constructor) {
      const calls = method.body?.statements.flatMap((it) => (has(it, "expression") ? byKind(it.expression) : [])) ?? [];
      const passed = calls.flatMap((it) => (it.kind === SyntaxKind.CallExpression && it.expression.getText() === "super" ? [...it.arguments] : []));
      types = project.contextualTypesAt(passed.filter((it) => it.getText() === parameter.name.getText()));
    } else if (method.kind === SyntaxKind.MethodDeclaration && !says(method, SyntaxKind.StaticKeyword)) {
      const bases = project.typesAt(holder.heritageClauses.flatMap((clause) => [...clause.types]));
      const members = bases.flatMap((base) => (base && checker.getPropertyOfType(base, method.name.getText())) ?? []);
      types = members.map((member) => parameterOf(checker.getTypeOfSymbolAtLocation(member, holder), indexOf(parameter), holder));
    }
    return types.flatMap((type) => (type && type.flags !== project.TypeFlags.Any ? type : []));
  }

  /**
   * Gives the types that a parameter gets. A missing one means that some are not known.
   * @param {ts.ParameterDeclaration} parameter
   * @param {Set<string>} visited
   * @returns {(ts.Type | undefined)[]}
   */
  function typesGivenTo(parameter, visited) {
    if (visited.has(keyOf(parameter))) return [];
    visited.add(keyOf(parameter));
    const inherited = inheritedTypes(parameter);
    if (inherited.length > 0) return inherited;
    const name = nameOf(parameter.parent);
    const index = indexOf(parameter);
    const isConstructor = parameter.parent.kind === SyntaxKind.Constructor;
    const types = (name ? usesOf(name) : []).flatMap((use) => {
      const call = byKind(use.parent);
      if ((call.kind === SyntaxKind.CallExpression || call.kind === SyntaxKind.NewExpression) && call.expression === use) {
        const given = [...(call.arguments ?? [])];
        if (given.some((it) => it.kind === SyntaxKind.SpreadElement)) return [undefined];
        return given.slice(index, parameter.dotDotDotToken ? undefined : index + 1).flatMap((it) => typesOf(it, visited));
      }
      return isConstructor && call.kind === SyntaxKind.TypeReference ? [] : [parameterOf(project.contextualTypesAt([use])[0], index, use)];
    });
    return types.length > 0 || (name && parameter.questionToken) ? types : [undefined];
  }

  /**
   * An argument that is itself an untyped parameter passes on what that gets.
   * @type {(argument: ts.Node, visited: Set<string>) => (ts.Type | undefined)[]}
   */
  function typesOf(argument, visited) {
    const [declared] = argument.kind === SyntaxKind.Identifier ? project.declarationsOf(project.symbolsAt([argument])[0]).map(byKind) : [];
    const types = project.typesAt([argument]);
    const isUntyped = declared?.kind === SyntaxKind.Parameter && !declared.type && types[0]?.flags === project.TypeFlags.Any;
    return isUntyped ? typesGivenTo(declared, visited) : types;
  }

  /** @type {(callable: ts.Type | undefined, index: number, use: ts.Node) => ts.Type | undefined} */
  function parameterOf(callable, index, use) {
    const [signature] = callable ? checker.getSignaturesOfType(checker.getNonNullableType(callable), CALL_SIGNATURES) : [];
    const expected = signature?.getParameters()[index];
    return expected && checker.getTypeOfSymbolAtLocation(expected, use);
  }

  return (/** @type {Location} */ { file, start }) => {
    const source = project.sourceFile(file);
    let node = source && nodeAt(source, start, start + 1);
    while (node && node.kind !== SyntaxKind.Parameter) node = node.parent;
    const parameter = /** @type {ts.ParameterDeclaration | undefined} */ (node);
    if (!parameter || parameter.type) return null;
    const name = parameter.parent.parameters.length === 1 && !parameter.dotDotDotToken ? nameOf(parameter.parent) : undefined;
    const props = name && propsTypeOf(project, usesOf(name), parameter.parent);
    if (props) return annotationOf(project, parameter, props);
    const members = unionOf(project, typesGivenTo(parameter, new Set()), parameter.parent);
    const written = members?.filter((it) => !(parameter.questionToken && it === "undefined"));
    return annotationOf(project, parameter, written && (parameter.dotDotDotToken ? arrayOf(written) : joined(written)));
  };
}
