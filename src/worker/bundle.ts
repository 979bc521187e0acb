import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** The folder of the package, whether this runs from `dist` or, under jest, from the sources. */
export function packageFolder(): string {
  let folder = __dirname;
  while (!existsSync(path.join(folder, 'package.json'))) folder = path.dirname(folder);
  return folder;
}

/** The workflows, bundled by the build. A bundle fits only the SDK that built it, which is why the SDK's version is pinned. */
export function workflowBundle(): { code: string } {
  return { code: readFileSync(path.join(packageFolder(), 'dist', 'workflow-bundle.js'), 'utf8') };
}
