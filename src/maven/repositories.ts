/** Finds an artifact's files among the repositories, by their metadata where the version alone does not name them. */
import os from 'node:os';
import path from 'node:path';
import { Diagnostics } from '../model/diagnostics';
import type { XmlElement } from '../readers/xml/element';
import { parseXml } from '../readers/xml/parse';
import { descendantsOf, textIn } from '../readers/xml/queries';
import { isSnapshot, isVersion, type Coordinates } from './coordinates';
import { SourceError, TooLargeError } from './download';
import { openRepository, readVerified, type Repository } from './repository';
import { highest, isOpenEnded } from './versions';

function folderOf({ groupId, artifactId }: Coordinates): string {
  return `${groupId.replaceAll('.', '/')}/${artifactId}`;
}

/** What `mvn install` writes, and what Maven has downloaded, have the name of their origin in the file's. */
async function metadataIn(repository: Repository, folder: string): Promise<XmlElement[]> {
  const listed = (await repository.list(folder)).filter((name) => /^maven-metadata-[\w.-]+\.xml$/.test(name));
  const found: XmlElement[] = [];
  for (const name of ['maven-metadata.xml', ...listed]) {
    const content = await repository.read(`${folder}/${name}`);
    const root = content && parseXml(content, new Diagnostics(name));
    if (content && !root)
      throw new SourceError(`${repository.name}/${folder}/${name} is not well-formed XML.`);
    found.push(...(root?.children('versioning') ?? []));
  }
  return found;
}

export class Repositories {
  private readonly all: Repository[];

  constructor(locations: readonly string[] = [path.join(os.homedir(), '.m2', 'repository')]) {
    this.all = locations.map(openRepository);
  }

  /** For a message. */
  get searched(): string {
    return this.all.length > 0
      ? `Searched: ${this.all.map(({ name }) => name).join(', ')}.`
      : 'There is no repository to search.';
  }

  /** With the highest version that will do, in place of `LATEST`, `RELEASE` or a range. */
  async pin(coordinates: Coordinates): Promise<Coordinates | undefined> {
    if (!isOpenEnded(coordinates.version)) return coordinates;
    const [folder, versions] = [folderOf(coordinates), [] as string[]];
    for (const repository of this.all) {
      for (const element of (await metadataIn(repository, folder)).flatMap((each) => [
        ...descendantsOf(each),
      ]))
        if (['version', 'latest', 'release'].includes(element.name)) versions.push(element.text.trim());
      // A folder that was filled by hand has no metadata.
      for (const name of await repository.list(folder))
        if ((await repository.list(`${folder}/${name}`)).some((file) => /\.(jar|pom)$/.test(file)))
          versions.push(name);
    }
    const version = highest(versions.filter(isVersion), coordinates.version);
    return version === undefined ? undefined : { ...coordinates, version };
  }

  /** A release comes from the first repository that has it, even if one before that is down. */
  async fetch(
    coordinates: Coordinates,
    extension: string,
  ): Promise<{ name: string; content: Buffer } | undefined> {
    const { artifactId, version } = coordinates;
    const folder = `${folderOf(coordinates)}/${version}`;
    const builds = isSnapshot(version) ? await this.builds(folder, version, extension) : [];
    let failure: SourceError | undefined;
    for (const { repository, build } of [
      ...builds,
      ...this.all.map((repository) => ({ repository, build: version })),
    ]) {
      const name = `${artifactId}-${build}.${extension}`;
      try {
        const content = await readVerified(repository, `${folder}/${name}`);
        if (content) return { name, content };
      } catch (error) {
        if (!(error instanceof SourceError) || error instanceof TooLargeError || isSnapshot(version))
          throw error;
        failure ??= error;
      }
    }
    if (failure) throw failure;
    return undefined;
  }

  /** Of a snapshot, the latest first. */
  private async builds(
    folder: string,
    version: string,
    extension: string,
  ): Promise<{ repository: Repository; build: string }[]> {
    const found: { repository: Repository; build: string; at: string }[] = [];
    for (const repository of this.all)
      for (const versioning of await metadataIn(repository, folder)) {
        const text = (element: XmlElement | undefined, name: string): string | undefined =>
          textIn(element?.child(name));
        const listed = versioning
          .child('snapshotVersions')
          ?.elements.find((each) => text(each, 'extension') === extension && !text(each, 'classifier'));
        const [timestamp, number] = ['timestamp', 'buildNumber'].map((name) =>
          text(versioning.child('snapshot'), name),
        );
        const build =
          text(listed, 'value') ??
          (timestamp && number ? version.replace(/SNAPSHOT$/, () => `${timestamp}-${number}`) : version);
        if (isVersion(build))
          found.push({
            repository,
            build,
            at: text(versioning, 'lastUpdated') ?? timestamp?.replace('.', '') ?? '',
          });
      }
    return found.sort((a, b) => b.at.localeCompare(a.at));
  }
}
