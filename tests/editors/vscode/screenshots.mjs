// The pictures of docs/images. `scripts/screenshots` runs this.
import { program, roster } from './window.mjs';
import { Workbench } from './workbench.mjs';

const THEMES = { light: 'Default Light Modern', dark: 'Default Dark Modern' };
const DISPLAY = { viewport: { width: 1140, height: 630 }, deviceScaleFactor: 1.5 };
const SETTINGS = {
  'breadcrumbs.enabled': false,
  'editor.guides.indentation': false,
  'editor.occurrencesHighlight': 'off',
  'editor.renderLineHighlight': 'none',
  'editor.stickyScroll.enabled': false,
  'workbench.activityBar.location': 'hidden',
};

const GUIDELINE = `% A treatment guideline.

% Each patient has one age.
:- age(P,A), age(P,B), A != B.

elderly(P) :- age(P,A), A >= 75.

low_dose(P) :- age(P,A), A >= 80.
:- low_dose(P), not elderly(P).

review(P) :- low_dose(P).
review(P) :- ulcer(P).

% No anticoagulant for whoever may bleed.
:- anticoagulant(P), bleeding_risk(P).

anticoagulant(P) :- fibrillation(P).

bleeding_risk(P) :- ulcer(P).
bleeding_risk(P) :- age(P,A), A > 90.
`;

async function conflict(window) {
  await window.press('Control+B');
  await window.seeStatus('1 finding');
  await window.seeLine(/elderly\(P\)\.\s*safe/);
  await window.goToLine(15);
  await window.press('End');
  await window.page.mouse.move(0, 0);
  await window.hover('follows from');
  // A key would close the hover, so the fixes are opened from the title bar.
  await window.page.locator('.command-center-center').click();
  await window.page.locator('.quick-input-box input').fill('>Quick Fix');
  await window.press('Enter');
  await window.page.locator('.action-widget .monaco-list-row.action').first().waitFor();
}

async function core(window) {
  await window.press('Control+B');
  await window.seeStatus('1 finding (march.lp)');
  await window.goToLine(7);
  await window.page.mouse.move(0, 0);
  await window.hover('because of these facts');
}

async function mend(window) {
  await window.press('Control+B');
  await window.seeStatus('1 finding');
  await window.page.setViewportSize({ width: 860, height: 300 });
  await window.goToLine(4);
  await window.page.mouse.move(0, 0);
  await window.quickFixes();
  await window.page.locator('.action-widget', { hasText: '92 answer sets' }).waitFor();
}

async function graph(window) {
  await window.press('Control+B');
  await window.seeStatus('1 finding');
  await window.command('aspguard: Show Graph of Finding');
  await window.panel.locator('.node').first().waitFor();
  await window.page.mouse.move(0, 0);
}

async function answers(window) {
  await window.press('Control+B');
  await window.seeNoFinding();
  await window.command('aspguard: Run and Show Answer Sets');
  await window.panel.getByRole('button', { name: 'Next' }).click();
  await window.panel.locator('.mark.added').first().waitFor();
  await window.panel.getByLabel('Why not').fill('held(demo,east), held(panel,east)');
  await window.press('Enter');
  await window.panel.getByText('holds in no answer set').waitFor();
  await window.page.mouse.move(0, 0);
}

async function view(window) {
  await window.press('Control+B');
  await window.seeNoFinding();
  await window.command('aspguard: Run and Show Answer Sets');
  await window.panel.locator('section').first().waitFor();
  await window.page.mouse.move(0, 0);
}

async function board(window) {
  await view(window);
  const titles = await window.panel.locator('.grid .mark title').allTextContents();
  const queens = titles.map((title) => title.match(/\d+/g).map(Number));
  const attacks = ([row, column], [other, own]) => other - row > 1 && other - row === Math.abs(own - column);
  const first = queens.findIndex((queen) => queens.some((other) => attacks(queen, other)));
  for (const queen of [first, queens.findIndex((other) => attacks(queens[first], other))]) {
    await window.panel.locator('.grid .mark').nth(queen).click({ modifiers: ['Control'] });
  }
  await window.page.mouse.move(0, 0);
}

const isWanted = (title) => process.argv.length === 2 || process.argv.includes(title);

for (const [name, theme] of Object.entries(THEMES)) {
  const workbench = new Workbench();
  try {
    await workbench.start({ settings: { ...SETTINGS, 'workbench.colorTheme': theme } });
    const take = (title, files, arrange) =>
      isWanted(title) &&
      workbench.withWindow(
        files,
        async (window) => {
          await arrange(window);
          await window.page.waitForTimeout(1000);
          await window.page.screenshot({ path: `docs/images/${title}-${name}.png` });
        },
        DISPLAY,
      );
    await take('mend', { 'queens.lp': program('queens') }, mend);
    await take('roster', roster(), core);
    await take('conflict', { 'guideline.lp': GUIDELINE }, conflict);
    await take('answers', { 'talks.lp': program('talks') }, answers);
    await take('loop', { 'reviews.lp': program('reviews') }, graph);
    await take('board', { 'queens.lp': program('rooks') }, board);
    await take('tour', { 'tour.lp': program('tour') }, view);
  } finally {
    await workbench.stop();
  }
}
