/** The settings that a process uses, and that the configuration lacks. */
import path from 'node:path';
import { holdsUnported } from '../handlers/unported';
import type { Definition } from '../model/definition';
import type { Position } from '../model/diagnostics';
import { graphOf, triggersOf } from '../model/graph';
import { actionsOf, workItemsOf } from '../model/inventory';
import { own } from '../model/json';
import { OFFICE_KEY } from '../readers/settings/office-hours';
import { jbpmSmtp } from '../worker/configuration/mailer';
import type { Resources } from '../worker/configuration/resources';
import type { Config } from '../worker/configuration/schema';
import { constantsOf, globalsOf, type Application } from './application';
import { isApplications, MAIL_CLASSES, propertiesIn } from './old-settings';

export interface Configured extends Pick<Resources, 'settings' | 'jbpm' | 'files'> {
  config: Config;
}

export interface SettingNeed {
  /** Its key in the configuration. */
  name: string;
  message: string;
  at: Position;
  java?: string;
}

function* mailNeeds(
  definition: Definition,
  { old, java }: Application,
  { config, jbpm, settings }: Configured,
): Generator<SettingNeed> {
  const { mail = {} } = config;
  const actions = actionsOf(definition).filter((action) => action.kind === 'mail');
  const deadlines = definition.nodes.filter(
    (node) => node.kind === 'work' && node.inputs?.some(({ target }) => /^Not\w+Notify$/.test(target)),
  );
  const items = workItemsOf(definition).filter(
    ({ name }) => name === 'Email' && !own(config.workItems, name),
  );
  const [first] = [...actions, ...deadlines, ...items];
  if (!first) return;
  const [toActors] = [
    ...actions.filter(({ fields, template = '' }) =>
      Object.keys({ ...own(settings.mailTemplates, template), ...fields }).some((field) =>
        /actors/i.test(field),
      ),
    ),
    ...deadlines,
  ];
  const ported = (key: keyof typeof MAIL_CLASSES, { at }: { at: Position }): SettingNeed | undefined => {
    const className = old.values[MAIL_CLASSES[key]] ?? jbpm[MAIL_CLASSES[key]];
    return isApplications(className) && (!mail[key] || holdsUnported(mail[key]))
      ? { name: `mail.${key}`, message: `port ${className}`, at, java: java.fileOf(className) }
      : undefined;
  };
  const sender = ported('send', first);
  if (sender) yield sender;
  else if (!(mail.send ?? mail.smtp ?? jbpmSmtp(jbpm) ?? process.env.TOKENWAY_SMTP_URL))
    yield { name: 'mail.smtp', message: 'it sends mail, and there is no server', at: first.at };
  if (!toActors) return;
  const resolver = ported('resolveAddress', toActors);
  if (resolver) yield resolver;
  else if (!(config.identity ?? mail.addresses ?? mail.domain ?? mail.resolveAddress))
    yield {
      name: 'mail.addresses',
      message: 'it mails to actors, and nothing gives their addresses',
      at: toActors.at,
    };
}

/** jPDL says which durations are business time. Later, a calendar makes it of all. */
function useOfCalendar(definition: Definition, calendar: string): { at: Position } | undefined {
  if (definition.scope) {
    const hasOfficeHours = Object.keys(propertiesIn(calendar)).some((key) => OFFICE_KEY.test(key));
    return definition.nodes.find(
      (node) => hasOfficeHours && triggersOf(node).some(({ kind }) => kind === 'timer'),
    );
  }
  const timers = actionsOf(definition).flatMap((action) =>
    action.kind === 'create-timer' ? { ...action.timer, at: action.at } : [],
  );
  return [...timers, ...graphOf(definition).tasks()].find((each) =>
    /business/i.test(`${each.due?.offset ?? ''} ${'repeat' in each ? (each.repeat ?? '') : ''}`),
  );
}

export function* settingNeeds(
  definition: Definition,
  application: Application,
  configured: Configured,
): Generator<SettingNeed> {
  const { config, settings, files } = configured;
  const { old } = application;
  const { at } = definition;
  yield* mailNeeds(definition, application, configured);
  const { calendar, jbpm = '' } = old.files;
  const hasCalendar =
    config.calendar !== undefined ||
    files.some((file) => path.basename(file) === path.basename(calendar ?? ''));
  const use = calendar !== undefined && !hasCalendar && useOfCalendar(definition, calendar);
  if (use) yield { name: 'calendar', message: `it counts business time, by ${calendar}`, at: use.at };
  for (const [name] of constantsOf(definition, old))
    if (own(settings.constants, name) === undefined)
      yield { name: `constants.${name}`, message: `an expression reads it from ${jbpm}`, at };
  for (const { name, type } of globalsOf(definition))
    if (own(settings.globals, name) === undefined)
      yield {
        name: `globals.${name}`,
        message: 'the application gave this global its value',
        at,
        java: type && application.java.fileOf(type),
      };
}
