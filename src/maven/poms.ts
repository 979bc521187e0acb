/** As much of a pom as says what it is and what it depends on. The repositories that a pom names are never read. */
import type { Diagnostics, Position } from '../model/diagnostics';
import { artifactsIn, type PomFile } from '../readers/kjar/kjar';
import type { Reports } from '../readers/kjar/reports';
import type { XmlElement } from '../readers/xml/element';
import { parseXml } from '../readers/xml/parse';
import { textIn } from '../readers/xml/queries';
import { areValid, keyOf, textOf, type Coordinates } from './coordinates';
import type { Repositories } from './repositories';

const MAX_ANCESTORS = 20;
const MAX_VALUE_LENGTH = 1_000;

export interface Dependency extends Coordinates {
  scope?: string;
  type?: string;
  classifier?: string;
  isOptional: boolean;
  /** As `group:artifact`, with `*`. */
  exclusions: string[];
  at: Position;
  diagnostics: Diagnostics;
}

export interface Pom {
  coordinates: Coordinates;
  packaging?: string;
  /** With its parents'. */
  dependencies: Dependency[];
  managed: Dependency[];
  /** A parent that is in no repository. What it would have said is lacking. */
  missingParent?: string;
}

interface Layer {
  root: XmlElement;
  diagnostics: Diagnostics;
}

function coordinatesIn(
  element: XmlElement | undefined,
  read: (text?: string) => string | undefined = (text) => text,
): Coordinates {
  const part = (name: string): string => read(textIn(element?.child(name))) ?? '';
  return { groupId: part('groupId'), artifactId: part('artifactId'), version: part('version') };
}

/** The project, and its profiles that are active by default. */
function sectionsOf({ root }: Layer): XmlElement[] {
  const profiles = root.child('profiles')?.elements ?? [];
  return [
    root,
    ...profiles.filter((each) => textIn(each.child('activation')?.child('activeByDefault')) === 'true'),
  ];
}

export class Poms {
  constructor(
    private readonly repositories: Repositories,
    private readonly reports: Reports,
  ) {}

  /** Undefined after an error. */
  async read(file: PomFile): Promise<Pom | undefined> {
    const { layers, missingParent } = await this.ancestry(file);
    const [own] = layers;
    if (!own) return undefined;
    const [stated, parent] = [coordinatesIn(own.root), coordinatesIn(own.root.child('parent'))];
    const inherited = {
      groupId: stated.groupId || parent.groupId,
      artifactId: stated.artifactId,
      version: stated.version || parent.version,
    };
    const sections = layers
      .toReversed()
      .flatMap((layer) => sectionsOf(layer).map((section) => ({ ...layer, section })));
    const properties = new Map([
      ...sections.flatMap(({ section }) =>
        (section.child('properties')?.elements ?? []).map(({ name, text }): [string, string] => [
          name,
          text.trim(),
        ]),
      ),
      ...Object.entries(inherited),
      ...Object.entries({ ...parent }).map(([name, value]): [string, string] => [`parent.${name}`, value]),
    ]);
    const filled = (text?: string): string | undefined => text && interpolate(text, properties);
    const listed = (holder: (section: XmlElement) => XmlElement | undefined): Dependency[] => {
      const all = sections.flatMap(({ section, diagnostics }) =>
        (holder(section)?.child('dependencies')?.children('dependency') ?? []).map((element): Dependency => {
          const [scope, type, classifier, optional] = ['scope', 'type', 'classifier', 'optional'].map(
            (name) => filled(textIn(element.child(name))),
          );
          const exclusions = (element.child('exclusions')?.elements ?? []).map((each) =>
            keyOf(coordinatesIn(each, filled)),
          );
          return {
            ...coordinatesIn(element, filled),
            scope,
            type,
            classifier,
            isOptional: optional === 'true',
            exclusions,
            at: element.at,
            diagnostics,
          };
        }),
      );
      // A pom's own comes before its parent's.
      return [
        ...new Map(
          all.map((each) => [[keyOf(each), each.type ?? 'jar', each.classifier].join(), each]),
        ).values(),
      ];
    };
    return {
      coordinates: {
        groupId: filled(inherited.groupId) ?? '',
        artifactId: filled(inherited.artifactId) ?? '',
        version: filled(inherited.version) ?? '',
      },
      packaging: textIn(own.root.child('packaging')),
      dependencies: listed((section) => section),
      managed: listed((section) => section.child('dependencyManagement')),
      missingParent,
    };
  }

