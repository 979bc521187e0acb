import { z } from 'zod';
import {
  FILE_KINDS,
  type Checked,
  type Commit,
  type PaletteItem,
  type WorkspaceChange,
  type WorkspaceEntry,
  type WorkspaceFile,
} from '../../workspace/shapes';
import { diagnostic, text, texts, time } from '../shapes';

export const entry: z.ZodType<WorkspaceEntry> = z.object({
  path: text,
  kind: z.enum([...FILE_KINDS, 'folder']),
  size: z.int().nullable(),
  changedAt: time,
});

export const file: z.ZodType<WorkspaceFile> = z.object({
  path: text,
  kind: z.enum(FILE_KINDS),
  text,
  revision: text,
  encoding: text,
});

export const change: z.ZodType<WorkspaceChange> = z
  .object({ path: text, revision: text.nullable(), commit: text.nullable(), warning: text.optional() })
  .meta({ id: 'WorkspaceChange' });

export const commit: z.ZodType<Commit> = z.object({ commit: text, author: text, at: time, message: text });

export const checked: z.ZodType<Checked> = z.object({
  diagnostics: z.array(diagnostic.and(z.object({ element: text.optional() }))),
  outline: z
    .object({
      package: text.nullable(),
      rules: z.array(z.object({ name: text, line: z.int(), group: text.nullable(), matches: texts })),
      queries: texts,
      types: z.array(z.object({ name: text, fields: texts })),
    })
    .optional(),
});

export const paletteItem: z.ZodType<PaletteItem> = z.object({
  name: text,
  displayName: text,
  category: text.nullable(),
  file: text,
  parameters: z.array(z.object({ name: text, type: text.nullable(), choices: texts.nullable() })),
  results: texts,
});
