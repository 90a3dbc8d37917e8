export const style = `
:root {
  color-scheme: light dark;
  --page: #f4f6f9; --panel: #fff; --line: #e2e6ec; --text: #1b2330; --soft: #5c6779;
  --accent: #2563d6; --good: #0f8560; --warn: #b35c00; --bad: #c62f3e; --pool: #7a4fd1;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --panel: #191f29; --line: #2b3442; --text: #e4e9f1; --soft: #97a3b6;
    --accent: #6ea3ff; --good: #43c79b; --warn: #f0ac4f; --bad: #ff7b87; --pool: #b294f7;
  }
}
* { box-sizing: border-box; margin: 0; }
[hidden], #problem:empty { display: none !important; }
body {
  max-width: 1440px; margin: auto; padding: 0 24px 32px; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums;
}
p { color: var(--soft); }
h1 { font-size: 20px; margin-right: 12px; }
h1 span { font-weight: 400; color: var(--soft); }
h2 { font-size: 15px; }
header, nav, .heading { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; }
header { padding: 18px 0; }
#since { margin-left: auto; }
button, input {
  padding: 6px 14px; border: 1px solid var(--line); border-radius: 7px; background: var(--panel);
  color: inherit; font: inherit;
}
button { cursor: pointer; }
button[aria-pressed='true'], form button { border-color: var(--accent); background: var(--accent); color: var(--panel); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }

.panel { border: 1px solid var(--line); border-radius: 10px; background: var(--panel); overflow: hidden; }
#problem { margin-bottom: 16px; padding: 10px 16px; border: 1px solid; border-radius: 10px; color: var(--bad); }
#sign-in { display: grid; gap: 20px; max-width: 420px; margin: 8vh auto 0; padding: 24px; }
form { display: grid; gap: 8px; }
form h2 { font-size: 18px; }
label { font-weight: 600; }
#password-form ~ form button { border-color: var(--line); background: none; color: inherit; }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; }
.heading { justify-content: space-between; padding: 12px 16px; }

#cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(240px, 1fr)); gap: 16px; }
.card { padding: 14px 16px 10px; }
.card h2 { color: var(--soft); font-size: 13px; font-weight: 500; }
.card strong { display: block; font-size: 28px; font-weight: 600; }
.card svg { width: 100%; height: 56px; margin: 10px 0 4px; }
.card small { color: var(--soft); }
svg { display: block; width: 96px; height: 24px; margin-left: auto; overflow: visible; color: var(--accent); }
.latency svg { color: var(--warn); }
.cache svg { color: var(--good); }
.pool svg { color: var(--pool); }
svg .line {
  fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round;
  vector-effect: non-scaling-stroke;
}
svg .area { fill: currentColor; opacity: 0.12; }
svg .axis { stroke: var(--line); vector-effect: non-scaling-stroke; }

.scroller { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 8px 12px; border-top: 1px solid var(--line); text-align: right; white-space: nowrap; }
tr > :first-child { width: 100%; min-width: 240px; max-width: 0; padding-left: 16px; text-align: left; }
tr > :last-child { padding-right: 16px; }
th { color: var(--soft); font-size: 12px; font-weight: 600; }
th button { padding: 0; border: 0; background: none; }
th[aria-sort] { color: var(--accent); }
th[aria-sort='ascending'] button::after { content: ' ↑'; }
th[aria-sort='descending'] button::after { content: ' ↓'; }
tbody:hover { background: var(--page); }
td b { font-weight: 600; white-space: normal; overflow-wrap: anywhere; }
td code { color: var(--soft); font: 12px/1.5 ui-monospace, monospace; }
td[colspan] { padding: 20px 16px; color: var(--soft); }
td.details { padding: 0 16px 10px; border: 0; font-size: 12px; white-space: normal; overflow-wrap: anywhere; }
td.details ul { padding: 0; list-style: none; }
meter { width: 160px; vertical-align: middle; }
.bad { color: var(--bad); font-weight: 600; }
`;
