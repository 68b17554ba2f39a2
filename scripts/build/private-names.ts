// Finds the property names that nothing outside the library can see. A name counts only if every use of it, on any
// object, is known to the type checker as one of our own members.

import ts from 'typescript';

/** Their types describe other people's objects, or text that outlives a release. */
const FOREIGN =
  /\/node_modules\/|\/(src\/backend\/host\/worker\/threads|src\/tuning\/file|typegpu\/[\w-]+)\.ts$/;

/** What every application loads, and so has the first pick of names. */
const CORE = /\/src\/(runtime|wgsl|ranges|paging|backend\/webgpu)\/[\w-]+\.ts$/;

/** The language itself looks these up. */
const PROTOCOLS = ['then', 'next', 'done', 'value', 'return', 'throw', 'toString', 'valueOf', 'toJSON'];

export interface Names {
  /** The most used first. */
  readonly hidden: string[];
  readonly kept: ReadonlySet<string>;
}

function walk(node: ts.Node, visit: (node: ts.Node) => void): void {
  visit(node);
  node.forEachChild((child) => {
    walk(child, visit);
  });
}

const isMember = (node: ts.Node): node is ts.NamedDeclaration =>
  ts.isClassElement(node) || ts.isTypeElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);

/** As opposed to an export, which is also reached through a dot. */
const isProperty = (node: ts.Node): boolean =>
  isMember(node) || ts.isObjectLiteralElement(node) || ts.isBindingElement(node);

const textOf = (name: ts.Node | undefined): string[] =>
  name && (ts.isIdentifier(name) || ts.isStringLiteralLike(name)) ? [name.text] : [];

/** The members that a file of declarations offers. */
function membersIn(file: ts.SourceFile): string[] {
  const names: string[] = [];
  walk(file, (node) => {
    if (node === file || !isMember(node)) return;
    if (!(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private)) names.push(...textOf(node.name));
  });
  return names;
}

/** A type that is spelt out in a cast is a claim about an object from elsewhere. */
const isForeign = (declaration: ts.Node): boolean =>
  FOREIGN.test(declaration.getSourceFile().fileName) ||
  (ts.isTypeElement(declaration) && ts.findAncestor(declaration, ts.isAsExpression) !== undefined);

const isOurs = (property: ts.Symbol | undefined): boolean =>
  property?.declarations?.every((node) => isProperty(node) && !isForeign(node)) ?? false;

/** Whether it is an argument, an initialiser, a result or the subject of a cast. */
function isPassedOn(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.arguments?.includes(node as ts.Expression) ?? false;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === node && parent.type !== undefined;
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken && parent.right === node;
  if (ts.isArrowFunction(parent)) return parent.body === node && !ts.isBlock(node);
  if (ts.isAsExpression(parent)) return parent.expression === node;
  return ts.isShorthandPropertyAssignment(parent) || ts.isReturnStatement(parent);
}

const alternativesOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);

