package main

import (
	"flag"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/testkit/browser"
)

var screenshots = flag.String("screenshots", "", "a folder in which TestPage saves each state, wide in light and narrow in dark")

// visit is a tab that shows the page of a server.
type visit struct {
	browser.Tab
	t       *testing.T
	browser browser.Browser
	site    string
}

func TestPage(t *testing.T) {
	b := browser.Start(t)
	_, site := startServer(t, "--jobs", "1", "--timeout", "1m")
	for _, c := range []struct {
		name     string
		needsSQL bool
		test     func(visit)
	}{
		{"yes", true, visit.yes}, {"no", true, visit.no}, {"verify", true, visit.verify},
		{"audit", true, visit.audit}, {"dialects", true, visit.dialects},
		{"markup in SQL", true, visit.markupInSQL}, {"markup", false, visit.markup},
		{"pipeline", false, visit.pipeline}, {"nested", false, visit.nested}, {"large proof", false, visit.largeProof},
		{"error", false, visit.fault}, {"unknown", false, visit.unknown}, {"cancel", false, visit.cancel},
		{"keyboard and link", false, visit.keyboardAndLink}, {"suites", false, visit.suites},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.needsSQL && !parse.Available {
				t.Skip("reading SQL needs cgo")
			}
			c.test(visit{b.Open(t, site), t, b, site})
		})
	}
}

// follow opens a link in a new tab. The fields are names and values in turn.
func (v visit) follow(fields ...string) visit {
	fragment := url.Values{}
	for pair := range slices.Chunk(fields, 2) {
		fragment.Set(pair[0], pair[1])
	}
	v.Tab = v.browser.Open(v.t, v.site+"#"+fragment.Encode())
	return v
}

func (v visit) example(number string) { v.Click(".example:nth-child(" + number + ")") }

// reaches waits for a run to end, which must be in the given state.
func (v visit) reaches(state string) {
	v.t.Helper()
	v.Wait(".verdict")
	if browser.Evaluate[string](v.Tab, "document.querySelector('#result').dataset.state") != state {
		v.t.Fatalf("want %s, got: %s", state, v.Text("#result"))
	}
}

// shows waits for an element, and wants each piece in the text of some such element.
func (v visit) shows(selector string, pieces ...string) {
	v.t.Helper()
	v.Wait(selector)
	got := strings.Join(v.Texts(selector), "\n")
	for _, piece := range pieces {
		if !strings.Contains(got, piece) {
			v.t.Errorf("%s lacks %q:\n%s", selector, piece, got)
		}
	}
}

func (v visit) holds(condition string) {
	v.t.Helper()
	if !browser.Evaluate[bool](v.Tab, condition) {
		v.t.Errorf("it is false that %s", condition)
	}
}

// looks checks that the present state fits a narrow screen, and saves its screenshots if they are wanted.
func (v visit) looks(name string) {
	v.t.Helper()
	save := func(width, scheme string) {
		if *screenshots != "" {
			v.Prefer(scheme)
			v.Screenshot(filepath.Join(*screenshots, name+"-"+width+".png"))
		}
	}
	save("wide", "light")
	v.Resize(380, 760)
	v.holds("document.documentElement.scrollWidth <= innerWidth")
	v.holds("[...document.querySelectorAll('textarea')].every(area => area.scrollHeight <= area.clientHeight + 1)")
	save("narrow", "dark")
	v.Resize(1280, 800)
}

func (v visit) yes() {
	v.Wait(".example")
	v.looks("welcome")
	v.example("1")
	v.reaches("determined")
	v.shows(".badge", "Certified", "Exact")
	v.shows(".dialects pre", "FROM daily")
	v.shows(".line.view", "VIEW daily")
	v.looks("yes")
	v.Click(".why > summary")
	v.shows(".why h3", "pipeline")
	v.shows(".why", "outside the paper's language")
	v.looks("outside")

	v = v.follow("problem", `CREATE TABLE t (id int PRIMARY KEY, a int, b int);
CREATE VIEW va AS SELECT id, a FROM t;
CREATE VIEW vb AS SELECT id, b FROM t WHERE a > 0;
SELECT a, b FROM t WHERE a > 5;`)
	v.Click(".why > summary")
	v.shows(".why .matching", "matching (")
	v.Click(".obligation > summary")
	v.Wait(".obligation .step")
	v.looks("obligations")
}

