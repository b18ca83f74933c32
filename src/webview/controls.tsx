// The one module that knows the toolkit, which is discontinued: replacing it means changing this file alone.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodePanels,
  vsCodePanelTab,
  vsCodePanelView,
  vsCodeTextField,
} from '@vscode/webview-ui-toolkit';
import { h, type ComponentChildren, type VNode } from 'preact';

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodePanels(),
  vsCodePanelTab(),
  vsCodePanelView(),
  vsCodeTextField(),
);

function element(tag: string, props: object, ...children: ComponentChildren[]): VNode {
  return h(`vscode-${tag}`, props as never, ...children);
}

function valueOf(event: Event): string {
  return (event.currentTarget as HTMLInputElement).value;
}

export function Icon({ name, tone = '' }: { name: string; tone?: string }): VNode {
  return <span class={`codicon codicon-${name} ${tone && `tone-${tone}`}`} aria-hidden="true" />;
}

interface ButtonProps {
  label: string;
  onClick(): unknown;
  primary?: boolean;
  disabled?: boolean;
}

export function Button({ label, onClick, primary, disabled }: ButtonProps): VNode {
  return element('button', { appearance: primary ? 'primary' : 'secondary', disabled, onClick }, label);
}

export function IconButton({ label, icon, onClick, disabled }: ButtonProps & { icon: string }): VNode {
  const props = { appearance: 'icon', 'aria-label': label, title: label, disabled, onClick };
  return element('button', props, <Icon name={icon} />);
}

export function Link({ label, onClick }: ButtonProps): VNode {
  return (
    <button class="link" onClick={onClick}>
      {label}
    </button>
  );
}

interface InputProps {
  label: string;
  value: string;
  onChange(value: string): unknown;
}

/** With `live`, every key press counts; otherwise Enter and leaving the field do. */
export function TextField({ label, value, onChange, live }: InputProps & { live?: boolean }): VNode {
  const props = {
    value,
    placeholder: label,
    [live ? 'onInput' : 'onChange']: (event: Event) => onChange(valueOf(event)),
  };
  return element('text-field', props, <span class="unseen">{label}</span>);
}

export function Dropdown({ label, value, onChange, options }: InputProps & { options: [string, string][] }): VNode {
  // The toolkit loses its place when options change under it, so then it is made anew.
  const key = JSON.stringify([options, options.some(([own]) => own === value)]);
  const pick = (event: Event): unknown => valueOf(event) !== value && onChange(valueOf(event));
  return element(
    'dropdown',
    { key, 'aria-label': label, title: label, value, onChange: pick },
    options.map(([own, text]) => element('option', { value: own, selected: own === value }, text)),
  );
}

interface TabsProps<Name> {
  tabs: { name: Name; badge?: number }[];
  active: Name;
  onChange(name: Name): void;
  children: ComponentChildren;
}

/** The badge is ours: the toolkit's has a style attribute, which the content policy forbids. */
export function Tabs<Name extends string>({ tabs, active, onChange, children }: TabsProps<Name>): VNode {
  const change = (event: Event): void => {
    const { activeid } = event.target as unknown as { activeid: Name };
    if (event.target === event.currentTarget && activeid !== active) onChange(activeid);
  };
  return element(
    'panels',
    { key: tabs.map(({ name }) => name).join(), activeid: active, onChange: change },
    tabs.map(({ name, badge }) =>
      element('panel-tab', { id: name }, name, badge ? <span class="badge">{badge}</span> : null),
    ),
    tabs.map(({ name }) => element('panel-view', { id: `${name} view` }, name === active && children)),
  );
}
