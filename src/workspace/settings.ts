import { statSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';

export interface WorkspaceConfig {
  /** Where the designer keeps its files. */
  folder: string;
  /** Where the folder is in a git repository, each change is a commit, unless this is false. */
  commits?: boolean;
}

export const workspaceSchema = z.strictObject({ folder: z.string().min(1), commits: z.boolean().optional() });

/** Under `dev`, it is the first folder among the paths, or else the folder of the first file. */
export function withDefaultWorkspace<T extends { workspace?: WorkspaceConfig }>(
  config: T,
  paths: readonly string[],
): T {
  const [first] = paths;
  if (config.workspace || first === undefined) return config;
  const folder = paths.find((each) => statSync(each, { throwIfNoEntry: false })?.isDirectory());
  return { ...config, workspace: { folder: path.resolve(folder ?? path.dirname(first)) } };
}
