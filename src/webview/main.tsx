import { render, type VNode } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { ChangeLine, Notices, TimelineBar, VerdictBanner, WhatIfLine } from './frame/banners';
import { Explorer } from './frame/explorer';
import { Footer } from './frame/footer';
import { Header } from './frame/header';
import { PageMap } from './frame/map';
import { ask, content } from './host';
import { Empty } from './panes/rows';
import { tool } from './state';
import { Recovery } from './tools/recovery';
import { Rescue } from './tools/rescue';
import { Sweep } from './tools/sweep';
import { Tooltip } from './tooltip';

const TOOLS = { recovery: Recovery, rescue: Rescue, sweep: Sweep };

function Store(): VNode {
  const [error, reset] = useErrorBoundary();
  const shown = content.value;
  const Tool = tool.value && TOOLS[tool.value];
  useEffect(() => (error ? reset() : undefined), [shown]);
  if (error) return <Notices notices={[{ severity: 'error', text: `Flashlens failed unexpectedly: ${error}` }]} />;
  return (
    <>
      {shown?.timeline && <TimelineBar {...shown.timeline} />}
      <WhatIfLine />
      <VerdictBanner />
      <ChangeLine />
      <PageMap />
      {Tool && <Tool />}
      <Explorer />
      <Footer />
      <Tooltip />
    </>
  );
}

function View(): VNode {
  const shown = content.value;
  if (!shown) return <Empty text="Reading…" />;
  return (
    <>
      <Header {...shown} />
      <Notices notices={shown.notices} />
      {shown.captures.length > 0 && <Store />}
    </>
  );
}

window.addEventListener('keydown', (event) => {
  const isTyping = event.composedPath()[0] instanceof HTMLInputElement;
  if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === 'z' && !isTyping) void ask('undo');
});

render(<View />, document.body);
void ask('ready');
