// Finds the slots whose values the code tests for `null` or `undefined`. Such a test is evidence that they can be.
import { byKind } from "../../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */

const MAX_DEPTH = 3;

/**
 * Gives the values that some code compares with `null` or `undefined`, and those that it uses as conditions.
 * @param {Project} project
 * @param {ts.Node[]} code
 */
export function testsIn({ SyntaxKind }, code) {
  /** @type {ts.Node[]} */
  const compared = [];
  /** @type {ts.Node[]} */
  const conditions = [];

  /** @param {ts.Node} child */
  function visit(child) {
    const node = byKind(child);
    if ("questionDotToken" in node && node.questionDotToken) compared.push(node.expression);
    if (node.kind === SyntaxKind.IfStatement || node.kind === SyntaxKind.WhileStatement) addCondition(node.expression);
    if (node.kind === SyntaxKind.ConditionalExpression) addCondition(node.condition);
    if (node.kind === SyntaxKind.PrefixUnaryExpression && node.operator === SyntaxKind.ExclamationToken) addCondition(node.operand);
    if (node.kind === SyntaxKind.BinaryExpression) {
      const [operator, left] = [node.operatorToken.getText(), byKind(node.left)];
      if (operator.startsWith("??")) compared.push(left);
      if (operator.startsWith("&&") || operator.startsWith("||")) addCondition(left);
      if (/^[=!]==?$/.test(operator) && /^(?:null|["']?undefined["']?|void 0)$/.test(node.right.getText())) {
        compared.push(left.kind === SyntaxKind.TypeOfExpression ? left.expression : left);
      }
    }
    child.forEachChild(visit);
  }
  /** @param {ts.Node} condition */
  function addCondition(condition) {
    const node = byKind(condition);
    if (node.kind === SyntaxKind.BinaryExpression && /^(?:&&|\|\|)$/.test(node.operatorToken.getText())) addCondition(node.right);
    else conditions.push(node);
  }
  code.forEach(visit);
  return { compared, conditions };
}

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.SourceFile[]} files
 */
export function testedSlots(project, slots, files) {
  const { SyntaxKind, TypeFlags } = project;
  const { compared, conditions } = testsIn(project, files);
  // A string, a number or a boolean has falsy values of its own.
  const primitives = TypeFlags.StringLike | TypeFlags.NumberLike | TypeFlags.BooleanLike | TypeFlags.Any;
  const types = project.typesAt(conditions);
  const ofObjects = conditions.filter((_, at) => types[at] && !project.partsOf(types[at]).some((part) => part.flags & primitives));
  // A variable that starts without a value is tested for that, whatever its type.
  const variables = project.symbolsAt(conditions.filter((it) => it.kind === SyntaxKind.Identifier)).flatMap(project.declarationsOf).map(byKind);
  const unassigned = variables.flatMap((it) => (it.kind === SyntaxKind.VariableDeclaration && !it.initializer && it.type) || []);

  /** @type {(value: ts.Node, depth: number) => ts.Node[]} */
  const behind = (value, depth) =>
    slots.originsOf(value, () => false).flatMap((/** @type {ts.Node & { initializer?: ts.Node }} */ slot) => {
      return slot.initializer && depth < MAX_DEPTH ? [slot, ...behind(slot.initializer, depth + 1)] : [slot];
    });
  return [...unassigned, ...[...compared, ...ofObjects].flatMap((value) => behind(value, 0))];
}
