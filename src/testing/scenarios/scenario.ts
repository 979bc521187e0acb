/** Reads a `*.scenario.json`. docs/testing.md describes the format. */
import path from 'node:path';
import { z } from 'zod';
import type { Definition } from '../../model/definition';
import { Diagnostics, formatDiagnostic, hasErrors, type Diagnostic } from '../../model/diagnostics';
import type { JsonObject } from '../../model/json';
import { isRuleSet, ruleSetDefinition } from '../../model/rule-set';
import { DEFAULT_SETTINGS, type Settings } from '../../model/settings';
import type { AnyModule } from '../../modules/module';
import { readSources } from '../../readers';
import { positionIn } from '../../readers/encoding';
import { readSourceFile, readTextFile } from '../../readers/files';
import { faultInJson } from '../../readers/json-fault';
import { propertiesOf, readCalendar } from '../../readers/settings/calendar';
import { objectionsTo, recordTypesOf, type ClassDescriptions } from '../../readers/settings/classes';
import { readMailTemplates } from '../../readers/settings/mail-templates';
import { placeOf, sourcesOf } from './sources';

const object = z.record(z.string(), z.json()) as z.ZodType<JsonObject>;
const text = z.string().optional();

const SEEN_KEYS = [
  'state',
  'waiting',
  'tasks',
  'timers',
  'variables',
  'printed',
  'printedInAnyOrder',
  'calls',
  'callsInAnyOrder',
  'mail',
  'fired',
  'firedInAnyOrder',
  'facts',
  'globals',
  'modules',
  'rows',
] as const;
const common = {
  expect: (z.partialRecord(z.enum(SEEN_KEYS), z.json()) as z.ZodType<JsonObject>).optional(),
  description: text,
};

const VERBS = {
  start: z.strictObject({
    ...common,
    start: z.string().nullable(),
    variables: object.optional(),
    actor: text,
    transition: text,
  }),
  signal: z.strictObject({ ...common, signal: z.string(), transition: text, variables: object.optional() }),
  complete: z.strictObject({
    ...common,
    complete: z.string(),
    task: text,
    transition: text,
    results: object.optional(),
    actor: text,
  }),
  abort: z.strictObject({ ...common, abort: z.string() }),
  event: z.strictObject({ ...common, event: z.string(), data: z.json().optional() }),
  message: z.strictObject({ ...common, message: z.string(), data: z.json().optional() }),
  set: z.strictObject({ ...common, set: object }),
  advance: z.strictObject({ ...common, advance: z.string() }),
  cancel: z.strictObject({ ...common, cancel: z.literal(true) }),
  insert: z.strictObject({ ...common, insert: z.array(z.json()), entryPoint: text }),
  update: z.strictObject({ ...common, update: z.int().min(0), fields: object.optional() }),
  retract: z.strictObject({ ...common, retract: z.int().min(0) }),
  fire: z.strictObject({ ...common, fire: z.union([z.literal(true), z.int32().min(0)]), focus: text }),
  query: z.strictObject({ ...common, query: z.string(), arguments: z.array(z.json()).optional() }),
};

export type Step = z.infer<(typeof VERBS)[keyof typeof VERBS]>;

/** The verb decides which fields a step may have, which gives a better message than a union would. */
const step = z.looseObject({}).transform((value, context): Step => {
  const schema = Object.entries(VERBS).find(([verb]) => verb in value)?.[1];
  const result = schema?.safeParse(value);
  if (result?.success) return result.data;
  for (const { path: at, message } of result?.error.issues ?? [
    { path: [], message: `A step needs one of the verbs ${Object.keys(VERBS).join(', ')}` },
  ]) {
    context.addIssue({ code: 'custom', path: at, message });
  }
  return z.NEVER;
});

const schema = z
  .strictObject({
    definitions: z.array(z.string()).min(1),
    kbase: text,
    ksession: text,
    clock: z.iso.datetime({ offset: true }).optional(),
    calendar: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
    stubs: z
      .record(
        z.string(),
        z.strictObject({
          returns: z
            .string()
            .nullish()
            .transform((value) => value ?? undefined),
          variables: object.optional(),
        }),
      )
      .default({}),
    globals: object.optional(),
    constants: z.record(z.string(), z.string()).default({}),
    mailTemplates: text,
    classes: z.custom<ClassDescriptions>().optional(),
    source: text,
    description: text,
    steps: z.array(step),
  })
  .superRefine((scenario, context) => {
    for (const objection of objectionsTo(scenario)) context.addIssue({ code: 'custom', ...objection });
  });

export interface Scenario extends Pick<z.infer<typeof schema>, 'clock' | 'stubs' | 'steps'> {
  definitions: Definition[];
  /** Holds the facts while no instance does. */
  session: Definition;
  settings: Settings;
  modules?: readonly AnyModule[];
}

/** A scenario that cannot be played. */
export class ScenarioError extends Error {}

/** Given `json`, the file need not exist. */
export function readScenario(file: string, modules?: readonly AnyModule[], json = parseJson(file)): Scenario {
  const { data, error } = schema.safeParse(json);
  if (error) throw new ScenarioError(`${file} is not a valid scenario:\n${z.prettifyError(error)}`);
  const classes = data.classes && recordTypesOf(data.classes);
  const { sources, diagnostics: ofKjars } = sourcesOf(file, data);
  const read = readSources(sources, { ruleSet: 'scenario', classes, modules });
  const definitions = read.definitions.map(({ definition }) => definition);
  const calendarDiagnostics = new Diagnostics(file);
  const calendar = data.calendar && readCalendar(propertiesOf(data.calendar), calendarDiagnostics);
  const mailDiagnostics = new Diagnostics(data.mailTemplates ?? file);
  const mail =
    data.mailTemplates === undefined
      ? undefined
      : readMailTemplates(readSourceFile(placeOf(file, data.mailTemplates)).content, mailDiagnostics);
  const diagnostics: Diagnostic[] = [
    ...ofKjars,
    ...read.diagnostics,
    ...calendarDiagnostics.list(),
    ...mailDiagnostics.list(),
  ];
  if (hasErrors(diagnostics))
    throw new ScenarioError(
      diagnostics
        .filter(({ severity }) => severity === 'error')
        .map(formatDiagnostic)
        .join('\n'),
    );
  return {
    ...data,
    modules,
    definitions: definitions.filter(({ name }) => !isRuleSet(name)),
    session:
      definitions.find(({ name }) => isRuleSet(name)) ??
      ruleSetDefinition('scenario', path.basename(file), {}),
    settings: {
      ...DEFAULT_SETTINGS,
      ...calendar,
      ...mail,
      mailTemplates: { ...DEFAULT_SETTINGS.mailTemplates, ...mail?.mailTemplates },
      constants: data.constants,
      globals: data.globals,
      classes,
    },
  };
}

function parseJson(file: string): unknown {
  const source = readTextFile(file);
  try {
    return JSON.parse(source);
  } catch (error) {
    const { offset, reason } = faultInJson(source, error);
    const { line, column } = positionIn(source, offset);
    throw new ScenarioError(`${file}:${line}:${column}: The scenario is not JSON. ${reason}.`);
  }
}
