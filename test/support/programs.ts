import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';

/** Debian keeps the server's programs off the path. */
const POSTGRES = existsSync('/usr/lib/postgresql')
  ? readdirSync('/usr/lib/postgresql').map((version) => `/usr/lib/postgresql/${version}/bin`)
  : [];

export function findProgram(name: string) {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin', ...POSTGRES];
  return folders.map((folder) => path.join(folder, name)).find(existsSync);
}

/** A suite that needs programs. Without one, the suite says that it is skipped, or with `TOKENWAY_TEST_ALL` fails. */
export function describeWith(programs: string | string[], name: string, suite: () => void) {
  const program = [programs].flat().find((each) => !findProgram(each));
  if (program === undefined) return describe(name, suite);
  if (process.env.TOKENWAY_TEST_ALL) throw new Error(`"${name}" needs ${program}, which is not installed.`);
  process.stderr.write(`"${name}" is skipped, since ${program} is not installed.\n`);
  return describe.skip(name, suite);
}
