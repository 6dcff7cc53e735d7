package workbench

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/ui/internal/dialog"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/theme"
)

// binding is a key, or a few alike. The help and the line of hints are drawn from these.
type binding struct {
	keys []string
	// shown is how the keys are written, hint their word in the bottom line, and help their line in the help.
	shown, hint, help string
	// do is told which of the keys it was.
	do func(w *workbench, which int)
}

func bind(keys, shown, hint, help string, do func(w *workbench, which int)) binding {
	return binding{strings.Split(keys, "|"), shown, hint, help, do}
}

func simply(do func(*workbench)) func(*workbench, int) { return func(w *workbench, _ int) { do(w) } }

// either turns the first and the second of a pair of keys into −1 and 1.
func either(do func(*workbench, int)) func(*workbench, int) {
	return func(w *workbench, which int) { do(w, 2*(which%2)-1) }
}

func editing(do func(w *workbench)) func(*workbench, int) {
	return func(w *workbench, _ int) {
		w.tab().focus = focus{}
		do(w)
	}
}

func bindings() []binding {
	const far = 1 << 20
	return []binding{
		bind("left|right|shift+left|shift+right", "←→", "nudge",
			"nudge a number (shift: finely), or cycle a choice", (*workbench).sideways),
		bind("enter", "enter", "type",
			"type a value, or pick it", editing(func(w *workbench) { w.take(w.tab().editor.Enter()) })),
		bind("up|down|k|j|pgup|pgdown|home|end", "↑↓", "", "move, or scroll", func(w *workbench, which int) {
			w.scroll([]int{-1, 1, -1, 1, -10, 10, -far, far}[which])
		}),
		bind("shift+tab|tab", "tab", "", "change pane", either((*workbench).changePane)),
		bind(" ", "space", "",
			"change column, in a row of a table", editing(func(w *workbench) { w.tab().editor.NextColumn() })),
		bind("/", "/", "find", "find a parameter", simply((*workbench).find)),
		bind("a", "a", "", "add a row, line, layer or principle",
			editing(func(w *workbench) { w.take(w.tab().editor.Add()) })),
		bind("d|delete", "d", "",
			"delete one, or leave out a value", editing(func(w *workbench) { w.take(w.tab().editor.Delete()) })),
		bind("1|2|3|4|5|6", "1–6", "", "screens", (*workbench).goTo),
		bind("m", "m", "methods", "choose the methods", simply((*workbench).chooseMethods)),
		bind("V|v", "v", "view", "next view (V: the one before)", either((*workbench).changeView)),
		bind("z", "z", "", "zoom the pane, or go back", simply(func(w *workbench) { w.zoomed = !w.zoomed })),
		bind("p", "p", "pin", "pin this result as a baseline", simply((*workbench).togglePin)),
		bind("P", "P", "", "named scenarios", simply((*workbench).manageScenarios)),
		bind("u|ctrl+r", "u", "undo", "undo (ctrl+r: redo)", either((*workbench).step)),
		bind("i", "i", "", "put the fit or solution into the model", simply((*workbench).applyProposal)),
		bind("s", "s", "", "sweep the selected parameter", simply((*workbench).sweepSelected)),
		bind("t", "t", "", "tornado: what matters most?", simply((*workbench).tornado)),
		bind("g", "g", "", "goal seek on the selected parameter", simply((*workbench).seekGoal)),
		bind("x", "x", "explain", "explain the parameter or the methods", simply((*workbench).explain)),
		bind("l", "l", "", "lessons", simply((*workbench).chooseLesson)),
		bind("b|n", "n b", "", "a lesson's next step, or the one before", either((*workbench).turnPage)),
		bind("o", "o", "open", "open a preset, a model or data", simply((*workbench).chooseFile)),
		bind("ctrl+s|S", "ctrl+s", "",
			"save (S: under another name)", func(w *workbench, which int) { w.save(which == 1, func() {}) }),
		bind("r", "r", "", "reload the model's file", simply((*workbench).reload)),
		bind("e", "e", "export", "export: html, xlsx, csv, md, json", simply((*workbench).export)),
		bind("y", "y", "", "copy the table, for a spreadsheet", simply((*workbench).copyTable)),
		bind("esc", "esc", "", "cancel a calculation; back to the model", simply((*workbench).escape)),
		bind("ctrl+z", "ctrl+z", "", "suspend", simply(func(w *workbench) {
			w.later(tea.Sequence(tea.Suspend, tea.EnableMouseCellMotion))
		})),
		bind("?|f1", "?", "help", "this help", simply((*workbench).help)),
		bind("q|ctrl+c", "q", "quit", "quit", simply((*workbench).quit)),
	}
}

func (w *workbench) dispatch(key string) {
	for _, b := range bindings() {
		if which := slices.Index(b.keys, key); which >= 0 {
			b.do(w, which)
		}
	}
}

// hints returns the bottom line: what can be done here, then as many usual keys as fit, and always help and quit.
func (w *workbench) hints() string {
	word := func(key, does string) string { return w.theme.Accent.Render(key) + " " + w.theme.Faint.Render(does) }
	if w.tab().editor.Typing() {
		return strings.Join([]string{word("enter", "accept"), word("ctrl+u", "clear"), word("esc", "leave it")}, "  ")
	}
	var words []string
	if w.lesson != nil {
		words = append(words, word("n", "next"), word("b", "back"))
	} else if proposals := w.tab().report.Proposals; len(proposals) > 0 && !w.stale() {
		words = append(words, word("i", proposals[0].Text))
	}
	if w.tab().focus != (focus{}) {
		words = append(words, word("↑↓←→", "scroll"), word("z", "zoom"), word("y", "copy"), word("esc", "model"))
	}
	for _, b := range bindings() {
		if b.hint != "" && (w.tab().focus == (focus{}) || b.hint != "nudge" && b.hint != "type") &&
			(b.hint != "methods" || w.at == 0) {
			words = append(words, word(b.shown, b.hint))
		}
	}
	for len(words) > 2 && pane.Width(strings.Join(words, "  ")) > w.width-2 {
		words = slices.Delete(words, len(words)-3, len(words)-2)
	}
	return strings.Join(words, "  ")
}

func (w *workbench) help() {
	w.open(&dialog.Pager{Title: "Keys", Lines: func(t *theme.Theme, _ int) (lines []string) {
		for _, b := range bindings() {
			lines = append(lines, t.Focused.Render(pane.Right(b.shown, 7))+"  "+b.help)
		}
		return append(lines, "", "Pasting two spreadsheet columns replaces a line's steps. On the Fit",
			"screen, pasting gives the data. The mouse selects and scrolls.")
	}})
}
