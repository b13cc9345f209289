// Gives a parameter the type that it has in a base class, the types that its callers pass, or those that are expected
// where its function is handed over.
import { byKind, has, indexIn, locationOf, nodeAt } from "../../../compiler/api/project.mjs";
import { declarationFinder, parametersOf } from "../../scripts/declarations.mjs";
import { testsIn } from "../nulls/null-tests.mjs";
import { childrenOnlyTypeOf, propsTypeOf } from "./component-props.mjs";
import { callbackTypeOf, documentedTypeOf, expectedTypeOf } from "./parameter-uses.mjs";
import { PLACEHOLDER, annotationOf, arrayOf, joined, unionOf, withoutAny } from "./type-text.mjs";
import { callOf, keyOf, parameterOf } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {ts.Node & { modifiers?: readonly ts.Node[] | undefined }} Modified */

const NULLISH = /^(?:null|undefined)$/;

/** @type {(node: Modified, kind: ts.SyntaxKind) => boolean} */
const says = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind) ?? false;

/** @param {ts.ParameterDeclaration} parameter */
const indexOf = (parameter) => indexIn(parametersOf(parameter.parent), parameter);

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 * @param {Set<string>} published The exports of these files have callers that are not seen.
 */
export function parameterAnnotator(project, usesOf, published) {
  const { checker, SyntaxKind } = project;
  const declarations = declarationFinder(project);

  /**
   * Gives the name by which a function is called, unless it may have callers that are not seen.
   * @param {ts.Node} owner
   */
  function nameOf(owner) {
    const node = /** @type {ts.NamedDeclaration} */ (has(owner.parent, "initializer") ? owner.parent : owner);
    const holder = byKind(node.parent);
    const name = node.kind === SyntaxKind.Constructor && holder.kind === SyntaxKind.ClassDeclaration ? holder.name : node.name;
    if (!name || says(node, SyntaxKind.Decorator)) return undefined;
    if (says(node, SyntaxKind.PrivateKeyword) || name.kind === SyntaxKind.PrivateIdentifier) return name;
    if (holder.kind === SyntaxKind.ClassDeclaration) {
      // A framework calls the constructor of a decorated class, and anyone may call a method through its base.
      if (node.kind === SyntaxKind.Constructor ? says(holder, SyntaxKind.Decorator) : inheritedMembers(holder, name).length > 0) return undefined;
    }
    return isPublic(node) ? undefined : name;
  }

  /** @param {ts.Node} node */
  const isPublic = (node) => published.has(node.getSourceFile().fileName) && isExported(node);

  /** @type {(node: ts.Node) => boolean} */
  function isExported(node) {
    if (node.kind === SyntaxKind.Block) return false;
    if (says(node, SyntaxKind.ExportKeyword) || node.kind === SyntaxKind.ExportAssignment) return true;
    const isAtTop = node.parent?.kind === SyntaxKind.SourceFile || node.kind === SyntaxKind.VariableDeclaration;
    return (isAtTop && has(node, "name") && usesOf(node.name).some(isExport)) || (Boolean(node.parent) && isExported(node.parent));
  }

  /** @param {ts.Node} use */
  const isExport = ({ parent }) => parent.kind === SyntaxKind.ExportSpecifier || parent.kind === SyntaxKind.ExportAssignment;

  /** @type {(holder: ts.ClassDeclaration, name: ts.Node) => ts.Symbol[]} */
  function inheritedMembers(holder, name) {
    const bases = project.typesAt(holder.heritageClauses?.flatMap((clause) => [...clause.types]) ?? []);
    return bases.flatMap((base) => (base && checker.getPropertyOfType(base, name.getText())) ?? []);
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
      types = inheritedMembers(holder, method.name).map((member) => parameterOf(project, checker.getTypeOfSymbolAtLocation(member, holder), indexOf(parameter), holder));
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
      const call = callOf(project, use);
      if (call) {
        const given = [...(call.arguments ?? [])];
        if (given.some((it) => it.kind === SyntaxKind.SpreadElement)) return [undefined];
        return given.slice(index, parameter.dotDotDotToken ? undefined : index + 1).flatMap((it) => typesOf(it, visited));
      }
      // A class is also named in types, in `extends` and before its static members, none of which calls it.
      const isMention = isExport(use) || (isConstructor && !project.contextualTypesAt([use])[0]);
      return isMention ? [] : [parameterOf(project, project.contextualTypesAt([use])[0], index, use)];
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

  /**
   * Gives the parameter that an error is at. For an error at an argument, that is one whose default is a placeholder.
   * @param {ts.Node} start
   */
  function parameterAt(start) {
    for (let node = start; node.parent; node = node.parent) {
      if (node.kind === SyntaxKind.Parameter) return /** @type {ts.ParameterDeclaration} */ (node);
      const index = indexIn(/** @type {ts.CallExpression} */ (node.parent).arguments, node);
      if (index < 0) continue;
      const parameter = parametersOf(declarations.calleeOf(node.parent))[index];
      return PLACEHOLDER.test(parameter?.initializer?.getText() ?? "") ? parameter : undefined;
    }
    return undefined;
  }

  /** @param {ts.ParameterDeclaration} parameter */
  function membersFromCallers(parameter) {
    const given = typesGivenTo(parameter, new Set());
    // The code says more than its callers where it passes the value on as a union of literals.
    const expected = isPublic(parameter) ? undefined : expectedTypeOf(project, usesOf, parameter, given);
    const isNull = parameter.initializer?.kind === SyntaxKind.NullKeyword;
    // A function that looks at a value's type may get other types from a caller that passes `any`.
    const takesOthers = /\btypeof\b|\binstanceof\b|\bisArray\b/.test(parameter.parent.getText());
    const members = unionOf(project, expected ? [expected] : takesOthers ? given : withoutAny(project, given), parameter.parent, Boolean(expected) || inheritedTypes(parameter).length > 0);
    const isOptional = parameter.questionToken ?? parameter.initializer;
    return members && [...new Set([...members, ...(isNull ? ["null"] : [])])].filter((it) => !(isOptional && it === "undefined"));
  }

  /**
   * A function that never tests its parameter may rely on its callers for a value. This gives its type without `null` and
   * `undefined`, and the arguments that would then be errors.
   * @param {ts.ParameterDeclaration} parameter
   * @param {string[]} members
   */
  function withoutNull(parameter, members) {
    if (parameter.dotDotDotToken ?? parameter.questionToken ?? parameter.initializer) return undefined;
    const [name, rest] = [nameOf(parameter.parent), members.filter((it) => !NULLISH.test(it))];
    if (!name || rest.length === members.length) return undefined;
    const { compared, conditions } = testsIn(project, [parameter.parent]);
    if ([...compared, ...conditions].some((it) => it.getText() === parameter.name.getText())) return undefined;
    const given = usesOf(name).flatMap((use) => callOf(project, use)?.arguments?.[indexOf(parameter)] ?? []);
    // A caller that writes `null` means it.
    if (given.some((it) => NULLISH.test(it.getText()))) return undefined;
    const nullable = given.filter((it) => unionOf(project, typesOf(it, new Set()), parameter.parent)?.some((member) => NULLISH.test(member)));
    const annotation = annotationOf(project, parameter, joined(rest));
    return annotation && { ...annotation, nullableArguments: nullable.map(locationOf) };
  }

  /** @param {ts.ParameterDeclaration} parameter */
  function annotationFromCallers(parameter) {
    const members = membersFromCallers(parameter);
    const annotation = members && annotationOf(project, parameter, parameter.dotDotDotToken ? arrayOf(members) : joined(members));
    return annotation ? { ...annotation, fallback: withoutNull(parameter, members) } : null;
  }

  return (/** @type {Location} */ { file, start }) => {
    const source = project.sourceFile(file);
    const parameter = source && parameterAt(nodeAt(source, start, start + 1));
    if (!parameter || parameter.type) return null;
    const name = parameter.parent.parameters.length === 1 && !parameter.dotDotDotToken ? nameOf(parameter.parent) : undefined;
    const annotate = (/** @type {string | undefined} */ type) => annotationOf(project, parameter, type);
    return (
      annotate(name && propsTypeOf(project, usesOf(name), parameter.parent)) ??
      annotationFromCallers(parameter) ??
      annotate(isPublic(parameter) ? undefined : callbackTypeOf(project, usesOf, parameter)) ??
      annotate(childrenOnlyTypeOf(project, parameter)) ??
      annotate(documentedTypeOf(parameter))
    );
  };
}
