package workbench

import (
	"io"
	"slices"
	"sync"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/chart"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/document"
	"cumul/ui/internal/editor"
	"cumul/ui/internal/job"
	"cumul/ui/internal/journal"
	"cumul/ui/internal/plot"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/table"
	"cumul/ui/internal/terminal"
	"cumul/ui/internal/theme"
	"cumul/ui/internal/words"
)

// workbench is the whole state of the screen.
type workbench struct {
	theme    *theme.Theme
	version  string
	terminal io.Writer // for the clipboard's escape sequence

	doc     *document.Document
	journal *journal.Journal
	pins    []pin
	// pinsVersion counts the changes to pins.
	pinsVersion int
	lesson      *lesson

	tabs []*tab
	at   int
	job  *job.Job

	width, height int
	zoomed        bool
	regions       []region
	buttons       []button
	// dialogAt is where the top dialog was drawn.
	dialogAt area
	// style is what the plots are drawn with, and ascii means that the terminal can show nothing else.
	style   plot.Style
	ascii   bool
	dialogs []dialog.Dialog
	status  status
	// frame is the last picture, or "" if it must be drawn again.
	frame string
	lines []string // of the last picture, before any change to ASCII

	commands []tea.Cmd
	watching bool
	// exports are the files still being written, which quitting waits for.
	exports sync.WaitGroup
}

// tab is one screen's editor, view and latest result.
type tab struct {
	screen.Screen
	editor  *editor.Editor
	view    string
	focus   focus
	scrolls map[string]*table.Scroll
	// prefersTable decides which is shown, where there is room for only the table or the plot.
	prefersTable bool
	// lastTable is the table that last had the focus, and lastScrolled the one last moved.
	lastTable, lastScrolled string
	// frames holds the axes on which each plot was last drawn, and layout where the present one is.
	frames map[string]chart.Frame
	layout plot.Layout
	// cursor is the place on the plot that is being read.
	cursor model.Optional
	result
}

// status is a message that stays until the next key.
type status struct {
	text string
	bad  bool
}

func newWorkbench(start Start, t *theme.Theme, drafts string, terminal io.Writer) *workbench {
	w := &workbench{theme: t, version: start.Version, terminal: terminal, journal: journal.Open(drafts)}
	if start.ASCII {
		w.ascii, w.style = true, plot.Lines
	}
	w.use(document.New(start.Source, start.Saved), start.Source.Screen)
	if start.Lesson != nil {
		w.startLesson(start.Lesson)
	} else if start.Learn {
		w.chooseLesson()
	} else {
		w.offerDrafts(journal.Abandoned(drafts))
	}
	return w
}

// use starts work on a document, on the named screen.
func (w *workbench) use(doc *document.Document, name string) {
	w.doc, w.at, w.tabs = doc, max(screen.Index(name), 0), nil
	for _, s := range screen.All() {
		t := &tab{Screen: s, editor: editor.New(s, doc.Model()), scrolls: map[string]*table.Scroll{}}
		t.editor.Suggest, t.frames = w.suggest, map[string]chart.Frame{}
		w.tabs = append(w.tabs, t)
	}
	w.say("")
	w.changed()
	if w.lesson == nil && w.problem() == nil && !w.status.bad {
		w.say(doc.Model().About)
	}
}

func (w *workbench) close() {
	w.job.Cancel()
	w.exports.Wait()
	w.unpinAll()
	w.journal.Close()
}

func (w *workbench) tab() *tab { return w.tabs[w.at] }

func (w *workbench) model() *model.Model { return w.doc.Model() }

// edit makes a changed model the present one. The plots' axes suit it afresh, unless there is a pin to compare with.
func (w *workbench) edit(m *model.Model) {
	if len(w.pins) == 0 {
		w.releaseAxes()
	}
	w.nudge(m)
}

// nudge is edit for a small change, which the plots' axes hold still for.
func (w *workbench) nudge(m *model.Model) {
	if w.doc.Edit(m) {
		w.changed()
	} else {
		w.tab().editor.Show(w.model())
	}
}

// changed brings everything up to date with the document.
func (w *workbench) changed() {
	w.keepDraft()
	w.watch()
	w.pinScenarios()
	w.refresh()
}

// set changes parameters, given as pairs of path and value.
func (w *workbench) set(pairs ...string) error {
	m := w.model().Clone()
	for pair := range slices.Chunk(pairs, 2) {
		if err := m.Set(pair[0], pair[1]); err != nil {
			return err
		}
	}
	w.edit(m)
	return nil
}

