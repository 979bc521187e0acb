/** The configuration's values, from jBPM's files. A file that holds secrets is pointed to, and never copied. */
import path from 'node:path';
import { Diagnostics, messageOf } from '../../model/diagnostics';
import { own } from '../../model/json';
import { readSourceFile } from '../../readers/files';
import type { ClassDescription, ClassDescriptions } from '../../readers/settings/classes';
import { parseXml } from '../../readers/xml/parse';
import { jbpmSmtp } from '../../worker/configuration/mailer';
import { readResources } from '../../worker/configuration/resources';
import type { Config } from '../../worker/configuration/schema';
import { constantsOf, type Application } from '../application';
import { propertiesIn, type OldSettings } from '../old-settings';
import { relative } from './code';

export const PEOPLE_FILE = 'people.json';

export interface Carried {
  config: Pick<Config, 'calendar' | 'constants' | 'classes' | 'identity' | 'mail' | 'maven'>;
  /** The content of the file of users and groups, where the old one is in a form that is not read. */
  people?: object;
  /** The old mail server wants a password. */
  logsIn: boolean;
  notes: string[];
}

const JAVA_PRIMITIVE =
  /^(byte|short|int|long|float|double|boolean|Integer|Long|Float|Double|BigDecimal|BigInteger|Date)$/;

function isSecret(name: string, value: unknown): boolean {
  const hasLogin =
    typeof value === 'string' && /\/\/[^/\s]*:[^/\s]*@|(pass\w*|pwd|secret|token|key)=/i.test(value);
  return hasLogin || (typeof value === 'string' && /pass|pwd|secret|token|credential|key|auth/i.test(name));
}

function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.values(value).some((each) => each !== undefined) ? value : undefined;
}

/** Without passwords. */
function peopleIn({ identity, roles }: OldSettings['files']): object | undefined {
  const root =
    identity === undefined
      ? undefined
      : parseXml(readSourceFile(identity).content, new Diagnostics(identity));
  const all = (kind: string, names: Record<string, string>): Record<string, string | undefined>[] =>
    (root?.children(kind) ?? []).map((element) =>
      Object.fromEntries(
        Object.entries(names).map(([key, name]) => [key, element.attribute(name) || undefined]),
      ),
    );
  const users = all('user', { id: 'name', email: 'email' });
  if (users.length > 0) {
    const groups = all('group', { id: 'name', type: 'type', parent: 'parent' });
    return { users, groups, memberships: all('membership', { user: 'user', group: 'group', role: 'role' }) };
  }
  const held = Object.entries(propertiesIn(roles));
  const memberships = held.flatMap(([user, list]) =>
    (list.match(/[^,\s][^,]*/g) ?? []).map((group) => ({ user, group: group.trim() })),
  );
  const groups = [...new Set(memberships.map(({ group }) => group))].map((id) => ({ id }));
  return held.length > 0 ? { users: held.map(([id]) => ({ id })), groups, memberships } : undefined;
}

/** What rules use of the classes that the tree has, as far as that needs no method. */
function classesIn({ read, java }: Application): ClassDescriptions {
  const described = [...new Set(read.needs.map((need) => need.class))].flatMap(
    (name): [string, ClassDescription][] => {
      const found = java.describe(name);
      if (!found) return [];
      const uses = (kind: string, member?: string): boolean =>
        read.needs.some(
          (need) => need.class === name && need.kind === kind && (member ?? need.member) === need.member,
        );
      const constants = [...found.constants].filter(
        ([each, value]) => uses('constant', each) && !isSecret(each, value),
      );
      const description = unlessEmpty({
        values: found.values,
        fields: unlessEmpty(
          Object.fromEntries(
            [...found.fields].filter(([, type]) => !found.values && JAVA_PRIMITIVE.test(type)),
          ),
        ),
        constants: unlessEmpty(Object.fromEntries(constants)),
        constructors: uses('constructor') ? unlessEmpty(found.constructors) : undefined,
      });
      return description ? [[name, description]] : [];
    },
  );
  return Object.fromEntries(described);
}

export function carrySettings(application: Application, out: string): Carried {
  const { files, values: written } = application.old;
  const notes: string[] = [];
  const values = Object.fromEntries(
    Object.entries(written).filter(([name, value = '']) => {
      const isFiltered = /\$\{.*\}|^@.*@$/.test(value);
      if (isFiltered && /mail/.test(name) && !isSecret(name, value))
        notes.push(`${name} is filled in by the build, and so is left out.`);
      return !isFiltered;
    }),
  );
  /** A setting that a worker would refuse to start with is left out. */
  const ifSound = <T extends Config>(
    file: string | undefined,
    settingFor: (name: string) => T,
  ): T | undefined => {
    if (file === undefined) return undefined;
    const setting = settingFor(relative(out, file));
    try {
      readResources(setting, path.resolve(out));
      return setting;
    } catch (error) {
      notes.push(`${file} is left out. ${messageOf(error)}`);
      return undefined;
    }
  };

  const constants = application.read.definitions
    .flatMap(({ definition }) => constantsOf(definition, { ...application.old, values }))
    .filter(([name, value]) => {
      if (isSecret(name, value))
        notes.push(`The constant ${name} looks like a secret, and is left out. Histories would record it.`);
      return !isSecret(name, value);
    });
  const roles = files.roles === undefined ? undefined : relative(out, files.roles);
  const directory =
    ifSound(files.ldap, (ldap) => ({ identity: { ldap } })) ??
    ifSound(files.users, (users) => ({ identity: { users, roles } }));
  const people = directory ? undefined : peopleIn(files);
  if (people)
    notes.push(
      `${PEOPLE_FILE} has the users and groups, without passwords. "tokenway hash-password" makes new ones.`,
    );
  const { host, port, secure, requireTLS, ignoreTLS, auth } = jbpmSmtp(values) ?? {};
  const addresses = Object.entries(propertiesIn(files.addresses)).flatMap(([user, info]) => {
    const [address = ''] = info.split(':');
    return address.includes('@') ? [[user, address] as const] : [];
  });
  const mail = unlessEmpty({
    from: own(values, 'jbpm.mail.from.address') ?? own(values, 'mail.from'),
    bcc: own(values, 'jbpm.mail.bcc.address'),
    ...ifSound(files.templates, (templates) => ({ mail: { templates } }))?.mail,
    addresses: unlessEmpty(Object.fromEntries(addresses)),
    smtp:
      typeof host !== 'string' || host.includes('@')
        ? undefined
        : {
            host,
            port: Number.isInteger(port) ? port : undefined,
            secure: secure || undefined,
            requireTLS: requireTLS || undefined,
            ignoreTLS: (ignoreTLS && !secure) || undefined,
          },
  });
  if (mail?.smtp)
    notes.push(
      `Mail goes to ${String(host)}, under "tokenway dev" too. Remove mail.smtp to have it shown in the log.`,
    );
  return {
    config: {
      ...ifSound(files.calendar, (calendar) => ({ calendar })),
      identity: directory?.identity ?? (people && { file: PEOPLE_FILE }),
      constants: unlessEmpty(Object.fromEntries(constants)),
      classes: unlessEmpty(classesIn(application)),
      mail,
    },
    people,
    logsIn: auth !== undefined || own(values, 'mail.smtp.auth') === 'true',
    notes: [...new Set(notes)],
  };
}
