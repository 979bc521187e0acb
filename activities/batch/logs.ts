/** Reads what is new in log files, by how much of each has been read. */
import type { LogLine } from '../../src/batch/job';
import { bash, lines, type Bash } from './bash';
import type { Answers } from './host';

/** Of one file at one poll. Where there is more, the beginning is left out. */
const MAX_BYTES = 1_000_000;
const NEWLINE = 0x0a;

export interface LogFile {
  path: string;
  stream: LogLine['stream'];
}

/** By path. */
export type Offsets = Record<string, number>;

export function linesOf(text: string, stream: LogLine['stream']): LogLine[] {
  return text === ''
    ? []
    : text
        .replace(/\r?\n$/, '')
        .split(/\r?\n/)
        .map((line) => ({ stream, text: line }));
}

export function readingLogs(files: readonly LogFile[], offsets: Offsets): Bash {
  return lines(
    files.map(
      ({ path }, index) => bash`
if [ -f ${path} ] && size=$(wc -c < ${path}); then
  from=${offsets[path] ?? 0}
  [ $size -ge $from ] || from=0
  [ $((size - from)) -le ${MAX_BYTES} ] || from=$(expr $size - ${MAX_BYTES})
  tell ${`from${index}`} $from
  tail -c +$((from + 1)) ${path} | head -c $((size - from)) | say ${`log${index}`}
fi`,
    ),
  );
}

/** A line that has no end yet is left for the next time, unless this `isLast`. */
export function takeLogs(
  answers: Answers,
  files: readonly LogFile[],
  before: Offsets,
  isLast: boolean,
): { log: LogLine[]; offsets: Offsets } {
  const offsets = { ...before };
  const log = files.flatMap(({ path, stream }, index) => {
    if (!answers.has(`from${index}`)) return [];
    const [from, bytes] = [Number(answers.text(`from${index}`)), answers.bytes(`log${index}`)];
    const length = isLast || bytes.length >= MAX_BYTES ? bytes.length : bytes.lastIndexOf(NEWLINE) + 1;
    const skipped = from - (before[path] ?? 0);
    offsets[path] = from + length;
    return [
      ...(skipped > 0
        ? [{ stream, text: `(${skipped} bytes are left out here. They are in ${path}.)` }]
        : []),
      ...linesOf(bytes.subarray(0, length).toString(), stream),
    ];
  });
  return { log, offsets };
}
