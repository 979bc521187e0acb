import path from 'node:path';

/** Where kjars and their dependencies are found. */
export interface MavenSettings {
  /**
   * Folders and `http(s)` URLs, in the order in which they are tried. By default only `~/.m2/repository`.
   * One that is written `acme=https://…` is sent `TOKENWAY_MAVEN_ACME_USERNAME` and `…_PASSWORD`, or `…_TOKEN`.
   */
  repositories?: string[];
  /** Dependencies that are plain Java libraries, and are not looked for: `group`, or `group:artifact`, with `*` for any text. */
  libraries?: string[];
}

export function partsOf(repository: string): { id?: string; location: string; isRemote: boolean } {
  const [, id, location = repository] = /^([\w.-]+)=(https?:\/\/.*)$/i.exec(repository) ?? [];
  return { id, location, isRemote: /^https?:\/\//i.test(location) };
}

/** Its folders are relative to the configuration's. */
export function settledIn(folder: string, settings: MavenSettings | undefined): MavenSettings | undefined {
  const settled = (each: string): string => (/^file:|:\/\//i.test(each) ? each : path.resolve(folder, each));
  return settings && { ...settings, repositories: settings.repositories?.map(settled) };
}