func (v visit) dialects() {
	v.example("1")
	v.Click(".dialects .tab:nth-child(2)")
	v.shows(".dialects .panel:nth-child(2) pre", "daily")
	v.shows(".dialects .warnings", "DuckDB")
	v.looks("dialect")
	v = v.follow("problem", "CREATE TABLE t (a text); CREATE VIEW v AS TABLE t; SELECT to_tsvector('english', a) FROM t;")
	v.Click(".dialects .tab:nth-child(3)")
	v.shows(".dialects .warnings", "Spark")
	v.holds("!document.querySelector('.dialects .panel:nth-child(2) pre')")
	v.looks("no-dialect")
}

func (v visit) no() {
	v.example("2")
	v.reaches("not-determined")
	v.shows("#result h3", "two databases", "views are the same", "answers differ", "What would make it answerable")
	v.shows("figcaption", "person", "names", "cities")
	v.holds("[...document.querySelectorAll('.pair')].every(pair => pair.querySelector('.differs'))")
	v.holds("!document.querySelector('.figures .differs')")
	v.looks("no")
	v.Click(".card > summary")
	v.shows(".card pre", "SELECT")
}

func (v visit) verify() {
	v.example("3")
	v.reaches("refuted")
	v.shows(".pair figcaption", "The query", "Your rewriting")
	v.holds("[...document.querySelectorAll('.pair .differs')].every(e => e.matches('td:last-child'))")
	v.looks("refuted")
	v = v.follow("language", "nrc", "command", "verify", "problem", easy, "rewriting", "A union A")
	v.reaches("verified")
	v.Click(".why > summary")
	v.Wait(".why .step")
	v.looks("verified")
	v.follow("language", "nrc", "command", "verify", "problem", easy, "rewriting", "{}").reaches("refuted")
}

func (v visit) audit() {
	v.example("4")
	v.reaches("audited")
	v.shows(".exposed summary", "name", "badge")
	v.shows(".partly-exposed summary", "salary", "where current")
	v.shows(".unused summary", "phone")
	v.Click(".partly-exposed > summary")
	v.shows(".partly-exposed pre", "payroll", "directory")
	v.looks("audit")
	v = v.follow("command", "audit",
		"problem", "CREATE TABLE t (id int PRIMARY KEY, pay int);\nCREATE VIEW v AS SELECT sum(pay) FROM t;")
	v.Click(".influences:last-child > summary")
	v.Wait(".influences .pair td.differs")
	v.looks("influence")
}

func (v visit) pipeline() {
	v.example("5")
	v.reaches("determined")
	v.shows(".line.constraint", "key B(k)")
	v.shows(".line.view", "view V")
	v.Click(".why > summary")
	v.shows(".stages strong", "Sequent (⋆)", "Found proof", "Focused proof", "Extracted term", "Final term")
	v.shows(".sequent .copies-2", "B′")
	v.shows(".goal .copies-3", "Q ⊆ Q′")
	v.holds("[...document.querySelectorAll('.sequent .copies-1')].every(e => !e.textContent.includes('′'))")
	v.looks("sequent")
	v.Click(".stages .tab:nth-child(3)")
	v.Click(".case > summary")
	v.Wait(".case .step")
	v.looks("proof")
	v.Click(".stages .tab:nth-child(4)")
	v.shows(".stages pre", " in V")
	v.Click(".dialects .tab:nth-child(2)")
	v.shows(".dialects .panel:nth-child(2) pre", "SELECT")
	v.Click(".dialects .tab:nth-child(3)")
	v.shows(".dialects .panel:nth-child(3) pre", "SELECT")
	if texts := v.Texts(".dialects pre"); texts[1] == texts[2] {
		v.t.Errorf("DuckDB got the text for PostgreSQL: %s", texts[2])
	}
}

func (v visit) nested() {
	v.example("6")
	v.reaches("not-determined")
	v.Wait(".pair td .items")
	v.Wait(".pair .differs")
	v.looks("nested")
}

// largeProof draws a ladder: both premises of each second step are the next step, so the tree is astronomically large.
func (v visit) largeProof() {
	v.Wait(".example")
	v.holds(`import("/proof.js").then(({drawProof}) => {
		const steps = Array.from({length: 100000}, (_, i) =>
			({rule: "∧", on: [0], premises: i === 99999 ? [] : Array.from({length: 1 + i % 2}, () => ({step: i + 1, right: [0]}))}));
		document.querySelector("#result").replaceChildren(drawProof({steps, phrases: [{text: "a = b"}], definitions: {}}));
		return true;
	})`)
	v.Focus(".proof input")
	v.Press("99990" + kb.Enter)
	v.shows(".proof .bar", "From step 99,990 of 100,000 steps")
	v.Click(".case:nth-child(2) > summary")
	v.shows(".link", "As in step 99,991")
	v.Click(".link")
	v.shows(".step:focus", "99991", "used 2 times")
	v.holds("document.querySelectorAll('.proof *').length < 500")
}

