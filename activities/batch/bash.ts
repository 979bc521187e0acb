/** Writes programs for bash. A value gets into one only as a quoted word, which bash takes letter for letter. */

/** Text that is meant as shell. */
export class Bash {
  constructor(readonly text: string) {}
}

type Part = string | number | Bash | readonly (string | Bash)[];

function written(part: Part): string {
  if (part instanceof Bash) return part.text;
  if (typeof part === 'object') return part.map(written).join(' ');
  return `'${String(part).replaceAll("'", `'\\''`)}'`;
}

/** A text becomes one word, and a list a word for each item. */
export function bash(literals: TemplateStringsArray, ...parts: Part[]): Bash {
  return new Bash(String.raw(literals, ...parts.map(written)));
}

export function lines(programs: readonly (Bash | false | undefined)[]): Bash {
  return new Bash(programs.flatMap((each) => (each ? each.text : [])).join('\n'));
}

/** A path, of which a `~` at the beginning is the home folder of whoever runs the program. */
export function homePath(path: string): Bash {
  return /^~(\/|$)/.test(path) ? bash`"$HOME"${path.slice(1)}` : bash`${path}`;
}

/** Replaces the shell with a program. By `env`, since bash evaluates what is assigned to some of its own variables. */
export function executing(env: Record<string, string>, program: readonly (string | Bash)[]): Bash {
  const assignments = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  // `env` would take a program with "=" in its path for one more assignment.
  return bash`exec env ${assignments} /bin/sh -c 'exec "$@"' sh ${program}`;
}

export function writing(path: string | Bash, content: string | Buffer): Bash {
  return bash`printf %s ${Buffer.from(content).toString('base64')} | base64 -d > ${path}`;
}
