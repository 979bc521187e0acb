/** The BPSim scenarios in a BPMN file. */
import type { Diagnostics } from '../../model/diagnostics';
import type { XmlElement } from '../../readers/xml/element';
import { descendantsOf, given } from '../../readers/xml/queries';
import type { Outline } from '../rehearsal/outline';
import { Reading } from './bpsim-reading';
import type { Scenario } from './scenario';

export class BPSim {
  private readonly scenarios: XmlElement[];
  private readonly byId = new Map<string | undefined, XmlElement>();

  constructor(
    root: XmlElement | undefined,
    private readonly outline: Outline,
    private readonly diagnostics: Diagnostics,
  ) {
    const all = root ? [...descendantsOf(root)] : [];
    this.scenarios = all.flatMap((element) =>
      element.name === 'BPSimData' ? element.children('Scenario') : [],
    );
    for (const element of all.reverse())
      if (given(element, 'id')) this.byId.set(element.attribute('id'), element);
  }

  get names(): string[] {
    return this.scenarios.map(nameOf);
  }

  /** By its name or id. Without either, the first. */
  scenario(wanted?: string): Scenario | undefined {
    const found = this.scenarios.find(
      (each) => wanted === undefined || nameOf(each) === wanted || each.attribute('id') === wanted,
    );
    if (!found) return undefined;
    const lineage = new Set([found]);
    for (const each of lineage) {
      const parent = this.scenarios.find(
        (other) => other.attribute('id') === (given(each, 'inherits') ?? null),
      );
      if (parent) lineage.add(parent);
    }
    return new Reading([...lineage].reverse(), this.outline, this.byId, this.diagnostics).scenario(
      nameOf(found),
    );
  }
}

function nameOf(scenario: XmlElement, index = 0): string {
  return given(scenario, 'name') ?? given(scenario, 'id') ?? `scenario ${index + 1}`;
}
