// An address names a node by the declarations around it, as in `.Cart#0.add#0(1)` for the second parameter of a method.
// A node has the same address in a source file and in the declarations that are built from it.
import { has, indexIn, locationOf } from "../../compiler/api/project.mjs";
import { isInLibrary } from "./declarations.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @typedef {"parameters" | "typeArguments" | "types" | "elements" | "members" | "statements" | "properties" | "arguments" | "modifiers"} List */
/** @typedef {ts.Node & { [Part in "name" | "type" | "elementType" | "body" | "initializer"]?: ts.Node } & { [Part in List]?: readonly Parts[] }} Parts */

/**
 * Gives what a node adds to the address of its parent. A function and its type add nothing, nor do an object and its type.
 * @param {Project} project
 * @param {Parts} node
 */
function stepTo({ SyntaxKind }, node) {
  /** @type {Parts} */
  const parent = node.parent;
  if (parent.name === node) return " name";
  if (parent.elementType === node) return "[]";
  if (parent.type === node) return parent.parameters ? "()" : "";
  if (node.kind === SyntaxKind.Parameter) return `(${indexIn(parent.parameters, node)})`;
  if (indexIn(parent.typeArguments, node) >= 0) return `<${indexIn(parent.typeArguments, node)}>`;
  // The first member of a union adds nothing, since the declarations may add `| undefined` to a type.
  const position = indexIn(parent.types ?? parent.elements, node);
  if (position > 0 || (position === 0 && parent.kind === SyntaxKind.TupleType)) return `|${position}`;
  if (!node.name && !parent.members) return "";
  /** @param {Parts} it */
  function nameOf(it) {
    const isType = it.kind === SyntaxKind.InterfaceDeclaration || it.kind === SyntaxKind.TypeAliasDeclaration;
    return `${isType ? "type " : ""}${it.name?.getText().replaceAll(/["']/g, "") ?? SyntaxKind[it.kind]}`;
  }
  // Overloads keep their order. The implementation is left out of the declarations, but it comes last.
  const namesakes = (parent.members ?? parent.statements ?? parent.properties)?.filter((it) => nameOf(it) === nameOf(node));
  return `.${nameOf(node)}#${Math.max(indexIn(namesakes, node), 0)}`;
}

/** @type {(project: Project, node: ts.Node) => string} */
const addressOf = (project, node) => (node.parent ? addressOf(project, node.parent) + stepTo(project, node) : "");

/**
 * Gives a node's location, with its address if it may have been built from a source of the repository.
 * @param {Project} project
 * @param {ts.Node} node
 */
export function addressedLocationOf(project, node) {
  const mayBeBuilt = node.getSourceFile().isDeclarationFile && !isInLibrary(node);
  return { ...locationOf(node), address: mayBeBuilt ? addressOf(project, node) : null };
}

/**
 * Gives the slots and the declared names of a source file by their addresses.
 * @param {Project} project
 * @param {ts.SourceFile} file
 */
export function nodesByAddress(project, file) {
  const { SyntaxKind } = project;
  /** @type {Map<string, ts.Node>} */
  const found = new Map();
  /** @type {(address: string, node: ts.Node) => void} */
  const add = (address, node) => void (found.has(address) || found.set(address, node));

  /** @type {(node: Parts, address: string) => void} */
  function visit(node, address) {
    /** @type {Parts} */
    const parent = node.parent;
    const isHidden = parent.parameters ? parent.body === node : parent.initializer === node && parent.type;
    if (isHidden || node.kind === SyntaxKind.CallExpression || indexIn(parent.arguments, node) >= 0) return;
    const isElement = parent.elementType === node && node.kind !== SyntaxKind.ParenthesizedType;
    if (isElement || parent.type === node || parent.name === node || indexIn(parent.typeArguments ?? parent.elements, node) >= 0) add(address, node);
    if (!node.type && node.parameters) add(`${address}()`, node);
    else if (!node.type && has(node, "initializer") && node.kind !== SyntaxKind.Parameter) add(address, node);
    visitChildren(node, address);
    // The declarations have a property for a parameter such as `readonly id: string`.
    if (node.kind === SyntaxKind.Parameter && node.modifiers?.length) {
      visitChildren(node, `${addressOf(project, parent.parent)}.${node.name?.getText()}#0`);
    }
  }
  /** @type {(node: ts.Node, address: string) => void} */
  const visitChildren = (node, address) => void node.forEachChild((child) => visit(child, address + stepTo(project, child)));
  visitChildren(file, "");
  return found;
}
