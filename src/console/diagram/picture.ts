/** The gateway's SVG, as elements of the page. */
import type { Box } from '../../diagram/geometry';
import type { TakenFlow } from '../../diagram/marks';

export interface DrawnNode {
  id: string;
  /** Its name or, without one, its kind. */
  title: string;
  /** In words, such as "User task". */
  kind: string;
  form: string;
  box: Box;
  element: SVGGElement;
}

export interface Picture {
  root: SVGSVGElement;
  width: number;
  height: number;
  /** From left to right. */
  nodes: Map<string, DrawnNode>;
  flows: (TakenFlow & { element: SVGGElement })[];
}

function nodeOf(element: SVGGElement): DrawnNode {
  const { node: id = '', kind = '', name: title = kind, form = '' } = element.dataset;
  const [x = 0, y = 0, width = 0, height = 0] = element.dataset.box?.split(' ').map(Number) ?? [];
  return { id, title, kind, form, box: { x, y, width, height }, element };
}

export function pictureOf(svg: string): Picture {
  const parsed = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
  const root = document.importNode(parsed, true) as Element as SVGSVGElement;
  // As a tooltip, the name of the process would follow the pointer everywhere.
  root.querySelector(':scope > title')?.remove();
  const nodes = [...root.querySelectorAll<SVGGElement>('[data-node]')].map(nodeOf);
  nodes.sort((a, b) => a.box.x - b.box.x || a.box.y - b.box.y);
  return {
    root,
    width: Number(root.getAttribute('width')),
    height: Number(root.getAttribute('height')),
    nodes: new Map(nodes.map((node) => [node.id, node])),
    flows: [...root.querySelectorAll<SVGGElement>('[data-flow]')].map((element) => {
      const { from = '', to = '', flow, name } = element.dataset;
      return { from, to, flow, name, element };
    }),
  };
}
