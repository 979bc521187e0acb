import { csvOf, type Cell } from './csv';

export function download(name: string, content: BlobPart): void {
  // As bytes of no kind, so that the browser never shows them as a page of this origin.
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadCsv(name: string, rows: readonly (readonly Cell[])[]): void {
  // The mark tells Excel that it is UTF-8.
  download(name, `\uFEFF${csvOf(rows)}`);
}
