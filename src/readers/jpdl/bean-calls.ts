/** Seam and Spring applications call their components from an action's expression: `#{orders.ship}`. */
import type { Delegate, Script } from '../../model/definition';
import type { Diagnostics } from '../../model/diagnostics';

const ENGINES_OWN =
  /^(token|taskInstance|processInstance|processDefinition|contextInstance|taskMgmtInstance)\./;

export function readBeanCall({ source, at }: Script, diagnostics: Diagnostics): Delegate | undefined {
  const [, name, args = ''] =
    /^\s*[#$]\{\s*([\w$]+(?:\.[\w$]+)+)\s*(?:\((.*)\))?\s*\}\s*$/s.exec(source) ?? [];
  if (name === undefined || ENGINES_OWN.test(name)) return undefined;
  diagnostics.warning(
    'bean-call',
    at,
    `Unless "${name.split('.')[0] ?? ''}" is a variable, this calls a component of the application, and does nothing without a handler.`,
    `Register a handler as "${name}".`,
  );
  return {
    className: name,
    configType: 'constructor',
    fields: {},
    configuration: args.trim(),
    optional: true,
    at,
  };
}
