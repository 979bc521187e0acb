/**
 * Runs an operation's script so that the variables that it sets can be read afterwards. Each language writes those to a
 * file, as lines of a name and a value in base64.
 */
import type { Language } from '../../src/batch/spec';
import { mapValues } from '../../src/model/json';
import { bash, executing, lines, writing, type Bash } from './bash';

export interface ScriptCall {
  /** A full path. */
  file: string;
  env: Record<string, string>;
  /** The variables to keep, and the file for them. */
  wanted: string[];
  keptIn: string;
}

export const PROGRAMS: Record<Language, string> = {
  shell: 'bash',
  python: 'python3',
  ansible: 'ansible-playbook',
};

/**
 * The script is sourced. One that sets its own trap takes ours away, so `exit` and the last line do the same. A subshell
 * must not: one in the background would overwrite the variables while they are being read.
 */
const SHELL = `
__tokenway_file=$1
IFS=, read -ra __tokenway_names <<< "$2"
set --
__tokenway_keep() {
  [ "$BASH_SUBSHELL" = 0 ] || return 0
  for __tokenway_name in "\${__tokenway_names[@]}"; do
    [ -z "\${!__tokenway_name+set}" ] ||
      echo "$__tokenway_name $(printf %s "\${!__tokenway_name}" | command -p base64 | command -p tr -d '\\n')"
  done >| "$__tokenway_file"
}
exit() { { set -- "\${1-$?}"; __tokenway_keep; } 2> /dev/null; builtin exit "$1"; }
trap '{ __tokenway_keep; } 2> /dev/null' EXIT
read -r __tokenway_first < "$0"
[[ $__tokenway_first =~ ^#!.*sh\\ +(-[euvx]+) ]] && set "\${BASH_REMATCH[1]}"
. "$0"
exit
`;

/** As in Yorc, the inputs are global variables too, and so may the outputs be. */
const PYTHON = `
import base64, os, sys
path, kept_in, wanted, inputs = sys.argv[1:]
given = {name: os.environ[name] for name in inputs.split(",") if name}
scope = dict(given, __name__="__main__", __file__=path)
sys.argv = [path]
sys.path[0] = os.path.dirname(path)
try:
    with open(path, "rb") as source:
        code = compile(source.read(), path, "exec")
    exec(code, scope)
finally:
    with open(kept_in, "w") as kept:
        for name in wanted.split(","):
            value = scope.get(name)
            if value is None or value is given.get(name):
                value = os.environ.get(name)
            if value is not None:
                data = value if isinstance(value, bytes) else str(value).encode()
                print(name, base64.b64encode(data).decode(), file=kept)
`;

function playbook({ file, env, wanted, keptIn }: ScriptCall): Bash {
  const content = wanted
    .map((name) => `{% if ${name} is defined %}${name} {{ ${name} | string | b64encode }}{% endif %} \n`)
    .join('');
  const plays = [
    { import_playbook: file },
    {
      hosts: 'all',
      gather_facts: false,
      tasks: [{ name: 'Keep the outputs', copy: { content, dest: keptIn } }],
    },
  ];
  const variables = {
    // Ansible would otherwise take "{{ }}" in a value for a template.
    ...mapValues(env, (value) => ({ __ansible_unsafe: value })),
    ansible_python_interpreter: '{{ ansible_playbook_python }}',
  };
  const [playsFile, variablesFile] = [`${keptIn}.plays.yml`, `${keptIn}.inputs.json`];
  return lines([
    writing(playsFile, JSON.stringify(plays)),
    writing(variablesFile, JSON.stringify(variables)),
    bash`[[ $(locale charmap) = UTF-8 ]] || export LC_ALL=C.UTF-8`,
    executing(env, [
      PROGRAMS.ansible,
      '-i',
      'localhost,',
      '-c',
      'local',
      '-e',
      `@${variablesFile}`,
      playsFile,
    ]),
  ]);
}

export function runningScript(language: Language, call: ScriptCall): Bash {
  const { file, env, wanted, keptIn } = call;
  const names = wanted.join(',');
  if (language === 'ansible') return playbook(call);
  return language === 'shell'
    ? executing(env, [PROGRAMS.shell, '--norc', '-c', SHELL, file, keptIn, names])
    : executing(env, [PROGRAMS.python, '-u', '-c', PYTHON, file, keptIn, names, Object.keys(env).join(',')]);
}

export function variablesIn(kept: string): Record<string, string> {
  return Object.fromEntries(
    [...kept.matchAll(/^(\w+) (\S*)/gm)].map(([, name = '', value = '']) => [
      name,
      Buffer.from(value, 'base64').toString(),
    ]),
  );
}
