// A mocha reporter that also leaves its counts in the file that TALLY names, for the closing line of `npm test`.
const fs = require('node:fs');
const { reporters } = require('mocha');

module.exports = class Tally extends reporters.Dot {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => fs.writeFileSync(process.env.TALLY, JSON.stringify(runner.stats)));
  }
};
