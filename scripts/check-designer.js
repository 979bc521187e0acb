// Edits every BPMN file of the given folders on the designer's canvas, in Chromium, and fails if anything else in one changes.
// For comparison, it counts the files that bpmn-js's own reading and writing would damage.
const fs = require('node:fs');
const path = require('node:path');
const { DOMParser } = require('@xmldom/xmldom');
const { chromium } = require('playwright-core');
const { readSources } = require('../dist/src/readers');
const { findFiles } = require('../dist/src/readers/files');
const { textOf } = require('../dist/src/workspace/text');

const IN_PAGE = `
import { BpmnModdle } from 'bpmn-moddle';
import { append } from './canvas/adding';
import { Canvas } from './canvas/canvas';
import { Bpmn } from './document/bpmn';
import { drawingOf, rootsOf } from './document/reading';
import { writeDrawing } from './document/writing';

window.byModdle = async (text) => {
  const moddle = new BpmnModdle();
  return (await moddle.toXML((await moddle.fromXML(text)).rootElement)).xml;
};

window.edit = async (original) => {
  let text = original;
  const canvas = new Canvas(document.body, {
    drawn(before, after) {
      const file = new Bpmn(text);
      writeDrawing(file, before, after);
      text = String(file);
    },
    selected() {},
  });
  try {
    const file = new Bpmn(text);
    const { drawing, placed } = drawingOf(file, rootsOf(file)[0]);
    await canvas.show(drawing, false).catch((error) => Promise.reject(new TypeError(error.message)));
    const opened = text;
    const { modeling, canvas: page } = canvas.services;
    modeling.moveElements(page.getRootElement().children.filter((each) => !each.waypoints), { x: 30, y: 20 });
    const moved = text;
    append(canvas, { type: 'userTask' });
    modeling.updateLabel(canvas.selected(), 'Added');
    const added = text;
    modeling.removeElements([canvas.selected()]);
    const again = new Bpmn(text);
    return { placed, opened, moved, added, removed: text, unplaced: drawingOf(again, rootsOf(again)[0]).placed };
  } catch (error) {
    return error.constructor.name.includes('Undrawable') ? { asText: error.message } : { fault: error.stack };
  } finally {
    canvas.destroy();
  }
};`;

/** Every element, attribute, text and comment outside the layout, as another parser reads them. */
function factsOf(text, withAttributes = true) {
  const visit = (node, where) =>
    Array.from(node.childNodes).flatMap((child) => {
      if (child.localName === 'BPMNDiagram') return [];
      if (child.nodeType !== 1)
        return child.nodeValue?.trim() && child.nodeName !== 'xml'
          ? `${where} ${child.nodeValue.trim()}`
          : [];
      // bpmn-moddle writes the one as the other, which loses nothing.
      const here = `${where}/${child.localName.replace('formalExpression', 'expression')}`;
      const attributes = Array.from(withAttributes ? child.attributes : []);
      return [
        here,
        ...attributes.map(({ name, value }) => `${here} ${name}=${value}`),
        ...visit(child, here),
      ];
    });
  return visit(new DOMParser({ onError() {} }).parseFromString(text, 'text/xml'), '');
}

function missing(facts, from) {
  const left = [...from];
  return facts.filter((fact) => !left.includes(fact) || !left.splice(left.indexOf(fact), 1));
}

/** Without places in the file, and the ids that flows have been given. */
function meaningOf(content) {
  const definitions = readSources([{ name: 'p.bpmn', content }]).definitions.map((each) => each.definition);
  return JSON.stringify(definitions, (key, value) =>
    key === 'at' || (key === 'id' && /^sequenceFlow_\d+$/.test(value)) ? undefined : value,
  );
}

function faultsOf(original, { fault, opened, moved, added, removed, unplaced }) {
  if (fault) return [fault];
  const facts = factsOf(original);
  const isGiven = (fact) => /( xmlns:\w+=| id=\w+_\d+$)/.test(fact);
  return [
    ...(opened === original ? [] : ['opening it changed it']),
    ...(moved === original ? ['moving its shapes changed nothing'] : []),
    ...(added.includes('name="Added"') ? [] : ['no task was added']),
    ...(unplaced === 0 ? [] : ['it still has shapes with no place']),
    ...[moved, added, removed].flatMap((text) =>
      missing(facts, factsOf(text)).map((fact) => `it lost ${fact}`),
    ),
    ...missing(factsOf(removed), facts).flatMap((fact) => (isGiven(fact) ? [] : `it gained ${fact}`)),
    ...(meaningOf(removed) === meaningOf(original) ? [] : ['it is another process now']),
  ];
}

async function check(folders) {
  const { outputFiles } = await require('esbuild').build({
    stdin: { contents: IN_PAGE, resolveDir: path.join(__dirname, '../src/console/design') },
    bundle: true,
    write: false,
  });
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  const counts = { files: 0, asText: 0, laidOut: 0, faulty: 0, damagedByModdle: 0, changedByModdle: 0 };
  for (const file of findFiles(folders, (name) => /\.bpmn2?$/.test(name))) {
    const { text } = textOf(fs.readFileSync(file), true);
    const result = await page.evaluate((each) => globalThis.edit(each), text);
    const faults = result.asText ? [] : [...new Set(faultsOf(text, result))];
    for (const line of result.asText ? [`opened as text. ${result.asText}`] : faults.slice(0, 3))
      console.error(`${file}: ${line}`);
    const rewritten = await page.evaluate((each) => globalThis.byModdle(each).catch(() => '<none/>'), text);
    counts.files++;
    counts.asText += Number(result.asText !== undefined);
    counts.laidOut += Number(result.placed > 0);
    counts.faulty += Number(faults.length > 0);
    counts.damagedByModdle += Number(missing(factsOf(text, false), factsOf(rewritten, false)).length > 0);
    counts.changedByModdle += Number(meaningOf(rewritten) !== meaningOf(text));
  }
  await browser.close();
  console.log(
    `Of ${counts.files} files, ${counts.asText} opened as text, ${counts.laidOut} needed a layout, and ${counts.faulty} have faults.
bpmn-moddle would drop an element, a text or a comment of ${counts.damagedByModdle}, and make another process of ${counts.changedByModdle}.`,
  );
  return counts.faulty === 0 && counts.files > 0;
}

void check(process.argv.slice(2)).then((isSound) => (process.exitCode = isSound ? 0 : 1));
