/** The parts of bpmn-js that the editor calls, by the names that it has for them. */
import type ElementFactory from 'bpmn-js/lib/features/modeling/ElementFactory';
import type Modeling from 'bpmn-js/lib/features/modeling/Modeling';
import type { Connection } from 'bpmn-js/lib/model/Types';
import type Canvas from 'diagram-js/lib/core/Canvas';
import type ElementRegistry from 'diagram-js/lib/core/ElementRegistry';
import type EventBus from 'diagram-js/lib/core/EventBus';
import type AutoPlace from 'diagram-js/lib/features/auto-place/AutoPlace';
import type Create from 'diagram-js/lib/features/create/Create';
import type Overlays from 'diagram-js/lib/features/overlays/Overlays';
import type Rules from 'diagram-js/lib/features/rules/Rules';
import type Selection from 'diagram-js/lib/features/selection/Selection';
import type { Point } from '../document/figure';

export interface Services {
  autoPlace: AutoPlace;
  canvas: Canvas;
  connectionDocking: { getCroppedWaypoints(connection: Connection): Point[] };
  create: Create;
  editorActions: {
    register(action: string, listener: () => void): void;
    unregister(action: string): void;
    trigger(action: string, options: object): unknown;
  };
  elementFactory: ElementFactory;
  elementRegistry: ElementRegistry;
  eventBus: EventBus;
  modeling: Modeling;
  overlays: Overlays;
  rules: Rules;
  selection: Selection;
}
