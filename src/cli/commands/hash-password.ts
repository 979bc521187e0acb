import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { hashPassword } from '../../identity/passwords';
import { decodeText } from '../../readers/encoding';
import { print } from '../output';

/** What is typed is not shown. */
async function ask(): Promise<string> {
  process.stderr.write('Password: ');
  const output = new Writable({ write: (_, __, done): void => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  return terminal.question('').finally(() => {
    terminal.close();
    process.stderr.write('\n');
  });
}

/** It is no argument, since a shell would keep that in its history. */
export async function printHash(): Promise<void> {
  const password = process.stdin.isTTY
    ? await ask()
    : decodeText(await buffer(process.stdin)).replace(/\n$/, '');
  if (password === '') throw new Error('The password is empty.');
  print(await hashPassword(password));
}
