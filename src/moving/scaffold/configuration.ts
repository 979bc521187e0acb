/** The text of `tokenway.config.ts`, and the stubs for the classes that jBPM has sent mail through. */
import type { Application } from '../application';
import { isApplications, MAIL_CLASSES } from '../old-settings';
import { Code, heading, literal, quote, Remarked, unported, type Names, type Stub } from './code';
import type { Carried } from './settings';

const MAIL_FUNCTIONS = {
  send: ['MailMessage', '(message: MailMessage): Promise<void>'],
  resolveAddress: [undefined, '(actor: string): Promise<string | string[] | null>'],
} as const;

export function mailStubs({ old, java }: Application, names: Names, out: string): Stub[] {
  return (['send', 'resolveAddress'] as const).flatMap((key): Stub[] => {
    const className = old.values[MAIL_CLASSES[key]];
    if (!isApplications(className)) return [];
    const file = names.file('mail', className.split('.').slice(-1));
    const [type, signature] = MAIL_FUNCTIONS[key];
    const text = [
      heading(className, java.fileOf(className), [old.files.jbpm ?? ''], out),
      ...(type ? [`import type { ${type} } from 'tokenway/worker';`, ''] : []),
      `export default async function ${signature} {`,
      unported(`${file}.ts`, '  '),
      '}\n',
    ];
    return [{ table: 'mail', key, file, text: text.join('\n') }];
  });
}

export function configurationText({ config, logsIn }: Carried, stubs: readonly Stub[], names: Names): string {
  const named = stubs.map((stub) => ({ ...stub, identifier: names.identifier(stub.file) }));
  const tableOf = (wanted: Stub['table']): object | undefined => {
    const entries = named.filter(({ table }) => table === wanted);
    return entries.length > 0
      ? Object.fromEntries(entries.map(({ key, identifier }) => [key, new Code(identifier)]))
      : undefined;
  };
  const { smtp, ...mail } = config.mail ?? {};
  const login =
    'The server wants a login. Set TOKENWAY_SMTP_URL to smtp://user:password@host:port for the worker.';
  const whole = {
    timeZone: new Remarked(
      "jBPM went by its server's zone. Put that here: business hours and dates depend on it.",
      'UTC',
    ),
    ...config,
    mail: (config.mail ?? tableOf('mail')) && {
      ...mail,
      smtp: logsIn ? new Remarked(login, smtp) : smtp,
      ...tableOf('mail'),
    },
    handlers: tableOf('handlers'),
    workItems: tableOf('workItems'),
    services: tableOf('services'),
    commands: tableOf('commands'),
  };
  return [
    "import type { Config } from 'tokenway/worker';",
    ...named.map(({ identifier, file }) => `import ${identifier} from ${quote(`./${file}`)};`),
    '',
    `export default ${literal(whole)} satisfies Config;\n`,
  ].join('\n');
}

export const TSCONFIG = {
  compilerOptions: { target: 'es2022', module: 'preserve', strict: true, noEmit: true, skipLibCheck: true },
  files: ['tokenway.config.ts'],
};
