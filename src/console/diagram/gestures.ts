/** Dragging, pinching and the wheel. A plain turn of the wheel still scrolls the page. */
import type { Point } from '../../diagram/geometry';
import type { Camera } from './camera';

/** A pointer that has moved less than this has clicked. */
const SLACK = 4;

export function followGestures(frame: HTMLElement, camera: Camera, signal: AbortSignal): void {
  const pointers = new Map<number, Point>();
  let travelled = 0;
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const on = <K extends keyof HTMLElementEventMap>(
    type: K,
    listener: (event: HTMLElementEventMap[K]) => void,
  ): void => frame.addEventListener(type, listener, { signal, passive: false, capture: true });

  on('pointerdown', (event) => {
    if (event.isPrimary) pointers.clear();
    if (event.button === 0) pointers.set(event.pointerId, placeOf(event));
    travelled = 0;
  });
  on('pointermove', (event) => {
    const [before, now] = [pointers.get(event.pointerId), placeOf(event)];
    if (!before || event.buttons === 0) return;
    pointers.set(event.pointerId, now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    if (travelled < SLACK) return;
    frame.setPointerCapture(event.pointerId);
    const other = [...pointers.values()].find((each) => each !== now);
    if (!other) return camera.pan(now.x - before.x, now.y - before.y);
    const reach = ({ x, y }: Point): number => Math.hypot(x - other.x, y - other.y) || 1;
    camera.zoom(reach(now) / reach(before), other);
  });
  for (const type of ['pointerup', 'pointercancel'] as const)
    on(type, ({ pointerId }) => pointers.delete(pointerId));
  on('click', (event) => {
    if (travelled >= SLACK) event.stopPropagation();
    travelled = 0;
  });
  // A pinch on a touchpad arrives as this too.
  on('wheel', (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    camera.zoom(Math.exp(-Math.min(Math.max(event.deltaY, -25), 25) / 100), placeOf(event));
  });
}
