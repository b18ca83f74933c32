// The first inputs of `npm run fuzz`, without its caps on time and memory.
import { checkInput, inputAt } from '../support/fuzz/targets';

const SEED = 1;
const COUNT = 400;

describe('mutated inputs', () => {
  it('end in a result or a clear error', async () => {
    for (let index = 0; index < COUNT; index++) {
      const input = inputAt(SEED, index);
      await checkInput(input).catch((cause) => {
        throw new Error(`Input ${index} (${input.target}, ${input.name}): ${cause.message}`, { cause });
      });
    }
  });
});
