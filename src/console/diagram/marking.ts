/** Puts marks on a picture, as attributes that diagram.css gives their looks. */
import { badgesOf, flowsOn, nodeMarks, tally, type Badge, type Marks, type Way } from '../../diagram/marks';
import { badgeOn } from '../../diagram/svg/badges';
import type { Markup } from '../../diagram/svg/markup';
import { counted } from '../ui';
import type { Picture } from './picture';

export interface DiagramMarks extends Marks {
  /** A number or a short text on the corner of a node. */
  counts?: ReadonlyMap<string, number | string>;
  /** One way through the process. All else fades. */
  way?: Way;
  /** For each node, from 0 to 1. */
  heat?: ReadonlyMap<string, number>;
}

function elementOf({ tag, attributes, children }: Markup): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value));
  element.append(...children.map((child) => (typeof child === 'string' ? child : elementOf(child))));
  return element;
}

function set(element: Element, name: string, value: string | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** Those that stay are left alone, so that only a new one is seen to arrive. */
function showBadges({ root, nodes }: Picture, badges: readonly Badge[]): void {
  const layer = root.querySelector('.tw-badges');
  const stale = new Map(
    [...(layer?.querySelectorAll<SVGElement>('[data-badge]') ?? [])].map((each) => [
      JSON.stringify([each.dataset.on, each.dataset.badge, each.textContent]),
      each,
    ]),
  );
  for (const badge of badges) {
    const [id, kind, text] = badge;
    const node = nodes.get(id);
    if (node && !stale.delete(JSON.stringify(badge))) layer?.append(elementOf(badgeOn(node, kind, text)));
  }
  for (const each of stale.values()) each.remove();
  layer?.setAttribute('aria-hidden', 'true');
}

function ifAny(count: number | undefined, noun: string): string | undefined {
  return count ? counted(count, noun) : undefined;
}

export function mark(picture: Picture, marks: DiagramMarks): void {
  const { root, nodes, flows } = picture;
  const { way, heat, counts = new Map<string, string>() } = marks;
  const [marked, onWay] = [nodeMarks(marks), new Set(way?.nodes)];
  const [tokens, incidents] = [tally(marks.tokens ?? []), tally(marks.incidents ?? [])];
  root.toggleAttribute('data-has-way', way !== undefined);
  for (const { id, element, title, kind } of nodes.values()) {
    const [shown, warmth] = [marked.get(id) ?? (onWay.has(id) ? 'path' : undefined), heat?.get(id)];
    set(element, 'data-mark', shown);
    element.toggleAttribute('data-heat', warmth !== undefined);
    element.style.setProperty('--heat', `${Math.round(Math.min(Math.max(warmth || 0, 0), 1) * 100)}%`);
    const words = [
      ...new Set([title, kind]),
      ifAny(tokens.get(id), 'token'),
      ifAny(incidents.get(id), 'incident'),
      counts.get(id),
      shown === 'path' ? 'on the path' : undefined,
    ];
    set(element, 'aria-label', words.filter((each) => each !== undefined).join(', '));
  }
  const taken = new Set([...flowsOn(marks.path, flows), ...flowsOn(way, flows)]);
  for (const flow of flows) {
    // Flows can share a stretch, and there the one that was taken must be on top.
    if (taken.has(flow) && !flow.element.dataset.mark) flow.element.parentNode?.append(flow.element);
    set(flow.element, 'data-mark', taken.has(flow) ? 'path' : undefined);
  }
  showBadges(picture, [
    ...badgesOf(marks),
    ...[...counts].map(([id, count]): Badge => [id, 'count', String(count)]),
  ]);
}