func (v visit) fault() {
	v = v.follow("language", "nrc", "problem", "input A: {atom}\nquery Q = { '😀' for a in Absent }")
	v.reaches("error")
	v.shows(".verdict", "Absent")
	if got := v.Text(".line.fault:nth-child(2) .wrong"); got != "Absent" {
		v.t.Errorf("%q is underlined", got)
	}
	v.looks("error")
	v.Click(".place")
	v.holds("document.activeElement.value.slice(document.activeElement.selectionStart).startsWith('Absent')")
}

func (v visit) unknown() {
	v = v.follow("language", "nrc", "problem", endless, "timeout", "1s")
	v.reaches("unknown")
	v.shows(".verdict", "time ran out")
	v.looks("unknown")
}

func (v visit) cancel() {
	v = v.follow("language", "nrc", "problem", endless)
	v.Wait("progress[value]")
	v.holds(`new Promise(done => setInterval(() => {
		if (document.querySelector(".activity")?.textContent.startsWith("Search")) done(true);
	}, 50))`)
	v.looks("running")
	v.Click(".cancel")
	v.reaches("cancelled")
	// The server has one job, so this is answered only if that run has ended.
	v.follow("language", "nrc", "problem", easy).reaches("determined")
}

func (v visit) keyboardAndLink() {
	v.Wait(".example")
	v.Focus("input[value=sql]")
	v.Press(kb.ArrowRight + kb.Tab)
	v.holds("(document.activeElement.select(), document.activeElement.id === 'problem')")
	v.Press("input A: {atom} table B: {atom} query P = B query Q = A -- 100% & more")
	v.Wait("#target-choice:not([hidden])")
	v.Press(kb.Tab + kb.ArrowDown + kb.Tab + kb.Tab + kb.Enter)
	v.reaches("determined")
	v.Focus(".dialects .tab")
	v.Press(kb.ArrowRight + kb.Enter)
	v.shows(".tab[aria-selected=true]", "PostgreSQL")

	v.Tab = v.browser.Open(v.t, browser.Evaluate[string](v.Tab, "location.href"))
	v.reaches("determined")
	v.shows(".verdict h2 code", "Q")
	v.shows(".line", "-- 100% & more")
}

func (v visit) suites() {
	v.Wait("option[value='paper/unnest-selection.nrc']")
	v.holds(`Object.assign(document.querySelector("#examples"), {value: "paper/unnest-selection.nrc"})
		.dispatchEvent(new Event("change"))`)
	v.reaches("determined")
	v.shows(".line", "key B(k)")
}

const markup = "<img src=x onerror=alert(1)><b>"

func (v visit) staysText(selectors ...string) {
	v.t.Helper()
	for _, selector := range selectors {
		v.shows(selector, markup)
	}
	v.holds("!document.querySelector('main img, main b')")
}

func (v visit) markup() {
	named := strings.NewReplacer("NAME", `"`+markup+`"`, "TEXT", "'"+markup+"'").Replace
	v = v.follow("language", "nrc", "problem", named("table T: {(NAME: atom)} query NAME = { t for t in T where t.NAME = TEXT }"))
	v.reaches("not-determined")
	v.staysText(".line", ".verdict", "th", "td")
	v = v.follow("language", "nrc", "problem", named("table T: {atom} view NAME = T query Q = { t for t in T where t = TEXT }"))
	v.Click(".why > summary")
	v.staysText(".dialects pre", ".chip", ".sequent")
	v.follow("language", "nrc", "problem", named("query Q = NAME")).staysText(".verdict")
}

func (v visit) markupInSQL() {
	named := strings.NewReplacer("NAME", `"`+markup+`"`, "TEXT", "'"+markup+"'").Replace
	v = v.follow("problem", named("CREATE TABLE NAME (NAME text); SELECT NAME FROM NAME WHERE NAME = TEXT;"))
	v.reaches("not-determined")
	v.staysText("figcaption", "th", "td", ".card")
}
