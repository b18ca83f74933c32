import type { ComponentChildren, VNode } from 'preact';
import { Button, IconButton } from '../controls';
import { ask } from '../host';
import { inspection } from '../scene';
import { tool } from '../state';

interface Props {
  title: string;
  controls: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of the tool that is open, between the map and the tabs. */
export function ToolPanel({ title, controls, children }: Props): VNode {
  return (
    <section class="tool" aria-label={title}>
      <div class="tool-head">
        <div class="toolbar">
          <h2>{title}</h2>
          {controls}
        </div>
        <IconButton icon="close" label="Close" onClick={() => (tool.value = undefined)} />
      </div>
      {children}
    </section>
  );
}

export function SaveButtons({ bytes, suffix }: { bytes?: Uint8Array; suffix: string }): VNode {
  const save = (extension: 'hex' | 'bin'): unknown =>
    bytes && ask('saveImage', inspection.value.region, bytes, suffix, extension);
  return (
    <span class="buttons">
      <Button label="Save as HEX" disabled={!bytes} onClick={() => save('hex')} />
      <Button label="Save as BIN" disabled={!bytes} onClick={() => save('bin')} />
    </span>
  );
}
