// What the entry points export, and each type of ours that can be reached from that: a line for each member.
const path = require('node:path');
const ts = require('typescript');

/** Programs only keep these and hand them back. The recordings and format versions guard what is inside. */
const OPAQUE = ['SavedSession'];

const printer = ts.createPrinter({ removeComments: true });

function textOf(node) {
  return printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/import\("[^"]+"\)\.|^export (declare )?|^declare |;$/g, '')
    .replace(/\s+/g, ' ');
}

function isPublic(member) {
  const isHidden = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return !isHidden && !ts.getJSDocTags(member).some(({ tagName }) => tagName.text === 'internal');
}

exports.typeLines = (root) => {
  const entries = Object.entries(require(path.join(root, 'package.json')).exports).flatMap(
    ([name, { types }]) => (types ? [[`tokenway${name.slice(1)}`, path.join(root, types)]] : []),
  );
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { types: [], noLib: true, moduleResolution: ts.ModuleResolutionKind.Node10 },
  );
  const checker = program.getTypeChecker();
  const lines = [];
  const reached = new Set();

  const reach = (symbol) => {
    const { declarations = [] } =
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of declarations) {
      const isOurs = !program.isSourceFileFromExternalLibrary(declaration.getSourceFile());
      const isTopLevel = ts.isStatement(declaration) || ts.isVariableDeclaration(declaration);
      if (isOurs && isTopLevel) reached.add(declaration);
    }
  };
  const follow = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && !OPAQUE.includes(symbol.name)) reach(symbol);
    ts.forEachChild(node, follow);
  };

  for (const [entry, file] of entries)
    for (const symbol of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    )) {
      lines.push(`import { ${symbol.name} } from '${entry}'`);
      reach(symbol);
    }
  // A set also visits what is added while it is being gone through.
  for (const declaration of reached) {
    const { name, members, heritageClauses = [] } = declaration;
    const parts = members ? [...heritageClauses, ...members.filter(isPublic)] : [declaration];
    lines.push(...parts.map((part) => `${name.text}: ${textOf(part).trim()}`));
    parts.forEach(follow);
  }
  return lines;
};
