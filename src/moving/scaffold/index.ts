/** Writes what a team needs beside its definitions. A file that exists is never touched. */
import { lstatSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { quoted } from '../../model/diagnostics';
import { own } from '../../model/json';
import { isRuleSet } from '../../model/rule-set';
import { readDefinitionFiles } from '../../readers/files';
import { findProjects } from '../../readers/kjar/projects';
import { fileBeside } from '../../readers/modules';
import { baseName, type SourceFile } from '../../readers/source-file';
import { nameClash } from '../../readers/together';
import type { Config } from '../../worker/configuration/schema';
import type { Application } from '../application';
import { Names, quote, type Stub } from './code';
import { configurationText, mailStubs, TSCONFIG } from './configuration';
import { handlerStubs } from './handlers';
import { kjarNotes, mavenFor } from './kjars';
import { firstScenario } from './scenarios';
import { carrySettings, PEOPLE_FILE } from './settings';
import { workItemStubs } from './work-items';

export interface Scaffold {
  written: string[];
  /** Those that were there already. */
  kept: string[];
  notes: string[];
  /** What to give to `dev` or `deploy`, so that they take the same definitions. */
  deploy: string[];
}

export interface ScaffoldOptions {
  out: string;
  /** The configuration that is there already. */
  existing?: { file: string; config: Config };
}

/** As few paths as have just the wanted files. `deploy` takes copies too, and passes unusual names by. */
function covering(paths: readonly string[], wanted: ReadonlySet<string>): string[] {
  return paths.flatMap((each) => {
    const inside = [...wanted].filter((file) => file === each || !path.relative(each, file).startsWith('..'));
    if (inside.length === 0 || !statSync(each).isDirectory()) return inside;
    const found = readDefinitionFiles([each]).map(({ name }) => name);
    const others = inside.filter((file) => !found.includes(file));
    return found.length > 0 && findProjects([each]).length === 0 && found.every((file) => wanted.has(file))
      ? [each, ...others]
      : covering(
          readdirSync(each).map((name) => path.join(each, name)),
          wanted,
        );
  });
}

function isRegistered({ table, key }: Stub, config: Config): boolean {
  return own(config[table] as Record<string, unknown> | undefined, key) !== undefined;
}

export async function writeScaffold(
  application: Application,
  paths: readonly string[],
  { out, existing }: ScaffoldOptions,
): Promise<Scaffold> {
  const scaffold: Scaffold = { written: [], kept: [], notes: [...application.old.notes], deploy: [] };
  const isThere = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  const write = (name: string, content: string | Uint8Array | object): string => {
    const file = path.join(out, name);
    if (isThere(file)) return (scaffold.kept[scaffold.kept.length] = file);
    mkdirSync(path.dirname(file), { recursive: true });
    const isRaw = typeof content === 'string' || ArrayBuffer.isView(content);
    writeFileSync(file, isRaw ? (content as Uint8Array) : `${JSON.stringify(content, null, 2)}\n`, {
      flag: 'wx',
    });
    return (scaffold.written[scaffold.written.length] = file);
  };

  const names = new Names();
  const carried = carrySettings(application, out);
  if (!existing) carried.config.maven = mavenFor(application.bases);
  const stubs = [handlerStubs, workItemStubs, mailStubs]
    .flatMap((stubsOf) => stubsOf(application, names, out, existing?.config.workItems))
    .filter((stub) => !existing || !isRegistered(stub, existing.config));
  if (existing) {
    scaffold.kept.push(existing.file);
    for (const { table, key, file } of stubs)
      scaffold.notes.push(`Import ./${file} in ${existing.file}, and add it to "${table}" as ${quote(key)}.`);
    const lacking = Object.entries(carried.config).filter(
      ([key, value]) => value && !(key in existing.config),
    );
    for (const [key, value] of lacking)
      scaffold.notes.push(`Add to ${existing.file}: ${key}: ${JSON.stringify(value)}`);
  } else {
    write('tokenway.config.ts', configurationText(carried, stubs, names));
    write('tsconfig.json', TSCONFIG);
    scaffold.notes.push(...carried.notes);
  }
  scaffold.notes.push(...kjarNotes(application.bases, existing?.config));
  if (carried.people && !existing?.config.identity) write(PEOPLE_FILE, carried.people);
  for (const { file, text } of stubs) write(`${file}.ts`, text);

  // Only a process archive or a kjar can be deployed as it is. What lies in a jar or a war is taken out.
  const takeOut = ({ name, content, tree }: SourceFile): string => {
    const [archive = '', ...inner] = name.split('!/');
    if (inner.length === 0) return name;
    const [, stem = '', extension = ''] = /^(.*?)((?:\.\w{1,8})*)$/s.exec(baseName(name)) ?? [];
    const folders = [baseName(archive), ...inner.join('/').split('/').slice(0, -1)];
    const place = names.file('definitions', [...folders, stem]).concat(extension);
    for (const each of application.modules?.flatMap(({ files = [] }) => files) ?? []) {
      const beside = fileBeside({ name, content, tree }, each, []);
      const file = path.join(path.dirname(place), each);
      if (beside && !scaffold.written.includes(path.join(out, file))) write(file, beside);
    }
    return write(place, content);
  };
  const loose = application.loose.filter((source) => !application.forms.includes(source));
  // A scenario names only those of a kjar's files that it plays.
  const inKjars = application.bases.flatMap(({ read }) =>
    read.definitions.flatMap(({ source, companions = [] }) => [source, ...companions]),
  );
  const sources = new Map([...loose, ...inKjars].map((source) => [source.name, source]));
  const places = new Map([...sources].map(([name, source]) => [name, takeOut(source)]));
  const placeOf = (source: string): string => places.get(source) ?? source.replace(/!\/.*/s, '');
  for (const read of application.read.definitions.filter(({ definition }) => !isRuleSet(definition.name))) {
    const name = `${names.file('scenarios', [read.definition.name])}.scenario.json`;
    const file = path.join(out, name);
    const { json, remark } = isThere(file)
      ? { json: {}, remark: undefined }
      : await firstScenario(read, application, carried, { file, out, placeOf });
    if (json) write(name, json);
    if (remark !== undefined)
      scaffold.notes.push(`${json ? file : `"${read.definition.name}" has no scenario`}: ${remark}`);
  }

  const alone = application.loose.map(({ name }) => placeOf(name));
  const broken = new Set(
    application.read.diagnostics.flatMap(({ severity, file }) => (severity === 'error' ? placeOf(file) : [])),
  );
  for (const file of broken)
    scaffold.notes.push(
      `${file} has errors, ${alone.includes(file) ? 'and is left out' : 'so its kjar is refused'}. "tokenway check" shows them.`,
    );
  const { definitions } = application.read;
  const doubles = new Set(
    definitions.flatMap(({ definition, source }) =>
      nameClash(definition, definitions) ? placeOf(source.name) : [],
    ),
  );
  if (doubles.size > 0)
    scaffold.notes.push(
      `These define a process that an earlier file has, and so cannot be deployed with it: ${quoted(doubles)}.`,
    );
  const wanted = new Set(
    loose.map(({ name }) => placeOf(name)).filter((file) => !broken.has(file) && !doubles.has(file)),
  );
  const extracted = path.join(out, 'definitions');
  const hasExtracted = loose.some(({ name }) => name.includes('!/'));
  const kjars = application.bases.flatMap(({ kjars: all, options }) => (options.length > 0 ? [] : all));
  scaffold.deploy = [
    ...new Set([...kjars, ...covering(hasExtracted ? [...paths, extracted] : paths, wanted)]),
  ];
  return scaffold;
}
