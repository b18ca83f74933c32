// The checks that follow one power failure.
import { equalBytes } from '../../dump/bytes';
import { Flash, type Operation } from '../../flash/flash';
import type { Journal } from '../../flash/journal';
import { modelOf, type Region } from '../../layout/region';
import { formatValue, keyName } from '../../layout/values/describe';
import type { Driver, Values } from '../../schemes/scheme';
import { attempt } from '../boot';
import { readsAs } from '../calls';
import type { Ledger } from './ledger';
import type { Harm } from './plan';

type Fault = Omit<Harm, 'account'>;

/** Works on the workload's own bytes, and leaves them as it found them. */
export class Examiner {
  private readonly flash: Flash;
  private operations = 0;

  constructor(
    private readonly region: Region,
    bytes: Uint8Array,
    private readonly journal: Journal,
    private readonly ledger: Ledger,
  ) {
    this.flash = new Flash(bytes, region.base, modelOf(region).physics, (operation: Operation) => {
      this.operations++;
      journal.save(operation);
    });
  }

  examine(): Harm | undefined {
    return this.journal.trial(() => {
      const driver = modelOf(this.region).driver(this.flash);
      const before = this.operations;
      let account = '';
      const error = attempt(() => (account = driver.boot()));
      if (error) {
        const effect =
          error.result === 'unspecified'
            ? 'no recovery is described for that state'
            : `the next boot ends in ${error.result}`;
        return { kind: 'boot', account, effect, generally: effect };
      }
      const values = driver.readAll();
      // A boot that changed nothing would only repeat itself.
      const fault =
        this.checkValues(values) ??
        (this.operations > before ? this.checkSecondBoot(values) : undefined) ??
        this.checkWrite(driver);
      return fault && { ...fault, account };
    });
  }

  private checkValues(values: Values): Fault | undefined {
    const key = this.ledger.wrongKey(values);
    if (key === undefined) return undefined;
    const generally = !values.has(key)
      ? 'values are lost'
      : this.ledger.acknowledged.get(key)
        ? 'a key reads as a wrong or older value'
        : 'a key that should be absent has a value';
    return { kind: 'value', key, effect: this.misreading(key, values), generally };
  }

  private checkSecondBoot(firstValues: Values): Fault | undefined {
    const unsettled = this.ledger.unsettled(firstValues);
    return this.journal.trial(() => {
      const driver = modelOf(this.region).driver(this.flash);
      const error = attempt(() => driver.boot());
      const values: Values = error?.result === 'hang' || error?.result === 'crash' ? new Map() : driver.readAll();
      const key =
        this.ledger.wrongKey(values) ?? unsettled.find(([one, value]) => !equalBytes(value, values.get(one)))?.[0];
      if (key === undefined) return undefined;
      const effect = `at the boot after that ${this.misreading(key, values)}`;
      return { kind: 'second-boot', key, effect, generally: 'the boot after that changes or loses values' };
    });
  }

  private checkWrite(driver: Driver): Fault | undefined {
    const write = this.ledger.furtherWrite();
    if (!write) return undefined;
    const { key, value, type } = write;
    const error = attempt(() => {
      driver.write(key, value, type);
      driver.cleanUp?.();
    });
    const fault = (generally: string): Fault => ({ kind: 'write', key, effect: generally, generally });
    if (error) return fault(`the next write fails with ${error.result}`);
    const values = driver.readAll();
    if (!readsAs(this.region, key, values.get(key), value)) return fault('the next write does not read back');
    const other = this.ledger.wrongKey(values, key);
    if (other === undefined) return undefined;
    return {
      ...fault('the next write damages another key'),
      key: other,
      effect: `after the next write ${this.misreading(other, values)}`,
    };
  }

  private misreading(key: string, values: Values): string {
    const [name, read, right] = [keyName(this.region, key), values.get(key), this.ledger.acknowledged.get(key)];
    if (!read) return `${name} is lost`;
    const text = (value: Uint8Array): string => formatValue(this.region, key, value);
    return `${name} reads as ${text(read)}${right ? `, where ${text(right)} was acknowledged` : ', though it should be absent'}`;
  }
}
