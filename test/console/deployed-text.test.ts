import { textIn } from '../../src/console/deployments/text';
import { WAYS, WORD } from '../readers/saved/ways';

// Browsers have no UTF-32, and Node 20 takes windows-1252 for Latin-1.
const ways = WAYS.filter(({ name }) => !/utf-32|1252/.test(name));

test.each(ways)('the console shows a deployed file that is saved with $name', ({ word = WORD, bytes }) => {
  expect(textIn(new Uint8Array(bytes(`<a b="${word}"/>\n`, 'xml')).buffer)).toContain(`"${word}"`);
});
