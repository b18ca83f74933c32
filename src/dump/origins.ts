import { countBefore } from './memory';

/** Which line each byte came from, by its offset among all bytes read. Equal rows on adjacent lines share an entry. */
export class Origins {
  private readonly offsets: number[] = [];
  private readonly lines: number[] = [];
  private readonly rowLengths: number[] = [];
  private rowLength = 0;
  private nextLine = 0;

  add(offset: number, length: number, line: number): void {
    if (length !== this.rowLength || line !== this.nextLine) {
      this.offsets.push(offset);
      this.lines.push(line);
      this.rowLengths.push((this.rowLength = length));
    }
    this.nextLine = line + 1;
  }

  lineOf(offset: number): number {
    const i = countBefore(this.offsets.length, (index) => this.offsets[index] > offset) - 1;
    return this.lines[i] + Math.floor((offset - this.offsets[i]) / this.rowLengths[i]);
  }
}
