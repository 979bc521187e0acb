import { Diagnostics, type Diagnostic } from '../model/diagnostics';
import { decode } from './encoding';
import type { SourceFile } from './source-file';

/** A process whose `gpd.xml` cannot be read is laid out anew, and its author should learn why. */
export function checkDrawing({ name, content }: SourceFile): Diagnostic[] {
  const diagnostics = new Diagnostics(name);
  const doubt = /(^|[\\/.])gpd\.xml$/i.test(name) ? decode(content).doubt : undefined;
  if (doubt) diagnostics.warning('encoding', doubt.at, doubt.message, doubt.hint);
  return diagnostics.list();
}
