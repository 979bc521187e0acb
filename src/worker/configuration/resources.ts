/** Reads the files that a configuration points to: jBPM's own, in their own formats. */
import path from 'node:path';
import { Authorization } from '../../access/authorization';
import { typesWantedBy } from '../../handlers/listeners';
import type { Permits } from '../../handlers/permissions';
import { routesOf } from '../../handlers/routes';
import { openIdentity } from '../../identity';
import type { Identity } from '../../identity/identity';
import { Diagnostics, formatDiagnostic, hasErrors, type Diagnostic } from '../../model/diagnostics';
import { variablesFromJavaScript } from '../../model/plain';
import { DEFAULT_SETTINGS, type Settings } from '../../model/settings';
import { existingFile, readSourceFile } from '../../readers/files';
import { propertiesOf, readCalendar } from '../../readers/settings/calendar';
import { recordTypesOf } from '../../readers/settings/classes';
import { readJbpmConfiguration } from '../../readers/settings/jbpm-configuration';
import { readMailTemplates } from '../../readers/settings/mail-templates';
import { parseProperties } from '../../readers/settings/properties';
import { ConfigError, type Config } from './schema';

export interface Resources {
  settings: Settings;
  /** The values of `jbpm.cfg.xml`, and of the mail properties that it names. */
  jbpm: Record<string, string | undefined>;
  identity?: Identity;
  permits: Permits;
  warnings: Diagnostic[];
  files: string[];
}

/** Resources that jBPM has in its own jar, and that a `jbpm.cfg.xml` often names all the same. */
const BUILT_IN = new Set(['org/jbpm/calendar/jbpm.business.calendar.properties', 'jbpm.mail.templates.xml']);

export function readResources(config: Config, folder: string): Resources {
  const files: string[] = [];
  const all: Diagnostics[] = [];
  const diagnosticsFor = (name: string): Diagnostics => (all[all.length] = new Diagnostics(name));
  const read = <T>(
    file: string | undefined,
    parse: (content: Buffer, diagnostics: Diagnostics) => T,
  ): T | undefined => {
    if (file === undefined) return undefined;
    files.push(file);
    return parse(readSourceFile(file).content, diagnosticsFor(file));
  };
  const configured = (given: string | undefined): string | undefined => given && path.resolve(folder, given);

  const jbpmFile = configured(config.jbpmConfig) ?? existingFile(path.join(folder, 'jbpm.cfg.xml'));
  const jbpm: Resources['jbpm'] = read(jbpmFile, readJbpmConfiguration) ?? {};
  /** A resource is on jBPM's class path, whose root is where `jbpm.cfg.xml` lies. */
  const resource = (key: string, usualName?: string): string | undefined => {
    const name = jbpm[key];
    const file = name === undefined ? undefined : path.join(path.dirname(jbpmFile ?? folder), name);
    const found = file && (existingFile(file) ?? (BUILT_IN.has(name ?? '') ? undefined : file));
    if (found) return found;
    return usualName && existingFile(path.join(jbpmFile ? path.dirname(jbpmFile) : folder, usualName));
  };

  const calendar =
    typeof config.calendar === 'object'
      ? readCalendar(propertiesOf(config.calendar), diagnosticsFor('"calendar" in the configuration'))
      : read(
          configured(config.calendar) ??
            resource('resource.business.calendar', 'jbpm.business.calendar.properties'),
          (content, diagnostics) => readCalendar(parseProperties(content), diagnostics),
        );
  const templates = read(
    configured(config.mail?.templates) ?? resource('resource.mail.templates', 'jbpm.mail.templates.xml'),
    readMailTemplates,
  );
  const mailProperties = read(resource('resource.mail.properties'), parseProperties) ?? [];

  const diagnostics = all.flatMap((each) => each.list());
  if (hasErrors(diagnostics)) throw new ConfigError(diagnostics.map(formatDiagnostic).join('\n'));
  // jBPM's own keys have dots, which an expression cannot spell, and some are secret.
  const constants = Object.entries(jbpm).flatMap(([name, value = '']): [string, string][] =>
    name.includes('.') ? [] : [[name, value]],
  );
  const people = config.identity && openIdentity(config.identity, folder);
  const workItems = routesOf(config.workItems);
  const ordinary = Object.keys(config.workItems ?? {}).filter((name) => !Object.hasOwn(workItems, name));
  const routes = { handlers: routesOf(config.handlers), workItems, ordinary };
  return {
    settings: {
      zone: config.timeZone ?? DEFAULT_SETTINGS.zone,
      calendar: DEFAULT_SETTINGS.calendar,
      ...calendar,
      globals: config.globals && variablesFromJavaScript(config.globals),
      classes: config.classes && recordTypesOf(config.classes),
      ruleCalendars: config.ruleCalendars,
      passesResults: config.passResults,
      listensTo: typesWantedBy(config.listeners),
      routes: Object.keys({ ...routes.handlers, ...routes.workItems }).length > 0 ? routes : undefined,
      mailTemplates: { ...DEFAULT_SETTINGS.mailTemplates, ...templates?.mailTemplates },
      mailVariables: templates?.mailVariables ?? {},
      constants: { ...Object.fromEntries(constants), ...config.constants },
    },
    jbpm: {
      ...jbpm,
      ...Object.fromEntries([...mailProperties].map(([key, { value }]) => [key, value.trim()])),
    },
    identity: people?.identity,
    permits: new Authorization(config.authorization, people?.identity).permits,
    warnings: diagnostics,
    files: [...files, ...(people?.files ?? [])],
  };
}