func (w *workbench) say(text string) { w.status = status{text: text} }

func (w *workbench) complain(err error) {
	if err != nil {
		w.status = status{err.Error(), true}
	}
}

func (w *workbench) open(d dialog.Dialog) { w.dialogs = append(w.dialogs, d) }

func (w *workbench) later(cmd tea.Cmd) { w.commands = append(w.commands, cmd) }

func (w *workbench) flush() tea.Cmd {
	defer func() { w.commands = nil }()
	return tea.Batch(w.commands...)
}

// event is the end of some work in the background. It is carried out on the screen's goroutine.
type event func(*workbench)

// Init implements tea.Model.
func (w *workbench) Init() tea.Cmd { return w.flush() }

// Update implements tea.Model.
func (w *workbench) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	frame := ""
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		w.width, w.height = msg.Width, msg.Height
	case tea.KeyMsg:
		w.keys(msg)
	case tea.MouseMsg:
		w.mouse(msg)
	case terminal.PasteTooLarge:
		w.complain(errLargePaste)
	case terminal.Background:
		lipgloss.SetHasDarkBackground(msg.Dark)
		w.theme = theme.New(lipgloss.DefaultRenderer())
	case event:
		msg(w)
	case tick:
		if !w.lookAtFile() {
			frame = w.frame
		}
	}
	w.frame = frame
	return w, w.flush()
}

// keys takes a message, which holds several keys if they were typed quickly.
func (w *workbench) keys(msg tea.KeyMsg) {
	if msg.Type == tea.KeyCtrlJ { // enter, typed before the terminal was raw
		msg.Type = tea.KeyEnter
	}
	if msg.Type != tea.KeyRunes || msg.Paste || len(msg.Runes) == 0 {
		w.key(msg)
		return
	}
	screen := slices.Index([]rune("123456"), msg.Runes[0])
	if msg.Alt && len(msg.Runes) == 1 && screen >= 0 && len(w.dialogs) == 0 {
		w.say("")
		w.tab().editor.Move(0)
		w.goTo(screen)
		return
	}
	if msg.Alt { // esc, and then a key, arrive as one
		w.key(tea.KeyMsg{Type: tea.KeyEsc})
	}
	for _, r := range msg.Runes {
		w.key(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
}

func (w *workbench) key(key tea.KeyMsg) {
	w.status = status{}
	switch n, edit := len(w.dialogs), w.tab().editor; {
	case key.Type == tea.KeyCtrlC && n > 0: // the way out of anything; the journal keeps unsaved work
		w.later(tea.Quit)
	case n > 0:
		if top := w.dialogs[n-1]; top.Update(key) {
			w.dismiss(top)
		}
	case key.Paste && (!edit.Typing() ||
		slices.ContainsFunc(key.Runes[:max(len(key.Runes)-2, 0)], func(r rune) bool { return r == '\n' || r == '\r' })):
		w.paste(string(key.Runes))
	case edit.Typing() && key.Type != tea.KeyCtrlC:
		w.take(func() editor.Outcome { return edit.Type(key) })
	case editor.StartsNumber(key):
		if w.tab().focus != (focus{}) || !edit.Start(key) {
			w.say("Digits type a number when the cursor is on one. [ and ], or alt and a digit, change the screen.")
		}
	default:
		w.dispatch(key.String())
	}
}

// take carries out what the editor made of a key.
func (w *workbench) dismiss(done dialog.Dialog) {
	w.dialogs = slices.DeleteFunc(w.dialogs, func(d dialog.Dialog) bool { return d == done })
}

// take carries out what the editor makes of a key, and says what else that changed.
func (w *workbench) take(act func() editor.Outcome) {
	before := w.model()
	selected, _ := w.tab().editor.Selected()
	switch out := act(); {
	case out.Model != nil && out.Nudged:
		w.nudge(out.Model)
	case out.Model != nil:
		w.edit(out.Model)
	case out.Pick != nil:
		w.pickValue(*out.Pick)
	case out.Offer != nil:
		w.offer(out.Offer)
	default:
		w.complain(out.Err)
	}
	if w.model() != before && w.lesson == nil && !w.status.bad {
		w.say(words.For(before).Text(calc.Consequence(before, w.model(), selected.Path)))
	}
}
