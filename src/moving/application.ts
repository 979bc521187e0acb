/** An application's source tree, read: its definitions, its Java, and how it has configured jBPM. */
import type { MavenSettings } from '../maven/settings';
import type { Declaration } from '../model/data';
import type { Definition, Delegate } from '../model/definition';
import { actionsOf, handlersOf, type HandlerUse } from '../model/inventory';
import { readSources, type Read, type ReadOptions } from '../readers';
import { FileError } from '../readers/files';
import { isInside } from '../readers/kjar/projects';
import type { SourceFile } from '../readers/source-file';
import { sourceOf } from '../rules/rule-base';
import { JavaSources } from './java';
import { joined, readKjars, type Base } from './kjars';
import { kjarsAmong, looseSources } from './sorting';
import { readOldSettings, type OldSettings } from './old-settings';
import { readRegistrations, type Registrations } from './registrations';
import { isTest, readTree, type Tree } from './tree';

export interface Application extends Tree {
  read: Read;
  /** The sources and forms that are in no kjar. */
  loose: SourceFile[];
  bases: Base[];
  modules: ReadOptions['modules'];
  java: JavaSources;
  old: OldSettings;
  registrations: Registrations;
}

export async function readApplication(
  paths: readonly string[],
  { maven, ...options }: ReadOptions & { maven?: MavenSettings },
): Promise<Application> {
  const tree = readTree(paths);
  const found = kjarsAmong(paths, tree);
  const kjars = await readKjars(found, { ...options, maven });
  const loose = looseSources(paths, tree, found, kjars);
  if (loose.length + kjars.bases.length + kjars.diagnostics.length === 0) {
    const skipped = tree.skipped.map(({ file, reason }) => ` ${file} was left out: ${reason}.`);
    throw new FileError(
      `There is no process definition or rule file in ${paths.join(', ')}.${skipped.join('')}`,
    );
  }
  const java = new JavaSources(tree.files);
  const old = readOldSettings(tree.files);
  const registrations = readRegistrations(tree.files, java);
  const wired = listenersOf(kjars.bases);
  for (const listener of registrations.listeners.filter((each) => !wired.includes(each.class)))
    old.notes.push(
      `${listener.file} has the listener ${listener.class}. Port it to "listeners" if it is still wanted.`,
    );
  for (const [name, { class: className, file }] of registrations.workItems)
    if (className?.endsWith('Decorator'))
      old.notes.push(
        `${file} wraps the handler of "${name}" in ${className}. To reach an error event, throw an error whose name is its code.`,
      );
  for (const { kjar, options: flags } of kjars.bases)
    if (flags.length > 0)
      old.notes.push(`Deploy ${kjar.name} with ${flags.join(' ')}, which is not its default.`);
  for (const { name } of loose.filter((each) => !isTest(each.name))) {
    const kjar = found.find((each) => each.isProject && isInside(name, each.name));
    if (kjar) old.notes.push(`${name} is not deployed with the kjar ${kjar.name}.`);
  }
  return {
    ...tree,
    read: joined(readSources(loose, options), kjars),
    loose,
    bases: kjars.bases,
    modules: options.modules,
    java,
    old,
    registrations,
  };
}

/** The classes that kjars name. */
export function listenersOf(bases: readonly Base[]): string[] {
  const all = bases.flatMap(({ read }) => read.definitions);
  return [...new Set(all.flatMap(({ definition }) => definition.kjar?.listeners ?? []))];
}

/** The knowledge base that it was read in, if it is a kjar's. */
export function baseOf({ bases }: Application, definition: Definition): Base | undefined {
  return bases.find(({ read }) => read.definitions.some((each) => each.definition === definition));
}

/** With the components that expressions call, which are optional. */
export function classesOf(definition: Definition): HandlerUse[] {
  const components = actionsOf(definition).flatMap(
    (action) => (action.kind === 'script' && action.bean) || [],
  );
  return [...handlersOf(definition), ...components.map((handler) => ({ kind: 'action' as const, handler }))];
}

export function javaOfClass({ java }: Application, { className, optional }: Delegate): string | undefined {
  return optional ? java.fileOfComponent(className.split('.')[0] ?? '') : java.fileOf(className);
}

/** The names of the processes that it calls, as far as they are constant. */
export function calleesOf({ nodes }: Definition): { name: string; at: Definition['at'] }[] {
  return nodes.flatMap((node) => {
    const parts =
      node.kind === 'call-activity'
        ? node.process
        : node.kind === 'call' && node.callee
          ? [node.callee.binding === 'early' ? node.callee.name : node.callee.name.source]
          : [];
    const [name] = parts;
    return parts.length === 1 && typeof name === 'string' && !/[#$]\{/.test(name)
      ? { name, at: node.at }
      : [];
  });
}

/** Those of a process, or of a rule set's own files. */
export function globalsOf({ globals = [], rules = [] }: Definition): Declaration[] {
  return [...globals, ...rules.flatMap((file) => (file.isLibrary ? [] : sourceOf(file).globals))];
}

/** The text of all its scripts and expressions. */
export function scriptsOf(definition: Definition): string[] {
  const sources: string[] = [];
  JSON.stringify(definition, (_, value: unknown) => {
    const { language, source } = Object(value) as { language?: unknown; source?: unknown };
    if (typeof language === 'string' && typeof source === 'string') sources.push(source);
    return value;
  });
  return sources;
}

/** The values of `jbpm.cfg.xml` that its expressions name. jBPM's own keys have dots, which an expression cannot spell. */
export function constantsOf(
  definition: Definition,
  { values }: OldSettings,
): [name: string, value: string][] {
  const inExpressions = definition.scope
    ? []
    : scriptsOf(definition)
        .join('\n')
        .match(/[#$]\{[^}]*\}/g);
  const words = new Set(inExpressions?.join().match(/[\p{L}\p{N}_$]+/gu));
  return Object.entries(values).flatMap(([name, value = '']) => (words.has(name) ? [[name, value]] : []));
}