  async fetch(coordinates: Coordinates): Promise<Pom | undefined> {
    const file = await this.repositories.fetch(coordinates, 'pom');
    return file && this.read(file);
  }

  /** What `dependencyManagement` says of an artifact. The lists that it imports are fetched only if they are needed. */
  async managedIn({ managed }: Pom, key: string, seen = new Set<string>()): Promise<Dependency | undefined> {
    const found = managed.find((each) => keyOf(each) === key && each.scope !== 'import');
    for (const list of found ? [] : managed.filter((each) => each.scope === 'import' && areValid(each))) {
      if (seen.has(textOf(list)) || seen.size >= MAX_ANCESTORS) continue;
      seen.add(textOf(list));
      const pinned = await this.repositories.pin(list);
      const imported = pinned && (await this.fetch(pinned));
      const inner = imported && (await this.managedIn(imported, key, seen));
      if (inner) return inner;
    }
    return found;
  }

  /** The pom, its parent, and so on. */
  private async ancestry(first: PomFile): Promise<{ layers: Layer[]; missingParent?: string }> {
    const [layers, seen] = [[] as Layer[], new Set<string>()];
    for (let file: PomFile = first; ;) {
      const diagnostics = this.reports.of(file.name);
      const root = parseXml(file.content, diagnostics);
      if (!root) return { layers: [] };
      layers.push({ root, diagnostics });
      const element = root.child('parent');
      if (!element) return { layers };
      const parent = coordinatesIn(element);
      if (seen.has(textOf(parent)) || seen.size >= MAX_ANCESTORS) {
        diagnostics.error(
          'circular-dependency',
          element.at,
          `The parents go round in a circle, or on without end: ${[...seen, textOf(parent)].join(' → ')}.`,
          'Mend one of the poms.',
        );
        return { layers: [] };
      }
      seen.add(textOf(parent));
      const next = nearby(file, element, parent) ?? (await this.fetchParent(parent));
      if (!next) return { layers, missingParent: textOf(parent) };
      file = next;
    }
  }

  private async fetchParent(parent: Coordinates): Promise<PomFile | undefined> {
    const pinned = areValid(parent) ? await this.repositories.pin(parent) : undefined;
    return pinned && this.repositories.fetch(pinned, 'pom');
  }
}

/** In a project of several modules, the parent lies in the folder above. */
function nearby(file: PomFile, element: XmlElement, parent: Coordinates): PomFile | undefined {
  const relativePath = element.child('relativePath')?.text.trim() ?? '../pom.xml';
  const found = relativePath === '' ? undefined : file.beside?.(relativePath);
  return found && artifactsIn(found).own === parent.artifactId ? found : undefined;
}

/** What has no value stays as it is written. Properties that name each other cannot make it grow without end. */
function interpolate(text: string, properties: ReadonlyMap<string, string>): string {
  const valueOf = (whole: string, name: string): string =>
    (properties.get(name) ?? properties.get(name.replace(/^(project|pom)\./, '')) ?? whole).slice(
      0,
      MAX_VALUE_LENGTH,
    );
  let filled = text;
  for (let round = 0; round < MAX_ANCESTORS && filled.length <= MAX_VALUE_LENGTH; round++)
    filled = filled.replace(/\$\{([^}]*)\}/g, valueOf);
  return filled.slice(0, MAX_VALUE_LENGTH);
}
