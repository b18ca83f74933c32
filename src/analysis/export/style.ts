import { Markup } from './markup';

export const STYLE = new Markup(`
:root {
  color-scheme: light dark;
  --paper: #fff; --ink: #1b2230; --faint: #5b6678; --line: #dfe3ea; --well: #f3f5f8; --accent: #2456c4;
  --ok: #17753f; --info: #2456c4; --warning: #8f5a00; --error: #c0262d;
  --current: #21a35a; --superseded: #b4c0d3; --internal: #66748c; --deleted: #b79be0;
  --incomplete: #f0a515; --corrupt: #dd3640; --unknown: #3a2a30;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14171d; --ink: #e3e7ee; --faint: #99a3b4; --line: #2d333e; --well: #1d222b; --accent: #86adff;
    --ok: #5fd08d; --info: #86adff; --warning: #f0b84f; --error: #ff8589;
    --current: #3fc47a; --superseded: #46536a; --internal: #8d9bb4; --deleted: #7c62ad; --unknown: #e6d3d9;
  }
}
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 62rem; margin: auto; padding: 2.5rem 1.5rem; overflow-wrap: break-word; }
h1, h2, h3, p, dl, dd, ul { margin: 0; }
h1 { font-size: 1.9rem; line-height: 1.2; letter-spacing: -.02em; }
h2 { font-size: 1.25rem; }
h3 { margin-bottom: .75rem; font-size: 1.02rem; }
code, .value, .members dd { font: .87rem/1.6 ui-monospace, Consolas, monospace; }
article { margin-top: 1.5rem; padding-top: 1.25rem; border-top: 1px solid var(--line); }
section { margin-top: 2rem; }
footer { margin-top: 3rem; padding-top: 1rem; border-top: 1px solid var(--line); font-size: .85rem; }
footer, .faint, dt, th, .usage, .legend { color: var(--faint); }
summary { padding: .6rem 0; color: var(--accent); cursor: pointer; }
.product { color: var(--accent); font-size: .78rem; font-weight: 700; letter-spacing: .09em; text-transform: uppercase; }

.ok, .live { --tone: var(--ok); } .info { --tone: var(--info); } .spare, .retired { --tone: var(--faint); }
.warning, .receiving { --tone: var(--warning); } .error, .damaged { --tone: var(--error); }
.verdict, .badge, .state { background: color-mix(in srgb, var(--tone) 11%, var(--paper)); }
.verdict { margin-top: 1rem; padding: .9rem 1.2rem; border-left: 4px solid var(--tone); border-radius: 6px; font-size: 1.12rem; }
.verdict b { display: block; color: var(--tone); font-size: .78rem; letter-spacing: .07em; text-transform: uppercase; }
.badge, .state { padding: .12rem .55rem; border-radius: 1rem; color: var(--tone); font-size: .78rem; font-weight: 600; white-space: nowrap; }

.map { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: .9rem 1.5rem; }
.page > :first-child { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .55rem; margin-bottom: .3rem; }
.usage { margin-left: auto; font-size: .85rem; }
.bar { position: relative; }
.bar svg { display: block; width: 100%; height: 1.7rem; border: 1px solid var(--line); border-radius: 4px; background: var(--well); shape-rendering: crispEdges; }
.legend { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; margin-top: .9rem; padding: 0; list-style: none; font-size: .85rem; }
.legend i { display: inline-block; width: .7rem; height: .7rem; margin-right: .4rem; border-radius: 2px; background: var(--kind); }
rect { fill: var(--kind); }
.free { --kind: var(--well); outline: 1px solid var(--line); } .internal { --kind: var(--internal); }
.superseded { --kind: var(--superseded); } .deleted { --kind: var(--deleted); } .current { --kind: var(--current); }
.incomplete { --kind: var(--incomplete); } .corrupt { --kind: var(--corrupt); } .unknown { --kind: var(--unknown); }
.pin { min-width: 1.15rem; height: 1.15rem; border-radius: 1rem; background: var(--accent); color: var(--paper); font: 700 .7rem/1.15rem system-ui, sans-serif; text-align: center; text-decoration: none; }
.bar .pin { position: absolute; bottom: -.75rem; transform: translateX(-40%); }

.table { overflow-x: auto; }
p + .table { margin-top: .6rem; }
table { width: 100%; border-collapse: collapse; font-size: .93rem; }
th, td { padding: .42rem 1rem .42rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th, td > code, .finding code { white-space: nowrap; }
th { font-size: .8rem; font-weight: 600; }
.value, .members dd { overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .15rem 1rem; align-items: baseline; }
.members { row-gap: 0; }
.aside { margin-top: .2rem; padding-left: .55rem; border-left: 2px solid var(--accent); color: var(--faint); font-size: .87rem; }
.finding, .note { display: grid; grid-template-columns: 5rem minmax(0, 1fr); gap: .5rem; padding: .65rem 0; border-top: 1px solid var(--line); }
.finding dl { margin-top: .3rem; font-size: .9rem; }
.note { grid-template-columns: max-content minmax(0, 1fr); gap: .8rem; }
.note .pin { margin-top: .2rem; }
.facts { row-gap: .45rem; }
.facts ul { padding-left: 1.1rem; }
.chip { display: inline-block; margin-bottom: .2rem; padding: 0 .45rem; border-radius: 4px; background: var(--well); }
@media print { main { padding: 0; } tr, .finding, .note, .page { break-inside: avoid; } h3 { break-after: avoid; } }
`);
