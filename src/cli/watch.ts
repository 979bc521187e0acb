import { statSync } from 'node:fs';

const INTERVAL = 700;

function stamp(listFiles: () => string[]): string {
  try {
    return listFiles()
      .map((file) => `${file} ${String(statSync(file, { throwIfNoEntry: false })?.mtimeMs)}`)
      .join('\n');
  } catch {
    return '';
  }
}

/** Polls, because editors save by renaming, which file events follow badly. Gives the function that stops it. */
export function watch(listFiles: () => string[], onChange: () => Promise<void>): () => void {
  let last = stamp(listFiles);
  let isStopped = false;
  const look = async (): Promise<void> => {
    const now = stamp(listFiles);
    if (isStopped) return;
    if (now !== last) await onChange();
    last = now;
    setTimeout(() => void look(), INTERVAL);
  };
  setTimeout(() => void look(), INTERVAL);
  return () => (isStopped = true);
}
