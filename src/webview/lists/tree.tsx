// A windowed ARIA tree, or a flat list box, worked by mouse and keyboard.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { Explanation } from '../../analysis/explain';
import { Icon } from '../controls';
import { hideTooltip, hoverProps, showTooltip, TOOLTIP_ID } from '../tooltip';
import { moveByKey, Windowed } from './windowed';

export interface Row {
  content: ComponentChildren;
  class?: string;
  /** Absent on a row with no children. */
  branch?: { open: boolean; setOpen(open: boolean): void };
  explain?(): Explanation | undefined;
}

interface Props<Item> {
  name: string;
  label: string;
  /** The rows that no closed parent hides, in order. */
  items: readonly Item[];
  /** From 1. Without it the items are a flat list. */
  levelOf?(item: Item): number;
  describe(item: Item, index: number): Row;
  isSelected(item: Item, index: number): boolean;
  /** Changes whenever the selection does. */
  selectionKey: unknown;
  onSelect(item: Item, index: number): void;
}

export function Tree<Item>(props: Props<Item>): VNode {
  const { name, label, items, levelOf, describe, isSelected, selectionKey, onSelect } = props;
  const cursor = useMemo(() => items.findIndex(isSelected), [items, selectionKey]);
  const byKeyboard = useRef(false);

  const explainCursor = (): void => {
    const element = document.getElementById(`${name}-${cursor}`);
    const explain = element && describe(items[cursor], cursor).explain;
    if (explain) showTooltip(element, explain);
  };
  useEffect(() => {
    if (byKeyboard.current) explainCursor();
    byKeyboard.current = false;
  }, [cursor]);

  const sideways = (key: string): number | undefined => {
    const { branch } = describe(items[cursor], cursor);
    const level = levelOf?.(items[cursor]) ?? 1;
    const wanted = key === 'ArrowRight' || (key !== 'ArrowLeft' && !branch?.open);
    if (branch && branch.open !== wanted) return void branch.setOpen(wanted);
    if (key === 'ArrowRight') return branch && cursor + 1;
    return key === 'ArrowLeft'
      ? items.findLastIndex((item, i) => i < cursor && (levelOf?.(item) ?? 1) < level)
      : undefined;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const isSideways = cursor >= 0 && ['ArrowLeft', 'ArrowRight', 'Enter', ' '].includes(event.key);
    if (isSideways) event.preventDefault();
    const target = (isSideways ? sideways(event.key) : moveByKey(event, cursor, items.length)) ?? -1;
    if (target < 0 || target >= items.length) return;
    byKeyboard.current = target !== cursor;
    onSelect(items[target], target);
  };
  const onFocus = (event: FocusEvent): void => {
    if (!(event.currentTarget as Element).matches(':focus-visible') || !items.length) return;
    if (cursor >= 0) return explainCursor();
    byKeyboard.current = true;
    onSelect(items[0], 0);
  };

  const row = (index: number): VNode => {
    const item = items[index];
    const { content, branch, explain, class: extra = '' } = describe(item, index);
    const level = levelOf?.(item);
    const onClick = (event: MouseEvent): void => {
      onSelect(item, index);
      if (level === 1 || (event.target as Element).closest('.twisty') || event.detail === 2)
        branch?.setOpen(!branch.open);
    };
    return (
      <div
        key={index}
        id={`${name}-${index}`}
        role={levelOf ? 'treeitem' : 'option'}
        class={`row level-${level ?? 0} ${extra}`}
        aria-level={level}
        aria-expanded={branch?.open}
        aria-selected={index === cursor}
        aria-describedby={index === cursor ? TOOLTIP_ID : undefined}
        onClick={onClick}
        {...(explain && hoverProps(explain))}
      >
        {levelOf && (
          <span class="twisty">{branch && <Icon name={branch.open ? 'chevron-down' : 'chevron-right'} />}</span>
        )}
        {content}
      </div>
    );
  };

  const attributes = {
    role: levelOf ? 'tree' : 'listbox',
    'aria-label': label,
    'aria-activedescendant': cursor >= 0 ? `${name}-${cursor}` : undefined,
    tabIndex: 0,
    onKeyDown,
    onFocus,
    onBlur: hideTooltip,
  };
  return <Windowed {...{ name, row, attributes }} count={items.length} reveal={cursor} revealKey={selectionKey} />;
}
