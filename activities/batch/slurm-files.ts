/**
 * A Slurm job finds its files in its working directory, which it shares with other jobs and with its user. Each job's
 * folder lists in `placed` those that Tokenway has put there. No other is overwritten, and the last job removes them.
 */
import path from 'node:path';
import { bash, lines, type Bash } from './bash';

/** It is run in the working directory, and needs `$folder`. */
export function placingFiles(files: readonly string[]): Bash {
  return lines([
    bash`
is_ours() { [ ! -e "$PWD/$1" ] || grep -qsxF -e "$PWD/$1" "$folder"/../*/placed; }
is_same() { cmp -s "$folder/files/$1" "$PWD/$1"; }
check() {
  is_ours "$1" || is_same "$1" ||
    refuse "The job's file $1 would overwrite another in $PWD. Move that, or give the job a working directory of its own."
}
place() {
  is_ours "$1" || return 0
  printf '%s\n' "$PWD/$1" >> "$folder/placed"
  is_same "$1" || { mkdir -p "$PWD/$2" && cp "$folder/files/$1" "$PWD/$1.$$" && mv -f "$PWD/$1.$$" "$PWD/$1"; } || exit
}`,
    ...files.map((file) => bash`check ${file}`),
    ...files.map((file) => bash`place ${file} ${path.posix.dirname(file)}`),
  ]);
}

/** It is run in the job's folder. A file that the job has changed is its output, and stays. */
export function removingFiles(directory: string): Bash {
  return bash`
directory=${directory}
if mv placed unplaced 2> /dev/null; then
  while IFS= read -r file; do
    own=files/$(printf %s "$file" | tail -c +${Buffer.byteLength(directory) + 2})
    grep -qsxF -e "$file" ../*/placed || ! cmp -s "$own" "$file" || rm -f "$file"
    while file=$(dirname "$file") && [ "$file" != "$directory" ] && rmdir "$file" 2> /dev/null; do :; done
  done < unplaced
fi`;
}
