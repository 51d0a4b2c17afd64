// The report's page. Html.cpp describes the data. The user's text reaches the
// document only as text nodes, and only the rows in view exist.
'use strict';

const ROW_HEIGHT = 20, PAGE_SIZE = 100;
const $ = id => document.getElementById(id);
const report = JSON.parse($('report').textContent);
const state = {tab: 'findings', shown: PAGE_SIZE, finding: null, file: null, reader: null,
               line: 0, view: 'source', values: new Map(), rows: []};

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) node.append(child);
  return node;
}

// A line must not end at the dash of a flag.
function unbroken(text) {
  return text.split(/(?<= )(-\S+)/).map((part, i) => i % 2 ? element('span', 'flag', part) : part);
}

function remembered(compute) {
  const known = new Map();
  return key => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key);
  };
}

// Conditions

const LEVELS = [
  {'||': (a, b) => a || b},
  {'&&': (a, b) => a && b},
  {'==': (a, b) => a === b, '!=': (a, b) => a !== b},
  {'<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b},
  {'+': (a, b) => a + b, '-': (a, b) => a - b},
  {'*': (a, b) => a * b},
];
const ranges = new Map(Object.entries(report.ranges));
const tokensOf = remembered(c => report.conditions[c].match(/&&|\|\||[=!<>]=|[^\s!&|=<>()+*-]+|\S/g));
const namesOf = remembered(c => new Set(tokensOf(c).filter(t => /^[^\d!&|=<>()+*-]/.test(t))));
const featureValue = name => BigInt(state.values.get(name) ?? ranges.get(name)?.[0] ?? 0);

function holds(condition) {
  const tokens = tokensOf(condition);
  let at = 0;
  function operand() {
    const token = tokens[at++];
    if (token === '!') return BigInt(!operand());
    if (token === '-') return -operand();
    if (token !== '(') return /^\d/.test(token) ? BigInt(token) : featureValue(token);
    const value = binary(0);
    at++;
    return value;
  }
  function binary(level) {
    if (level === LEVELS.length) return operand();
    let value = binary(level + 1);
    while (Object.hasOwn(LEVELS[level], tokens[at])) {
      const result = LEVELS[level][tokens[at++]](value, binary(level + 1));
      value = BigInt(level < 2 ? Boolean(result) : result);
    }
    return value;
  }
  return binary(0) !== 0n;
}

// The lists of findings and of what was not covered

const place = item => report.files[item.file] + (item.line ? ':' + item.line : '');

function entry(onClick, ...children) {
  const button = element('button', 'entry', ...children);
  button.onclick = onClick;
  return button;
}

function filteredFindings() {
  const feature = $('by-feature').value, file = $('by-file').value, check = $('by-check').value;
  return report.findings.filter(f => f.kind !== 'exclusion' && (f.confirmed || $('unconfirmed').checked) &&
      (!feature || namesOf(f.condition).has(feature)) && (!file || report.files[f.file] === file) &&
      (!check || f.check === check));
}

function findingEntries(f) {
  const condition = report.conditions[f.condition], chosen = f === state.finding;
  const remarks = [f.check, !f.confirmed && 'unconfirmed', f.known && 'in the baseline'];
  const button = entry(
      () => showFinding(f), element('span', '', element('b', f.kind, f.kind), ' ', place(f)),
      element('span', '', f.message),
      element('code', '', ...unbroken(chosen || condition === '1' ? f.note : (f.exact ? 'when ' : 'at least when ') + condition)),
      ...(chosen && f.output ? [element('pre', '', f.output)] : []),
      element('small', '', remarks.filter(Boolean).join(' · ')));
  button.setAttribute('aria-current', chosen);
  return [button, ...(chosen ? f.path : []).map((step, i) => {
    const row = entry(() => openFile(step.file, step.line, f.unit), `${i + 1}. line ${step.line}: ${step.message}`);
    row.classList.add('step');
    return row;
  })];
}

const gaps = (() => {
  const all = new Map();
  const add = (label, kind, item) => all.set([label, item.file, item.line, item.message].join(), {...item, label, kind});
  for (const message of report.errors) add('failed', 'error', {message});
  for (const u of report.units) {
    if (u.status === 'failed') add('failed', 'error', {file: u.file, message: u.failure});
    if (u.status === 'partial')
      add('not lifted', 'warning', {file: u.file, message: 'when ' + report.conditions[u.uncovered]});
  }
  for (const u of report.units) for (const note of u.unanalyzed) add('not analyzed', 'warning', note);
  for (const u of report.units) for (const note of u.caveats) add('caveat', '', note);
  for (const f of report.findings)
    if (f.kind === 'exclusion')
      add('#error', '', {...f, message: `${f.message}; excludes ${report.conditions[f.condition]}`});
  return [...all.values()];
})();

function gapEntries(gap) {
  const located = gap.file !== undefined;
  return [entry(() => located && openFile(gap.file, gap.line),
                element('span', '', element('b', gap.kind, gap.label), ' ', located ? place(gap) : ''),
                element('span', '', gap.message))];
}

function drawList() {
  const findings = filteredFindings(), onFindings = state.tab === 'findings';
  $('tab-findings').textContent = `Findings (${findings.length})`;
  $('tab-gaps').textContent = `Not covered (${gaps.length})`;
  $('tab-tests').textContent = `Tests (${report.tests.filter(t => t.file === undefined).length})`;
  $('tab-tests').hidden = !report.tests.length;
  const lists = {findings, gaps, tests: report.tests};
  for (const tab in lists) $('tab-' + tab).setAttribute('aria-pressed', tab === state.tab);
  $('filters').hidden = !onFindings || !report.findings.length;
  const items = lists[state.tab];
  const nodes = items.slice(0, state.shown).flatMap(onFindings ? findingEntries : gapEntries);
  if (items.length > state.shown)
    nodes.push(entry(() => { state.shown *= 2; drawList(); }, `Show more (${items.length - state.shown} left)`));
  if (!items.length)
    nodes.push(element('p', 'faint', onFindings ? 'No findings.' : 'Every valid configuration was covered.'));
  $('list').replaceChildren(...nodes);
}

function showFinding(f) {
  state.finding = f;
  state.values = new Map(Object.entries(f.witness));
  openFile(f.file, f.line, f.unit);
  drawList();
  $('list').querySelector('[aria-current=true]')?.focus({preventScroll: true});
}

// The code

const fileData = remembered(index => {
  const data = JSON.parse($('file' + index).textContent);
  return {lines: data.text.split('\n'),
          readers: data.readers.map(([unit, regions, changes]) =>
              ({unit: report.units[unit], regions: data.lists[regions], changes: data.lists[changes]}))};
});

/** A row for each line, which knows the regions that open at it or hold it. */
function sourceRows() {
  const rows = fileData(state.file).lines.map((text, i) => ({number: i + 1, text}));
  const on = remembered(holds);
  const regions = [...state.reader?.regions ?? []].sort((a, b) => a[0] - b[0]);
  for (const [first, last, condition, varies] of regions) {
    for (const row of rows.slice(first - 1, last - 1)) {
      row.off = !on(condition);
      row.varies ||= varies;
    }
    for (const line of [first, last]) if (rows[line - 1]) rows[line - 1].directive = true;
    for (let i = first; rows[i] && rows[i - 1].text.endsWith('\\'); i++) rows[i].directive = true;
    if (varies && rows[first - 1]) rows[first - 1].condition = report.conditions[condition];
  }
  return state.view === 'variant' ? rows.filter(row => !row.off && !row.directive) : rows;
}

function withFindings(rows) {
  const byLine = new Map();
  for (const f of report.findings)
    if (f.file === state.file && (f.confirmed || f === state.finding))
      byLine.set(f.line, [...byLine.get(f.line) ?? [], f]);
  return rows.flatMap(row => [row, ...(byLine.get(row.number) ?? []).flatMap(f => {
    if (holds(f.condition)) return [{kind: f.kind, text: `▲ ${f.message}`}];
    const text = `△ when ${report.conditions[f.condition]}: ${f.message}`;
    return state.view === 'variant' ? [] : [{kind: 'absent', text}];
  })]);
}

/** The rewritten lines in their order, each beside the line that it maps to. */
function rewrittenRows() {
  const lines = fileData(state.file).lines, rows = [];
  let next = 1, seen = 0;
  const catchUp = end => {
    for (; seen < Math.min(end, lines.length); seen++) rows.push({number: seen + 1, text: lines[seen], right: ''});
  };
  const add = right => {
    catchUp(next - 1);
    const text = lines[next - 1] ?? '';
    rows.push({number: next, text, right: right ?? text, changed: right !== undefined, again: next <= seen});
    seen = Math.max(seen, next++);
  };
  for (const item of state.reader.changes) {
    if (typeof item === 'string') add(item);
    else if (item <= 0) next = -item;
    else for (let i = 0; i < item; i++) add();
  }
  catchUp(lines.length);
  return rows;
}

function rowElement(row) {
  const classes = ['row', row.kind, ...['off', 'varies', 'directive', 'again'].filter(name => row[name]),
                   row.number === state.line && 'target', 'right' in row && 'pair'];
  const node = element('div', classes.filter(Boolean).join(' '), element('span', 'number', row.number ?? ''),
                       element('span', 'text', row.text));
  if (row.condition) node.append(element('span', 'condition', row.condition === '0' ? 'never' : row.condition));
  if ('right' in row) node.append(element('span', row.changed && row.right.trim() ? 'text changed' : 'text', row.right));
  return node;
}

function drawRows() {
  const code = $('code'), margin = 20;
  const first = Math.max(0, Math.floor(code.scrollTop / ROW_HEIGHT) - margin);
  const count = Math.ceil(code.clientHeight / ROW_HEIGHT) + 2 * margin;
  code.style.setProperty('--half', code.clientWidth * 0.42 + 'px');
  $('rows').style.transform = `translateY(${first * ROW_HEIGHT}px)`;
  $('rows').replaceChildren(...state.rows.slice(first, first + count).map(rowElement));
}

/** Redraws the code with `line`, by default the one in the middle, in the middle. */
function drawCode(line) {
  const code = $('code'), half = Math.floor(code.clientHeight / ROW_HEIGHT / 2);
  if (line === undefined && code.scrollTop)
    line = state.rows.slice(Math.floor(code.scrollTop / ROW_HEIGHT) + half).find(row => row.number)?.number;
  $('view-rewritten').disabled = !state.reader?.changes.length;
  if (state.view === 'rewritten' && $('view-rewritten').disabled) state.view = 'source';
  for (const view of ['source', 'variant', 'rewritten']) $('view-' + view).setAttribute('aria-pressed', view === state.view);
  state.rows = state.view === 'rewritten' ? rewrittenRows() : withFindings(sourceRows());
  $('extent').style.height = state.rows.length * ROW_HEIGHT + 'px';
  const index = state.rows.findIndex(row => row.number >= (line ?? 0));
  code.scrollTop = ((index < 0 ? state.rows.length : index) - half) * ROW_HEIGHT;
  drawRows();
}

/** Shows a file as the unit whose source is `unitFile` reads it. */
function openFile(file, line = 0, unitFile = file) {
  const readers = fileData(file).readers;
  state.file = file;
  state.line = line;
  state.reader = readers.find(r => r.unit.file === unitFile) ?? readers[0];
  $('file').value = file;
  $('reader').replaceChildren(...readers.map(r =>
      new Option('in ' + report.files[r.unit.file], r.unit.file, false, r === state.reader)));
  $('reader').hidden = readers.length < 2;
  drawSwitches();
  drawCode(line);
}

// The configuration

const features = () => state.reader?.unit.features ?? [];

function drawVerdict() {
  const unit = state.reader?.unit, read = new Set(features());
  const broken = report.constraints.find(c => [...namesOf(c)].every(name => read.has(name)) && !holds(c));
  const [kind, text] = !unit ? ['faint', '']
      : broken !== undefined ? ['error', 'Invalid: it breaks ' + report.conditions[broken]]
      : holds(unit.broken) ? ['error', 'Does not compile']
      : unit.status === 'failed' || holds(unit.uncovered) ? ['warning', 'Not lifted']
      : ['', 'Compiles'];
  $('verdict').className = kind;
  $('verdict').textContent = text;
  $('selection').textContent = 'RECONFIGURE=' + features().filter(name => ranges.has(name) || featureValue(name))
      .map(name => ranges.has(name) ? `${name}=${featureValue(name)}` : name).join(',');
}

function featureSwitch(name, matters) {
  const input = element('input'), range = ranges.get(name);
  Object.assign(input, range ? {type: 'number', min: range[0], max: range[1], required: true, value: featureValue(name)}
                             : {type: 'checkbox', checked: featureValue(name) !== 0n});
  input.onchange = () => {
    if (range && !(input.checkValidity() && /^-?\d+$/.test(input.value))) input.value = featureValue(name);
    state.values.set(name, range ? input.value : Number(input.checked));
    drawVerdict();
    drawCode();
  };
  return element('label', matters ? 'matters' : '', input, name);
}

/** First the features of the chosen finding, then those that this file tests. */
function drawSwitches() {
  const matter = state.finding ? namesOf(state.finding.condition) : new Set();
  const tested = new Set((state.reader?.regions ?? []).flatMap(region => [...namesOf(region[2])]));
  const rank = name => matter.has(name) ? 0 : tested.has(name) ? 1 : 2;
  const wanted = $('search').value.toLowerCase();
  const names = features().filter(name => name.toLowerCase().includes(wanted)).sort((a, b) => rank(a) - rank(b));
  $('switches').replaceChildren(...names.map(name => featureSwitch(name, matter.has(name))));
  drawVerdict();
}

function setAll(end) {
  state.values = new Map(features().map(name => [name, ranges.get(name)?.[end] ?? end]));
  drawSwitches();
  drawCode();
}

// Start

function start() {
  const units = report.units.length;
  $('summary').textContent = `${report.summary} in ${units} unit${units === 1 ? '' : 's'}`;
  const bugs = report.findings.filter(f => f.kind !== 'exclusion');
  const choices = {'by-feature': bugs.flatMap(f => [...namesOf(f.condition)]),
                   'by-file': bugs.map(f => report.files[f.file]), 'by-check': bugs.map(f => f.check)};
  for (const [id, values] of Object.entries(choices))
    for (const value of [...new Set(values)].sort()) $(id).add(new Option(value, value));
  $('doubts').hidden = bugs.every(f => f.confirmed);
  const listAgain = tab => () => {
    Object.assign(state, {tab, shown: PAGE_SIZE});
    drawList();
  };
  $('filters').onchange = $('tab-findings').onclick = listAgain('findings');
  $('tab-gaps').onclick = listAgain('gaps');
  $('tab-tests').onclick = listAgain('tests');
  drawList();
  if (!report.files.length) return;

  for (const [index, name] of [...report.files.entries()].sort((a, b) => a[1] < b[1] ? -1 : 1))
    $('file').add(new Option(name, index));
  $('file').onchange = () => openFile(Number($('file').value));
  $('reader').onchange = () => openFile(state.file, state.line, Number($('reader').value));
  for (const view of ['source', 'variant', 'rewritten'])
    $('view-' + view).onclick = () => {
      state.view = view;
      drawCode();
    };
  $('all-off').onclick = () => setAll(0);
  $('all-on').onclick = () => setAll(1);
  $('search').oninput = drawSwitches;
  $('code').onscroll = window.onresize = drawRows;
  const first = filteredFindings()[0];
  if (first) showFinding(first);
  else openFile(0);
}

start();
