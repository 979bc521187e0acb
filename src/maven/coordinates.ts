export interface Coordinates {
  groupId: string;
  artifactId: string;
  version: string;
}

/** Each becomes part of a path or a URL, so none has a slash or begins with a dot. */
const GROUP = /^[\w-]+(\.[\w-]+)*$/;
const NAME = /^\w[\w.+-]*$/;
const MAX_LENGTH = 150;

export function isVersion(text: string): boolean {
  return NAME.test(text) && text.length <= MAX_LENGTH;
}

export function isRange(version: string): boolean {
  return /^[[(][\w.+,\s[\]()-]*[\])]$/.test(version);
}

export function areValid(coordinates: Coordinates): boolean {
  const { groupId, artifactId, version } = coordinates;
  return (
    GROUP.test(groupId) &&
    NAME.test(artifactId) &&
    (isVersion(version) || isRange(version)) &&
    textOf(coordinates).length <= MAX_LENGTH
  );
}

export function keyOf({ groupId, artifactId }: Omit<Coordinates, 'version'>): string {
  return `${groupId}:${artifactId}`;
}

export function textOf(coordinates: Coordinates): string {
  return `${keyOf(coordinates)}:${coordinates.version}`;
}

export function isSnapshot(version: string): boolean {
  return version.endsWith('-SNAPSHOT');
}

/** `*` stands for any text, and a group alone for all its artifacts. */
export function matchesPattern(coordinates: Omit<Coordinates, 'version'>, pattern: string): boolean {
  const whole = pattern.includes(':') ? pattern : `${pattern}:*`;
  const pieces = whole.split('*').map((piece) => piece.replace(/\W/g, '\\$&'));
  return new RegExp(`^${pieces.join('.*')}$`).test(keyOf(coordinates));
}
