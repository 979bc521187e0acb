/** The files in which an application has configured jBPM. */
import path from 'node:path';
import { Diagnostics } from '../model/diagnostics';
import { readSourceFile } from '../readers/files';
import { readJbpmConfiguration } from '../readers/settings/jbpm-configuration';
import { parseProperties } from '../readers/settings/properties';
import { headOf, isTest, rootOf } from './tree';

export interface OldSettings {
  /** The values of `jbpm.cfg.xml` and of the mail properties. Some are secret. */
  values: Record<string, string | undefined>;
  files: Partial<
    Record<
      'jbpm' | 'calendar' | 'templates' | 'mail' | 'ldap' | 'users' | 'roles' | 'identity' | 'addresses',
      string
    >
  >;
  /** What a person has to look at, since nothing takes it over. */
  notes: string[];
}

/** The keys that name a class of the application's, and for which the configuration has a function. */
export const MAIL_CLASSES = {
  send: 'jbpm.mail.class.name',
  resolveAddress: 'jbpm.mail.address.resolver',
} as const;

/** The keys that change how processes run, where they name something other than jBPM's own. */
const EXTENSIONS = new Map([
  ['jbpm.variable.resolver', 'Expressions see only variables, swimlanes and "constants".'],
  ['jbpm.function.mapper', 'Expressions cannot call its functions.'],
  ['jbpm.expression.evaluator', "Expressions are evaluated as by jBPM's own."],
  ['jbpm.task.instance.factory', 'Keep what it adds to tasks in their variables.'],
  ['jbpm.sub.process.resolver', 'Processes are found by their names.'],
  ['resource.node.types', 'Add its kinds of node with a module.'],
  ['resource.action.types', 'Add its elements with a module.'],
  ['resource.parsers', 'Read its files with a module.'],
  ['resource.varmapping', 'Variables are JSON, unless a persistence strategy stores them.'],
]);

export function isApplications(name: string | undefined): name is string {
  return name !== undefined && !/^org[./](jbpm|drools|kie)[./]/.test(name);
}

export function propertiesIn(file: string | undefined): Record<string, string> {
  const properties = file === undefined ? [] : [...parseProperties(readSourceFile(file).content)];
  return Object.fromEntries(properties.map(([key, { value }]) => [key, value.trim()]));
}

export function readOldSettings(all: readonly string[]): OldSettings {
  const notes: string[] = [];
  const roots = all
    .filter((file) => /\.xml$/i.test(file))
    .map((file) => ({ file, root: rootOf(headOf(file)).root }));
  const withRoot = (root: string): string[] => roots.flatMap((each) => (each.root === root ? each.file : []));
  const named = (pattern: RegExp): string[] => all.filter((file) => pattern.test(path.basename(file)));
  const withKey = (pattern: RegExp, key: RegExp): string[] =>
    named(pattern).filter((file) => Object.keys(propertiesIn(file)).some((each) => key.test(each)));
  const one = ([first, ...others]: string[]): string | undefined => {
    const rivals = others.filter((file) => !isTest(file));
    if (rivals.length > 0) notes.push(`${first ?? ''} is taken, and not ${rivals.join(', ')}.`);
    return first;
  };

  const rank = (file: string): number =>
    2 * Number(isTest(file)) + Number(path.basename(file) !== 'jbpm.cfg.xml');
  const jbpm = one(withRoot('jbpm-configuration').sort((a, b) => rank(a) - rank(b)));
  const diagnostics = new Diagnostics(jbpm ?? '');
  const values: OldSettings['values'] =
    jbpm === undefined ? {} : readJbpmConfiguration(readSourceFile(jbpm).content, diagnostics);
  for (const { file, line, message } of diagnostics.list())
    notes.push(`${file}:${line} cannot be read. ${message}`);
  /** A resource is anywhere on the class path. */
  const resource = (key: string, otherwise: string[]): string | undefined => {
    const name = values[key];
    if (name === undefined) return one(otherwise);
    const found = all.find((file) => path.resolve(file).endsWith(path.join(path.sep, name)));
    if (found === undefined && isApplications(name) && name !== 'jbpm.mail.templates.xml')
      notes.push(`${jbpm ?? ''} names ${name}, which is not in the tree.`);
    return found;
  };

  const callbacks = /usergroup|user\.?info|ldap/i;
  const ldap = withKey(new RegExp(`(${callbacks.source}).*\\.properties$`, 'i'), /^ldap\.user\.ctx$/);
  const plain = (pattern: RegExp): string | undefined =>
    one(named(pattern).filter((file) => !ldap.includes(file)));
  const files: OldSettings['files'] = {
    jbpm,
    calendar: resource('resource.business.calendar', named(/business\.calendar\.properties$/)),
    templates: resource('resource.mail.templates', withRoot('mail-templates')),
    mail: resource('resource.mail.properties', withKey(/mail.*\.properties$/i, /^mail\.(smtp\.)?host$/)),
    ldap: ldap.find((file) => /usergroup/i.test(file)) ?? ldap[0],
    users: plain(/(^|[.-])users\.properties$/),
    roles: plain(/(^|[.-])roles\.properties$/) ?? plain(/usergroups?(\.callback)?\.properties$/),
    identity: one([...withRoot('identity'), ...withRoot('identities')]),
    addresses: plain(/user\.?info\.properties$/i),
  };
  for (const [key, advice] of EXTENSIONS)
    if (isApplications(values[key])) notes.push(`${jbpm ?? ''} has ${values[key]} as ${key}. ${advice}`);
  return { values: { ...values, ...propertiesIn(files.mail) }, files, notes };
}
