/** Has each module read a process, and puts what it keeps of that in the definition. */
import path from 'node:path';
import type { Definition } from '../../model/definition';
import { messageOf, type Diagnostics, type Position } from '../../model/diagnostics';
import { HOOKS, type ModuleUse } from '../../model/modules';
import { fromJavaScript } from '../../model/plain';
import type { AnyModule, ModuleSource } from '../../modules/module';
import { decode } from '../encoding';
import { baseName, type SourceFile } from '../source-file';
import type { Claim } from './claims';

export interface ModuleReading {
  modules: readonly AnyModule[];
  /** Modules' files that were given beside the definitions. */
  files: readonly SourceFile[];
}

const keyOf = ({ line, column }: Position): string => `${line}:${column}`;

export function fileBeside(
  { name: own, tree }: SourceFile,
  name: string,
  given: readonly SourceFile[],
): Buffer | undefined {
  const beside = given.find(
    (each) => baseName(each.name) === name && path.dirname(each.name) === path.dirname(own),
  );
  if (beside || !tree) return beside && Buffer.from(beside.content);
  const found = [path.posix.join(path.posix.dirname(tree.path), name), name].find((each) =>
    tree.list(each).some((entry) => entry.path === each),
  );
  return found === undefined ? undefined : Buffer.from(tree.read(found));
}

/** `all` are the processes of the file. What stands outside them is for each. */
export function applyModules(
  all: readonly Definition[],
  claims: readonly Claim[],
  { modules, files }: ModuleReading,
  source: SourceFile,
  diagnostics: Diagnostics,
): void {
  for (const definition of modules.length > 0 ? all : []) {
    const others = new Set(all.flatMap((each) => (each === definition ? [] : keyOf(each.at))));
    const own = claims.filter(({ around }) => !around.some((at) => others.has(keyOf(at))));
    const uses = modules.flatMap((module) => {
      const report =
        (severity: 'error' | 'warning'): ModuleSource['error'] =>
        (message, at = definition.at, hint = `See the documentation of the module "${module.name}".`) =>
          diagnostics[severity]('module', at, message, hint);
      try {
        const found = Object.fromEntries(
          (module.files ?? []).map((name) => [name, fileBeside(source, name, files)]),
        );
        const use = useOf(module, {
          ...placed(
            definition,
            own.filter((claim) => claim.module === module),
          ),
          files: found,
          text(name) {
            const { text, doubt } = decode(found[name] ?? '');
            if (doubt) report('error')(`${name}:${keyOf(doubt.at)}: ${doubt.message}`, undefined, doubt.hint);
            return found[name] && text;
          },
          error: report('error'),
          warning: report('warning'),
        });
        return use ?? [];
      } catch (error) {
        report('error')(`The module "${module.name}" has failed to read the process: ${messageOf(error)}`);
        return [];
      }
    });
    if (uses.length > 0) definition.modules = uses;
  }
}

/** Finds the node that each claim is in, and makes a module's nodes its own. */
function placed(
  { name, nodes }: Definition,
  claims: readonly Claim[],
): Omit<ModuleSource, 'files' | 'text' | 'error' | 'warning'> {
  const byPlace = new Map(nodes.map((node) => [keyOf(node.at), node]));
  const found: ReturnType<typeof placed> = {
    process: name,
    nodes: nodes.map((node) => ({ id: node.id, name: node.name ?? null })),
    elements: [],
    attributes: [],
    ownNodes: [],
  };
  for (const claim of claims) {
    const node = claim.around.map((at) => byPlace.get(keyOf(at))).find(Boolean);
    if (claim.kind === 'attribute') found.attributes.push({ ...claim.attribute, node: node?.id ?? null });
    else if (claim.kind === 'element') found.elements.push({ ...claim.element, node: node?.id ?? null });
    else if (node) {
      node.module = { name: claim.module.name, element: claim.element };
      found.ownNodes.push({ ...claim.element, node: node.id });
    }
  }
  return found;
}

function useOf(module: AnyModule, source: ModuleSource): ModuleUse | undefined {
  const hooks = HOOKS.filter((hook) => typeof module.on?.[hook] === 'function');
  const data: unknown = module.read ? module.read(source) : null;
  // Its nodes need it whatever it says, and its hooks only where it has found something.
  const isHooked = data !== undefined && hooks.length > 0;
  if (!isHooked && source.ownNodes.length === 0) return undefined;
  return {
    name: module.name,
    version: module.version ?? 1,
    data: fromJavaScript(data),
    hooks: isHooked ? hooks : [],
    watched:
      isHooked && module.watches
        ? source.nodes.flatMap(({ id }) => (module.watches?.(id, data) ? id : []))
        : undefined,
  };
}
