/** Yorc's Slurm and Singularity nodes. */
import { Luggage } from './files';
import type { Fields, JobReading } from './jobs';
import { SINGULARITY_JOB, type Artifact } from './templates';
import { concatenation, inside, isNothing, mapOf, termOf, textOf, type Term } from './terms';

const SLURM_OPTIONS =
  'name tasks nodes cpus_per_task mem_per_node time account reservation extra_options'.split(' ');
const EXECUTION_OPTIONS = ['command', 'args', 'env_vars', 'in_script_options'];
/** Yorc's earlier releases, and its manual, have the options as properties of the node itself. */
export const SLURM_PROPERTIES = [
  ...SLURM_OPTIONS,
  ...'slurm_options execution_options working_directory environment_file credentials batch'.split(' '),
  ...'exec_command exec_args singularity_command_options singularity_debug'.split(' '),
];

const PUBLIC_REGISTRIES = /(^|\.)(docker\.(com|io)|singularity-hub\.org)$/;
const WORD = /(?:[^\s'"\\]+|\\.|'[^']*'|"(?:[^"\\]|\\.)*"|['"\\])+/gs;

function unquoted(word: string): string {
  return word.replace(
    /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs,
    (_, escaped?: string, single?: string, double?: string) =>
      escaped ?? single ?? (double ?? '').replace(/\\(["\\$`])/g, '$1'),
  );
}

/** Yorc hands these to a shell, so what the author has written may be several words. A value stays inside its word. */
function wordsOf(term: Term): Term[] {
  if (term.kind !== 'constant' && term.kind !== 'concat') return [term];
  const { item } = term;
  const parts = term.kind === 'concat' ? term.parts : [term];
  const values = parts.filter(({ kind }) => kind !== 'constant');
  const text = parts
    .map((part) => (part.kind === 'constant' ? textOf(part).replaceAll('\0', '') : '\0'))
    .join('');
  if (/[$`]/.test(text.replace(/'[^']*'/g, '')) || /[|&;<>*]/.test(text.replace(/'[^']*'|"[^"]*"/g, '')))
    item.diagnostics.warning(
      'no-shell',
      item.at,
      'No shell reads this, so its "$", "|", ">" and the like are passed on as they are.',
      'Put it in a batch script, or make the command "bash" with the args "-c" and the text.',
    );
  return (text.match(WORD) ?? []).map((word) =>
    concatenation(
      unquoted(word)
        .split('\0')
        .flatMap((piece, index) => [...(index > 0 ? values.splice(0, 1) : []), termOf(piece, item)]),
      item,
    ),
  );
}

function optionsOf(list: Term | undefined): Term | undefined {
  if (list?.kind !== 'list') return list;
  const dashed = (option: Term): Term =>
    option.kind === 'constant' && /^[a-z][\w-]*=/i.test(textOf(option))
      ? termOf(`--${textOf(option)}`, option.item)
      : option;
  return { ...list, items: list.items.flatMap((option) => wordsOf(dashed(option))) };
}

/** From a list of `NAME=value`. */
function variablesOf(list: Term | undefined): Record<string, Term> {
  if (!list || isNothing(list)) return {};
  if (list.kind === 'map') return list.entries;
  return Object.fromEntries(
    (list.kind === 'list' ? list.items : [list]).flatMap((entry) => {
      const [first = entry, ...rest] = entry.kind === 'concat' ? entry.parts : [entry];
      const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(textOf(first)) ?? [];
      const { item } = entry;
      if (name !== undefined) return [[name, concatenation([termOf(value, item), ...rest], item)]];
      item.diagnostics.error(
        'invalid-value',
        item.at,
        'Each of env_vars has to be NAME=value.',
        'Write the name out. The value may be a function, with concat.',
      );
      return [];
    }),
  );
}

function imageOf({ file, repository }: Artifact, { imports }: JobReading): Term {
  const image = file.text() ?? '';
  const known = imports.section('repositories').get(repository?.text() ?? '');
  const url = (known?.isMap ? known.get('url') : known)?.text() ?? '';
  const host = URL.canParse(url) ? new URL(url).host : '';
  const isPrivate = host !== '' && !PUBLIC_REGISTRIES.test(host) && !image.includes(`://${host}/`);
  return termOf(isPrivate ? image.replace('://', () => `://${host}/`) : image, file);
}

function userOf(credentials: Term | undefined): Term | undefined {
  const secret = ['token', 'keys']
    .map((key) => inside(credentials, key))
    .find((each) => each && textOf(each) !== '');
  secret?.item.diagnostics.warning(
    'credentials-ignored',
    secret.item.at,
    'Only the user of the credentials is read. A password or a key would be in the history of every run.',
    'Give the user a key under "ssh.users" of the location.',
  );
  return inside(credentials, 'user');
}

export function slurmFields(reading: JobReading): Fields {
  const { template } = reading;
  const { item, operations } = template;
  const options = reading.group('slurm_options', SLURM_OPTIONS);
  const execution = reading.group('execution_options', EXECUTION_OPTIONS);
  const option = (name: string): Term | undefined => inside(options, name) ?? reading.property(name);

  const operation = [operations.submit, operations.run].find((each) => each?.artifact) ?? operations.submit;
  const artifact = operation?.artifact?.file.value === 'embedded' ? undefined : operation?.artifact;
  const isImage =
    template.base === SINGULARITY_JOB || artifact?.types.some((type) => type.endsWith('SlurmJobImage'));
  if (isImage && !artifact) reading.missing('image', 'Make one the implementation of "submit".');
  const luggage = new Luggage(true);
  const script = artifact && !isImage ? termOf(luggage.add(artifact.file), artifact.file) : undefined;
  const others = [...template.artifacts.values()].filter((each) => each !== artifact).map(({ file }) => file);
  for (const file of [...others, ...(operation?.dependencies ?? [])]) luggage.add(file);

  const written = inside(execution, 'command') ?? reading.property('exec_command');
  const words = written && !script ? wordsOf(written) : [];
  // It is run by srun anyway.
  if (words[0] && textOf(words[0]) === 'srun' && words[1] && !textOf(words[1]).startsWith('-')) words.shift();
  const given = inside(execution, 'args') ?? reading.property('exec_args');
  const [command, ...leading] = words;
  if (leading.length > 0 && given?.kind === 'code')
    given.item.diagnostics.error(
      'invalid-value',
      given.item.at,
      'With a list of args that is worked out, the command has to be one word.',
      'Put its other words in that list.',
    );
  const args: Term | undefined =
    leading.length > 0
      ? {
          kind: 'list',
          items: [
            ...leading,
            ...(given?.kind === 'list' ? given.items : isNothing(given) ? [] : [given as Term]),
          ],
          item,
        }
      : given;

  const memory = option('mem_per_node');
  const directives = inside(execution, 'in_script_options');
  return {
    name: option('name'),
    script,
    command,
    args,
    image: artifact && isImage ? imageOf(artifact, reading) : undefined,
    singularityOptions: optionsOf(reading.property('singularity_command_options')),
    singularityDebug: reading.property('singularity_debug'),
    files: reading.filesOf(luggage),
    workingDirectory: reading.property('working_directory'),
    environmentFile: reading.property('environment_file'),
    user: userOf(reading.property('credentials')),
    tasks: option('tasks'),
    nodes: option('nodes'),
    cpusPerTask: option('cpus_per_task'),
    // A bare number is from when the property was in GB.
    memory: memory && /^\d+$/.test(textOf(memory)) ? termOf(`${textOf(memory)}G`, memory.item) : memory,
    time: option('time'),
    account: option('account'),
    reservation: option('reservation'),
    options: optionsOf(option('extra_options')),
    directives:
      directives?.kind === 'list' && !script
        ? {
            ...directives,
            items: directives.items.filter(
              (each) => each.kind !== 'constant' || textOf(each).startsWith('#'),
            ),
          }
        : undefined,
    env: mapOf({ ...variablesOf(inside(execution, 'env_vars')), ...reading.inputsOf(operation) }, item),
  };
}
