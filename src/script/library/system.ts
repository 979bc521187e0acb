import { Bean, type Value } from '../../model/values';
import { Handle, type HandleClass } from '../handle';
import type { Method, Runtime, Stream } from '../runtime';
import { textOf } from '../text';
import { spread, text, type LibraryClass } from './arguments';
import { format } from './formats';

export function printTo(stream: Stream, output: string, runtime: Runtime): void {
  runtime.scan(output.length + 200);
  runtime.host.print(output, stream);
}

function printing(line: (args: Value[], runtime: Runtime) => string): Method<Stream> {
  return (stream, args, runtime) => printTo(stream, line(args, runtime), runtime);
}

const printFormatted = printing(([pattern, ...args], runtime) =>
  format(text(pattern), spread(args), runtime),
);

const PRINT_STREAM: HandleClass<Stream> = {
  type: 'java.io.PrintStream',
  methods: {
    print: printing(([value = ''], runtime) => textOf(value, runtime)),
    println: printing(([value = ''], runtime) => `${textOf(value, runtime)}\n`),
    printf: printFormatted,
    format: printFormatted,
    flush: () => null,
  },
};

export const systemClasses: LibraryClass[] = [
  {
    name: 'java.lang.System',
    constants: { out: new Handle<Stream>(PRINT_STREAM, 'out'), err: new Handle<Stream>(PRINT_STREAM, 'err') },
    methods: {
      currentTimeMillis: (_, __, { host }) => BigInt(host.now),
      nanoTime: (_, __, { host }) => BigInt(host.now) * 1_000_000n,
      lineSeparator: () => '\n',
      getProperty: (_, [name, fallback = null]) => (name === 'line.separator' ? '\n' : fallback),
    },
  },
  {
    name: 'java.lang.Thread',
    methods: {
      currentThread: () => new Bean('Thread', { name: 'main', id: 1n }),
      // Time stands still while a script runs. `check` warns of it.
      sleep: () => null,
    },
  },
];
