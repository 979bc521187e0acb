// An ESLint rule that holds each part of the project to the parts and packages that it may import.
const path = require('node:path');

const isWithin = (file, part) => file === part || file.startsWith(`${part}/`);

module.exports = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create(context) {
    const [{ root, parts, packages, takesAnyTypes }] = context.options;
    const relative = (file) => path.relative(root, file).replaceAll(path.sep, '/');
    const part = Object.keys(parts).find((each) => isWithin(relative(context.filename), each));

    function check({ source, importKind, exportKind }) {
      if (!part || typeof source?.value !== 'string') return;
      if (takesAnyTypes && (importKind ?? exportKind) === 'type') return;
      const isLocal = source.value.startsWith('.');
      const target = isLocal
        ? relative(path.resolve(path.dirname(context.filename), source.value))
        : source.value;
      const allowed = isLocal ? [part, ...parts[part]] : packages[part];
      if (allowed && !allowed.some((each) => isWithin(target, each)))
        context.report({ node: source, message: `${part} may not import ${target}.` });
    }

    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
