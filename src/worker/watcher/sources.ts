/** Where a watcher's files come from. */
import { download, shown, SourceError } from '../../maven/download';
import type { ReadOptions } from '../../readers';
import { readFilesToDeploy } from '../../readers/deployable';
import { headOf } from '../../readers/sniffing';
import { baseName, MAX_FILE_SIZE, type SourceFile } from '../../readers/source-file';
import type { AgentProperties } from './properties';

export interface Source {
  name: string;
  /** It rejects if the source is down. */
  read(stop: AbortSignal): Promise<SourceFile[]>;
}

export function sourcesOf(
  { paths, urls, authorization }: AgentProperties,
  modules: () => ReadOptions['modules'],
): Source[] {
  const names = urls.map(shown);
  return [
    ...paths.map((name) => ({
      name,
      read: () => Promise.resolve().then(() => readFilesToDeploy([name], modules())),
    })),
    // Two may differ only in their queries, which are not for a log.
    ...urls.map((url, index) =>
      urlSource(
        url,
        names.indexOf(shown(url)) === index ? shown(url) : `${shown(url)}/${index + 1}`,
        authorization,
      ),
    ),
  ];
}

/** For a URL such as Guvnor's `…/LATEST`, which does not say what it gives. */
function suffixFor(content: Buffer): string {
  const head = content.toString('latin1', 0, 2);
  if (head.startsWith('PK')) return '.zip';
  // So begins whatever Java has serialized.
  if (head.startsWith('\xac\xed')) return '.pkg';
  return /^\s*</.test(headOf(content)) ? '.xml' : '.drl';
}

function urlSource(url: string, name: string, authorization: string | undefined): Source {
  let last: { tag: string; files: SourceFile[] } | undefined;
  return {
    name,
    async read(stop) {
      const asking = { ...(authorization && { authorization }), ...(last && { 'if-none-match': last.tag }) };
      const { status, headers, content } = await download(url, MAX_FILE_SIZE, asking, stop);
      if (status === 304 && last) return last.files;
      if (status !== 200) throw new SourceError(`${name} answers ${status}.`);
      const isTelling =
        /\.(xml|jpdl|bpmn2?|rfm?|r?drl|r?dslr|dsl|wid|ya?ml|par|k?jar|csar|zip|pkg|json|form|frm)$/i.test(
          baseName(name),
        );
      const fileName = isTelling ? name : name + suffixFor(content);
      const files = [
        { name: fileName, content, place: { path: fileName.replace(/^\w+:\/\//, '').replace(':', '-') } },
      ];
      const tag = headers.get('etag');
      last = tag === null ? undefined : { tag, files };
      return files;
    },
  };
}
