/** Which part of a picture its frame shows. It moves the picture itself, so that dragging renders nothing. */
import type { Box, Point } from '../../diagram/geometry';
import type { Picture } from './picture';

const [MOST, MOST_TO_FIT] = [4, 1.1];
/** Below this, labels cannot be read. */
const LEGIBLE = 0.7;
const MARGIN = 40;

export class Camera {
  private view = { x: 0, y: 0, scale: 1 };
  private picture: Picture | undefined;
  private interest: Box | undefined;
  /** Until somebody moves it, it follows the frame's size and what is of interest. */
  private mode: 'following' | 'whole' | 'free' = 'following';

  constructor(private readonly frame: HTMLElement) {}

  show(picture: Picture): void {
    this.picture = picture;
    this.refresh();
  }

  /** Where the whole picture would be too small to read, it begins with this part. */
  attend(interest: Box | undefined): void {
    this.interest = interest;
    this.refresh();
  }

  refresh(): void {
    const { picture, frame, interest } = this;
    if (!picture || frame.clientWidth === 0) return;
    if (this.mode === 'free') return this.move(this.view);
    const scale = this.mode === 'following' && interest ? Math.max(this.fitting, LEGIBLE) : this.fitting;
    const offset = (room: number, size: number, start = 0, length = 0): number =>
      size * scale <= room + 1
        ? (room - size * scale) / 2
        : Math.min(Math.max(room / 2 - (start + length / 2) * scale, room - size * scale), 0);
    this.move({
      x: offset(frame.clientWidth, picture.width, interest?.x, interest?.width),
      y: offset(frame.clientHeight, picture.height, interest?.y, interest?.height),
      scale,
    });
  }

  fit(): void {
    this.mode = 'whole';
    this.refresh();
  }

  pan(across: number, down: number): void {
    this.mode = 'free';
    this.move({ ...this.view, x: this.view.x + across, y: this.view.y + down });
  }

  /** `around` stays where it is. By default that is the middle of the frame. */
  zoom(
    factor: number,
    around: Point = { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 },
  ): void {
    const { x, y, scale: before } = this.view;
    const scale = Math.min(Math.max(before * factor, this.fitting / 2), MOST);
    this.mode = 'free';
    this.move({
      x: around.x - ((around.x - x) * scale) / before,
      y: around.y - ((around.y - y) * scale) / before,
      scale,
    });
  }

  /** Moves no further than it takes to have the box in sight. */
  reveal(box: Box): void {
    const { x, y, scale } = this.view;
    const shortfall = (start: number, length: number, room: number): number =>
      start < 0
        ? MARGIN - start
        : start + length > room
          ? Math.max(room - MARGIN - start - length, -start)
          : 0;
    const across = shortfall(x + box.x * scale, box.width * scale, this.frame.clientWidth);
    const down = shortfall(y + box.y * scale, box.height * scale, this.frame.clientHeight);
    if (across !== 0 || down !== 0) this.pan(across, down);
  }

  private get fitting(): number {
    const { width = 1, height = 1 } = this.picture ?? {};
    return Math.min(this.frame.clientWidth / width, this.frame.clientHeight / height, MOST_TO_FIT);
  }

  /** Some of the picture always stays in sight. */
  private move({ x, y, scale }: Camera['view']): void {
    if (!this.picture) return;
    const { root, width, height } = this.picture;
    const kept = (offset: number, size: number, room: number): number =>
      Math.min(Math.max(offset, 2 * MARGIN - size * scale), room - 2 * MARGIN);
    this.view = {
      x: kept(x, width, this.frame.clientWidth),
      y: kept(y, height, this.frame.clientHeight),
      scale,
    };
    root.style.transform = `translate(${this.view.x}px, ${this.view.y}px) scale(${scale})`;
  }
}
