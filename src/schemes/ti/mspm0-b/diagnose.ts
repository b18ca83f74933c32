import { count, formatBytes, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { afterGaps } from '../../mechanisms/slots';
import { placeOf } from '../../mechanisms/wording';
import type { Page, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { COMMIT_AT, slotsPerGroup, sourceGroup, WORD, type Setup, type State } from './format';

export type Group = Page & { status: State };

export function diagnose(image: Image, groups: Group[], setup: Setup): Finding[] {
  const states = groups.map(({ status }) => status);
  const source: Group | undefined = groups[sourceGroup(states, setup)];
  return [
    ...headerFindings(image, groups, source),
    ...(source ? transferFindings(image, groups, source, setup) : []),
    ...groups.flatMap((group) => bodyFindings(image, group)),
  ];
}

function keysOf({ records }: Group): Set<string> {
  const committed = records.filter(({ status }) => status === 'current' || status === 'superseded');
  return new Set(committed.flatMap(({ key }) => key ?? []));
}

function headerFindings(image: Image, groups: Group[], source: Group | undefined): Finding[] {
  const active = groups.findLast(({ status }) => status === 'Active');
  const stranded = source || active ? undefined : groups.find((group) => keysOf(group).size);
  const invalid = groups.filter(({ status }) => status === 'invalid');
  const name = active ? 'bad-header-erases-all' : source ? 'bad-header-repairable' : 'bad-header';
  const beside = active ? `, beside the Active ${active.name.toLowerCase()}` : '';
  const findings = invalid.map((group) => {
    const message = `${placeOf(image, group)} has the header ${formatBytes(image.view(group.offset, WORD))}${beside}.`;
    return FINDINGS.report(name, message, group.fields[0]);
  });
  if (stranded) {
    const message = `${placeOf(image, stranded)} holds ${count(keysOf(stranded).size, 'key')}, but is ${stranded.status}.`;
    findings.push(FINDINGS.report('no-active-group', message, stranded.fields[0]));
  }
  return findings;
}

function transferFindings(image: Image, groups: Group[], source: Group, setup: Setup): Finding[] {
  const findings: Finding[] = [];
  const kept = keysOf(source);
  const others = groups.filter((group) => group !== source);
  for (const group of others) {
    const where = placeOf(image, group);
    const missing = group.status === 'Active' ? [...keysOf(group)].filter((key) => !kept.has(key)) : [];
    if (missing.length) {
      const keys = `${missing.length > 1 ? 'keys' : 'key'} ${listOf(missing)}`;
      const message = `${where} is Active, but the boot prefers ${source.name.toLowerCase()}, which lacks ${keys}.`;
      findings.push(FINDINGS.report('partial-copy-wins', message, source.fields[0]));
    } else if (group.status === 'Active') {
      const message = `${where} is Active, and so is ${source.name.toLowerCase()}, which the boot prefers.`;
      findings.push(FINDINGS.report('two-active', message, group.fields[0]));
    } else if (group.status === 'Receiving') {
      const message = `${where} is Receiving, and holds ${keysOf(group).size} of ${count(kept.size, 'key')}.`;
      findings.push(FINDINGS.report('transfer-interrupted', message, group.fields[0]));
    } else if (group.status === 'Erasing') {
      findings.push(FINDINGS.report('erase-pending', `${where} is still marked Erasing.`, group.fields[0]));
    }
  }
  const where = placeOf(image, source);
  if (kept.size >= slotsPerGroup(setup)) {
    const message = `${where} holds ${count(kept.size, 'key')}, one in each of its slots.`;
    findings.push(FINDINGS.report('too-many-keys', message, source.fields[0]));
  } else if (source.used === source.length && !findings.length && source.records.at(-1)?.status === 'current') {
    const message = `${where} is full, but no other group has been marked Receiving.`;
    findings.push(FINDINGS.report('transfer-interrupted', message, source.fields[0]));
  }
  const message = `Each boot copies ${count(kept.size, 'item')} and erases ${count(groups.length, 'group')}.`;
  return [...findings, FINDINGS.report('boot-moves-items', message)];
}

function bodyFindings(image: Image, group: Group): Finding[] {
  const { status, records } = group;
  if (status === 'Erased' && records.length) {
    const message = `${placeOf(image, group)} has an erased header, but ${count(records.length, 'used slot')}.`;
    return [FINDINGS.report('spare-not-blank', message, records[0])];
  }
  if (status !== 'Active' && status !== 'Receiving') return [];
  const uncommitted = ({ offset, key }: StoreRecord): string =>
    `The item at ${image.at(offset)}, with key ${key}, has ${formatBytes(image.view(offset + COMMIT_AT, 2))} in its commit field.`;
  const having = (wanted: string): StoreRecord[] => records.filter((record) => record.status === wanted);
  const afterGap = afterGaps(records, group.offset + WORD);
  return [
    ...reportFirst(FINDINGS, 'item-after-gap', afterGap, (one) => `The item at ${image.at(one.offset)} follows a gap.`),
    ...reportFirst(FINDINGS, 'commit-damaged', having('corrupt'), uncommitted),
    ...reportFirst(FINDINGS, 'item-incomplete', having('incomplete'), uncommitted),
  ];
}
