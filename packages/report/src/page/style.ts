export const STYLE = `
:root { --ink: #1c2330; --soft: #566073; --line: #dde2ea; --tint: #f4f6fa; --accent: #2f5fc4; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 24px 16px 48px; max-width: 1120px; background: #fff; color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; }
h2 { margin: 30px 0 12px; padding-bottom: 4px; border-bottom: 1px solid var(--line); font-size: 18px; }
a { color: var(--accent); }
header p, .note { margin: 4px 0; color: var(--soft); font-size: 13px; }
.warning, .failure { margin: 10px 0; padding: 8px 12px; border-left: 4px solid #c98a00; background: #fff7e3; white-space: pre-line; }
.failure { border-color: #c23434; background: #fdeeee; }
dl { margin: 12px 0; } dd { margin: 0; } dt { color: var(--soft); font-size: 13px; }
.answers { display: flex; flex-wrap: wrap; gap: 10px; }
.answers > div { flex: 1 1 300px; padding: 10px 14px; border-radius: 6px; background: var(--tint); }
.answers b { font-size: clamp(16px, 4.5vw, 20px); font-weight: 600; }
.details { display: flex; flex-wrap: wrap; gap: 8px 28px; } .details b { font-weight: 400; }
.inputs dd { margin-bottom: 6px; font: 12px ui-monospace, monospace; }
.scroll { max-height: 560px; margin: 10px 0; overflow: auto;
  background: linear-gradient(to left, #fff 14px, #fff0) right / 30px 100% no-repeat local,
    linear-gradient(to left, #0003, #0000) right / 12px 100% no-repeat scroll; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: 3px 10px; border-bottom: 1px solid var(--line); text-align: right; }
tr > :first-child { text-align: left; } th { font-weight: 600; }
thead th { position: sticky; top: 0; background: var(--tint); }
summary { cursor: pointer; margin: 4px 0; }
pre { margin: 12px 0; padding: 12px; max-height: 560px; overflow: auto; border-radius: 6px; background: var(--tint); font-size: 13px; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 20px 32px; margin-top: 12px; }
figure { margin: 0; min-width: 0; break-inside: avoid; }
figcaption { font-size: 14px; font-weight: 600; }
.plot svg { display: block; max-width: 100%; }
.key { display: flex; flex-wrap: wrap; gap: 0 14px; margin-top: 4px; font-size: 12px; }
.key i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; }
ul { padding-left: 20px; } li { margin: 6px 0; } li .note { display: inline-block; margin: 0; }
@media print { .scroll, pre { max-height: none; } }
`;
