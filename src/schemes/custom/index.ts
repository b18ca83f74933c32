import { numberedKeys } from '../mechanisms/keys';
import { defineScheme, type KeyRules } from '../scheme';
import { decode } from './decode';
import { diagnose } from './diagnose';
import { DescribedDriver } from './driver';
import { FINDINGS } from './findings';
import { stepsOf } from './language/description';
import { descriptionSchema } from './language/schema';
import { keyText } from './pages';
import { setUp, type Setup } from './setup';

export const custom = defineScheme({
  id: 'custom',
  title: 'Custom scheme',
  description: 'Your own driver: its pages, records, transfer and boot table, described in params',
  evidence: 'user',
  findings: FINDINGS,
  params: descriptionSchema,
  configure(given) {
    const {
      pageSize,
      pageCount,
      pageStride = pageSize,
      eraseSize = pageSize,
      programSize,
      align = programSize,
    } = given;
    const setup = setUp(given);
    return {
      params: { ...given, pageStride, eraseSize, align },
      size: (pageCount - 1) * pageStride + pageSize,
      pages: setup.pages.map((offset) => ({ offset, length: pageSize })),
      physics: setup.physics,
      endian: given.endian,
      keys: keyRules(setup),
      decode(image) {
        const { pages, history } = decode(image, setup);
        return { pages, history, findings: diagnose(image, setup, pages, history) };
      },
      driver: (flash) => new DescribedDriver(flash, setup),
    };
  },
});

function keyRules(setup: Setup): KeyRules {
  const { description, record } = setup;
  const { keys, read } = description;
  const highest = 256 ** (record.key?.length ?? 0) - 1;
  const rules = numberedKeys(Number(record.noKey === 0), highest - Number(record.noKey === highest), record.valueSize);
  const table = new Set(keys?.map(String));
  const listed = [...table].filter((key) => !rules.whyIllegal(key));
  const hasTable = keys || stepsOf(description).some(({ step }) => step !== 'format' && step.order === 'key-table');
  const whyDropped = (key: string): string | undefined =>
    keys && !table.has(key)
      ? `Key ${keyText(setup, Number(key))} is not in the key table, so the next transfer drops it.`
      : undefined;
  const examples = (listed.length ? listed : rules.examples).slice(
    0,
    Math.max((read.stopsAfterKeys ?? Infinity) - 1, 1),
  );
  return { ...rules, style: record.key ? 'hex' : 'decimal', examples, whyDropped: hasTable ? whyDropped : undefined };
}