/** `published` is the text of the package's declaration files. */
export function findNames(program: ts.Program, published: string): Names {
  const checker = program.getTypeChecker();
  const declarations = ts.createSourceFile('published.d.ts', published, ts.ScriptTarget.Latest, true);
  const kept = new Set([...PROTOCOLS, ...membersIn(declarations)]);
  const declared = new Set<string>();
  const counts = new Map<string, number>();

  let weight = 1;

  const keep = (names: readonly string[]): void => {
    for (const name of names) kept.add(name);
  };

  const use = (name: string, owner: ts.Type | undefined): void => {
    counts.set(name, (counts.get(name) ?? 0) + weight);
    if (!owner) return;
    const found = alternativesOf(owner).flatMap(
      (type) => checker.getApparentType(type).getProperty(name) ?? [],
    );
    if (found.length === 0 || !found.every(isOurs)) kept.add(name);
  };

  const keepStrings = (key: ts.Expression): void => {
    const type = checker.getTypeAtLocation(key);
    const strings = alternativesOf(checker.getBaseConstraintOfType(type) ?? type);
    keep(strings.flatMap((each) => (each.isStringLiteral() ? each.value : [])));
  };

  const met = new Map<ts.Type, Set<ts.Type>>();

  /** A value of type `from` is used as a `to`. Its keys stay if they are a dictionary's, or if only one side is ours. */
  const meet = (from: ts.Type, to: ts.Type): void => {
    const targets = met.get(from) ?? new Set();
    if (from === to || targets.has(to)) return;
    met.set(from, targets.add(to));
    if (from.isUnion() || to.isUnion()) {
      for (const a of alternativesOf(from)) for (const b of alternativesOf(to)) meet(a, b);
      return;
    }
    if (from.flags & ~(ts.TypeFlags.Object | ts.TypeFlags.Intersection)) return;
    const [item, wantedItem] = [from.getNumberIndexType(), to.getNumberIndexType()];
    if (item && wantedItem) meet(item, wantedItem);
    const entry = to.getStringIndexType();
    for (const property of from.getProperties()) {
      const counterpart = to.getProperty(property.name);
      if (counterpart && !isOurs(property) && !isOurs(counterpart)) continue;
      const wanted = counterpart ? checker.getTypeOfSymbol(counterpart) : entry;
      if (!wanted) continue;
      if (!isOurs(property) || !isOurs(counterpart)) kept.add(property.name);
      meet(checker.getTypeOfSymbol(property), wanted);
    }
  };

  /** Inference makes a generic parameter's type that of its argument, which hides what the function asks for. */
  const meetConstraints = (call: ts.CallExpression | ts.NewExpression): void => {
    const signature = checker.getResolvedSignature(call)?.getDeclaration();
    call.arguments?.forEach((argument, k) => {
      const parameter = signature?.parameters.at(k);
      const type = parameter && checker.getTypeAtLocation(parameter);
      const constraint = type?.isTypeParameter() && type.getConstraint();
      if (constraint) meet(checker.getTypeAtLocation(argument), constraint);
    });
  };

  const visit = (node: ts.Node): void => {
    if (ts.isSourceFile(node)) return;
    const { parent } = node;
    if (isMember(node)) {
      for (const name of textOf(node.name)) (isForeign(node) ? kept : declared).add(name);
    } else if (ts.isPropertyAccessExpression(node)) {
      use(node.name.text, checker.getTypeAtLocation(node.expression));
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent) && !node.dotDotDotToken) {
      for (const name of textOf(node.propertyName ?? node.name)) use(name, checker.getTypeAtLocation(parent));
    } else if (ts.isObjectLiteralExpression(node)) {
      const wanted = checker.getContextualType(node);
      for (const { name } of node.properties) {
        if (name && ts.isIdentifier(name)) use(name.text, wanted);
        else keep(textOf(name));
      }
    } else if (ts.isCallOrNewExpression(node)) {
      meetConstraints(node);
    } else if (ts.isElementAccessExpression(node)) {
      keepStrings(node.argumentExpression);
    } else if (ts.isComputedPropertyName(node)) {
      keepStrings(node.expression);
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
      keepStrings(node.left);
    }
    if (isPassedOn(node)) {
      const wanted = checker.getContextualType(node);
      if (wanted) meet(checker.getTypeAtLocation(node), wanted);
    }
  };

  for (const file of program.getSourceFiles()) {
    weight = CORE.test(file.fileName) ? 16 : 1;
    // A descriptor may be put together far from the call that takes it.
    if (file.fileName.includes('/@webgpu/types/')) keep(membersIn(file));
    else if (!file.isDeclarationFile) walk(file, visit);
  }
  keep([...counts.keys()].filter((name) => !declared.has(name)));
  const hidden = [...declared].filter((name) => !kept.has(name));
  return { hidden: hidden.sort((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0)), kept };
}
