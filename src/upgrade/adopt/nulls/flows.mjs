// Lists each place where a value that may be `null` or `undefined` moves from one slot to another.
import { byKind, functionAround, has, nodeAt } from "../../../compiler/api/project.mjs";
import { ASSIGNMENT, MAX_DEPTH, parametersOf } from "../../scripts/declarations.mjs";
import { mayBeNull } from "../../scripts/error-values.mjs";
import { UNDEFINED } from "../../scripts/slots.mjs";
import { callbackFlows } from "./callbacks.mjs";
import { nestedFlows } from "./nested.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */
/**
 * @typedef {object} Flow
 * @property {ts.Node} value
 * @property {string} [part]
 * @property {"value" | "literal" | "initializer" | "unassigned" | "override" | "deletion"} kind See `FlowKind` in `question.rs`.
 * @property {number} nulls
 * @property {ts.Node[]} origins
 * @property {ts.Node[]} targets
 */
/** @typedef {ts.Node & { type?: ts.TypeNode | undefined, name?: ts.Node | undefined, parameters?: readonly ts.ParameterDeclaration[] }} Member */

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.SourceFile[]} files
 * @param {Location[]} openEnds The result types of functions that can end without `return`.
 */
export function flowsIn(project, slots, files, openEnds) {
  const { SyntaxKind } = project;
  /** @type {Flow[]} */
  const flows = [];
  /** @type {ts.Node[]} */
  const values = [];
  /** @type {{ from: ts.TypeNode, to: ts.TypeNode, use: ts.Node, kind: Flow["kind"] }[]} */
  const links = [];

  /** @type {(value: ts.Node, kind: Flow["kind"], targets: ts.Node[]) => void} */
  const addUndefined = (value, kind, targets) => void flows.push({ value, kind, nulls: UNDEFINED, origins: [], targets });
  /** @type {(from: ts.TypeNode | undefined, to: ts.TypeNode | undefined, use: ts.Node, kind?: Flow["kind"], depth?: number) => void} */
  function link(from, to, use, kind = "value", depth = 0) {
    if (!from || !to || from === to || depth > MAX_DEPTH) return;
    links.push({ from, to, use, kind });
    const [given, wanted] = [slots.argumentsOf(from), slots.argumentsOf(to)];
    if (given.length === wanted.length) given.forEach((argument, at) => link(argument, wanted[at], use, "value", depth + 1));
  }
  /** @type {(own: Member, base: Member | undefined, kind: Flow["kind"]) => void} */
  function linkMembers(own, base, kind) {
    // The name of a field without a written type stands for the type that it is inferred to have.
    const isInferredField = own.kind === SyntaxKind.PropertyDeclaration && !own.type;
    link(isInferredField ? /** @type {ts.TypeNode} */ (own.name) : own.type, base?.type, own);
    parametersOf(own).forEach((parameter, at) => link(parametersOf(base)[at]?.type, parameter.type, own, kind));
  }
  /** @param {ts.Node | undefined} value */
  function addValue(value) {
    if (value && (mayBeNull(project, value) || value.kind === SyntaxKind.NewExpression)) values.push(value);
  }

  /** @param {ts.Node} operand */
  function addDeletion(operand) {
    const declared = operand.kind === SyntaxKind.PropertyAccessExpression ? slots.declarationsAt(operand).map(byKind) : [];
    const types = declared.flatMap((it) => (it.kind === SyntaxKind.PropertyDeclaration || it.kind === SyntaxKind.PropertySignature ? (it.type ?? []) : []));
    if (types.length > 0) addUndefined(operand, "deletion", types);
  }

  /** @param {ts.ClassLikeDeclaration | ts.InterfaceDeclaration} owner */
  function addOverrides(owner) {
    const bases = project.typesAt(owner.heritageClauses?.flatMap((clause) => [...clause.types]) ?? []);
    for (const member of /** @type {readonly Member[]} */ (owner.members)) {
      for (const base of bases.flatMap((type) => slots.membersNamed(type, member.name?.getText() ?? ""))) linkMembers(member, base, "override");
    }
  }

  /** @param {ts.PropertyDeclaration & { postfixToken?: ts.Node }} field */
  function isUnassigned(field) {
    const constructor = field.parent.members.find((it) => it.kind === SyntaxKind.Constructor);
    const isMarked = field.questionToken ?? field.exclamationToken ?? field.postfixToken;
    const isElsewhere = field.modifiers?.some(({ kind }) => kind === SyntaxKind.AbstractKeyword || kind === SyntaxKind.DeclareKeyword);
    return !field.initializer && !isMarked && !isElsewhere && !constructor?.getText().includes(`this.${field.name.getText()} =`);
  }

  /** @type {(value: ts.Node) => boolean} */
  function isLiteral(value) {
    const node = byKind(value);
    if (node.kind === SyntaxKind.ConditionalExpression) return isLiteral(node.whenTrue) || isLiteral(node.whenFalse);
    return node.kind === SyntaxKind.NullKeyword || node.kind === SyntaxKind.VoidExpression || (node.kind === SyntaxKind.Identifier && node.text === "undefined");
  }

  /**
   * Such a null only lets go of an argument, so it says nothing about what callers may pass.
   * @param {ts.Node} value
   */
  function overwritesParameter(value) {
    const parent = byKind(value.parent);
    const isAssigned = parent.kind === SyntaxKind.BinaryExpression && parent.operatorToken.getText() === "=" && parent.left.kind === SyntaxKind.Identifier;
    return isAssigned && slots.declarationsAt(parent.left)[0]?.kind === SyntaxKind.Parameter;
  }

  /**
   * An implementation gets what each of its overloads takes.
   * @param {ts.FunctionDeclaration | ts.MethodDeclaration | ts.ConstructorDeclaration} overload
   */
  function addOverload(overload) {
    const { statements, members } = /** @type {{ statements?: readonly Member[], members?: readonly Member[] }} */ (overload.parent);
    const siblings = (statements ?? members ?? []).filter((it) => it.kind === overload.kind && it.name?.getText() === overload.name?.getText());
    /** @type {Member | undefined} */
    const implementation = siblings.find((it) => has(it, "body"));
    overload.parameters.forEach((parameter, at) => {
      const wanted = implementation?.parameters?.[at]?.type;
      if (wanted && !parameter.dotDotDotToken) link(parameter.type, wanted, wanted);
    });
  }

  /** @param {ts.Node} child */
  function visit(child) {
    const node = byKind(child);
    switch (node.kind) {
      case SyntaxKind.VariableDeclaration:
        addValue(node.initializer);
        if (node.type && !node.initializer && !node.exclamationToken && node.parent.parent.getText().startsWith("let")) {
          addUndefined(node, "unassigned", [node.type]);
        }
        break;
      case SyntaxKind.PropertyDeclaration:
        addValue(node.initializer);
        if (node.type && isUnassigned(node)) addUndefined(node, "unassigned", [node.type]);
        break;
      case SyntaxKind.Parameter:
      case SyntaxKind.PropertyAssignment:
        addValue(node.initializer);
        break;
      case SyntaxKind.ShorthandPropertyAssignment:
        addValue(node.name);
        break;
      case SyntaxKind.BinaryExpression:
        if (ASSIGNMENT.test(node.operatorToken.getText())) addValue(node.right);
        break;
      case SyntaxKind.AsExpression:
        // A cast takes any other value that may be null.
        if (isLiteral(node.expression) && node.expression.kind !== SyntaxKind.ConditionalExpression) addValue(node.expression);
        break;
      case SyntaxKind.DeleteExpression:
        addDeletion(node.expression);
        break;
      case SyntaxKind.YieldExpression:
        if (!node.asteriskToken) addValue(node.expression);
        break;
      case SyntaxKind.ReturnStatement: {
        const owner = functionAround(node);
        addValue(node.expression);
        if (!node.expression && owner?.type) addUndefined(node, "value", slots.slotsOfReturn(owner, node));
        break;
      }
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression:
        node.arguments?.forEach((argument) => addValue(argument));
        break;
      case SyntaxKind.ArrayLiteralExpression:
        node.elements.forEach((element) => addValue(element));
        break;
      case SyntaxKind.JsxExpression:
        if (node.parent.kind === SyntaxKind.JsxAttribute) addValue(node.expression);
        break;
      case SyntaxKind.FunctionDeclaration:
      case SyntaxKind.Constructor:
        if (!node.body) addOverload(node);
        break;
      case SyntaxKind.ArrowFunction:
      case SyntaxKind.FunctionExpression:
      case SyntaxKind.MethodDeclaration:
        if (node.kind === SyntaxKind.MethodDeclaration && !node.body) addOverload(node);
        addValue(node.body);
        if (node.type ?? node.parameters.some((it) => it.type)) linkMembers(node, slots.expectedSignatureOf(node), "value");
        break;
      case SyntaxKind.SetAccessor: {
        const members = /** @type {{ members?: readonly Member[] }} */ (node.parent).members ?? [];
        const getter = members.find((it) => it.kind === SyntaxKind.GetAccessor && it.name?.getText() === node.name.getText());
        link(getter?.type, node.parameters[0]?.type, node);
        break;
      }
      case SyntaxKind.ClassDeclaration:
      case SyntaxKind.ClassExpression:
      case SyntaxKind.InterfaceDeclaration:
        if (node.heritageClauses) addOverrides(node);
        break;
      default:
    }
    child.forEachChild(visit);
  }
  files.forEach(visit);

  const [throughCallback, types] = [callbackFlows(project, slots), project.typesAt(values)];
  for (const flow of nestedFlows(project, slots, values, types)) flows.push(flow);
  types.forEach((type, at) => {
    const [value, nulls] = [values[at], slots.nullsIn(type)];
    if (value) flows.push(...throughCallback(value, type));
    if (!value || !nulls) return;
    const isLookup = value.kind === SyntaxKind.ElementAccessExpression && nulls === UNDEFINED;
    const isInitializer = has(value.parent, "initializer") && value.parent.initializer === value;
    const kind = isLookup ? "unassigned" : isLiteral(value) && !overwritesParameter(value) ? "literal" : isInitializer ? "initializer" : "value";
    flows.push({ value, kind, nulls, origins: slots.originsOf(value), targets: slots.targetsOf(value) });
  });
  project.typesAt(links.map(({ from }) => from)).map(slots.nullsIn).forEach((nulls, at) => {
    const { from, to, use, kind } = /** @type {(typeof links)[number]} */ (links[at]);
    const own = from.getSourceFile() === use.getSourceFile() ? from : to;
    if (nulls) flows.push({ value: own, kind, nulls, origins: slots.slotsOfType(from, use), targets: slots.slotsOfType(to, use) });
  });
  for (const { file, start } of openEnds) {
    const source = project.sourceFile(file);
    const node = source && nodeAt(source, start, start + 1);
    const owner = node && functionAround(node);
    if (owner?.body) addUndefined(owner.body, "value", slots.slotsOfReturn(owner, node ?? owner));
  }
  return flows;
}
