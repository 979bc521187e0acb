import type { PlacedDiagnostic } from '../../../workspace/shapes';
import type { Canvas } from './canvas';

const TYPE = 'diagnostic';

/** Puts a badge on each shape that has diagnostics. */
export function showDiagnostics(canvas: Canvas, diagnostics: readonly PlacedDiagnostic[]): void {
  const { overlays, elementRegistry } = canvas.services;
  overlays.remove({ type: TYPE });
  for (const id of new Set(diagnostics.flatMap(({ element }) => element ?? []))) {
    const element = elementRegistry.get(id);
    if (!element?.parent) continue;
    const own = diagnostics.filter((each) => each.element === id);
    const badge = Object.assign(document.createElement('span'), {
      className: 'design-mark',
      textContent: String(own.length),
      title: own.map(({ message }) => message).join('\n'),
      onclick: () => canvas.select(id),
    });
    badge.dataset.tone = own.some(({ severity }) => severity === 'error') ? 'danger' : 'warning';
    // That of a flow is placed from the corner of the box around it.
    const points = (element.waypoints ?? [{ x: 0, y: 0 }]) as { x: number; y: number }[];
    const [left = 0, top = 0] = (['x', 'y'] as const).map((axis) => {
      const values = points.map((point) => point[axis]);
      const middle = values.slice(Math.floor((values.length - 1) / 2), Math.floor(values.length / 2) + 1);
      return (Math.min(...middle) + Math.max(...middle)) / 2 - Math.min(...values) - 9;
    });
    overlays.add(id, TYPE, { position: { left, top }, html: badge });
  }
}
