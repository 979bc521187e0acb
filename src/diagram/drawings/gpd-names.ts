import path from 'node:path';

/** Which of the files has a jPDL file's drawing. The designer calls it `gpd.xml`, and later `.NAME.gpd.xml`. */
export function gpdFor(source: string, files: readonly string[]): string | undefined {
  const stem = path.basename(source).replace(/(\.jpdl)?\.\w+$/i, '');
  return [`.${stem}.gpd.xml`, `${stem}.gpd.xml`, 'gpd.xml']
    .map((name) => path.join(path.dirname(source), name).toLowerCase())
    .map((wanted) => files.find((file) => path.normalize(file).toLowerCase() === wanted))
    .find((file) => file !== undefined);
}
