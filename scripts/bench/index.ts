// Prints each target's figure as a ratio to a peer in the same run. Name parts to run only those: npm run bench -- view
import { convert, detect, inspect } from './command';
import { scaling } from './scaling';
import { sweep } from './sweep';
import { view } from './view';

async function main() {
  const wanted = process.argv.slice(2);
  for (const [name, part] of Object.entries({ convert, inspect, detect, scaling, sweep, view })) {
    if (!wanted.length || wanted.includes(name)) await part();
  }
}

void main();
