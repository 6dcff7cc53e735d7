package workbench

import (
	"encoding/base64"
	"os"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/presets"
)

func TestTheFirstScreenShowsEverything(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.sees(`contagion +◂0\.25▸`, `inversion +fft +np`, `600,000 +0\.672296 +0\.672296 +0\.666142`,
		`0\.2132 +0\.2132 +0\.2239`, `error +\de-7`, `Density.*── inversion`, `total loss x`, `mean 500,000`)
	u.press("p enter 0 enter")
	u.sees(`inversion +pinned +fft +np.*inversion +pinned +fft +np`, `0\.1394 +0\.2132 +0\.1394`)
	u.press("u")
	u.sees(`◂0\.25▸`, `0\.2132 +0\.2132 +0\.2132`)
	u.press("ctrl+r right shift+right")
	u.sees(`◂0\.011▸`)
}

func TestAnInvalidValueIsMarkedAndTheLastResultStays(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.settle()
	u.press("enter -1 enter")
	u.sees(`! +contagion`, `contagion is -1; it must be 0 or more`, `last good`, `0\.672296`)
	u.press("enter lots enter")
	u.sees(`"lots" is not a number`)
	u.press("esc ctrl+s")
	u.sees(`cannot be saved`)
}

func TestAModelIsBuiltFromNothing(t *testing.T) {
	u := sit(t, "products", 80, 24)
	u.press("o new enter enter 2k enter")
	u.pastes("amount\tcdf\r1,000\t50%\r3,000\t100%\r")
	u.sees(`severity +steps`, `mean 2,500,000`)
	u.press("down down a enter 2500 enter space left / limit enter enter 1000 enter")
	u.sees(`2,500 +0\.745`, `mean 1,500,000`)
	u.press("a")
	u.sees(`Line 2`, `mean 1,510,000`)
	u.press("d / calc.amounts enter enter 1m space 1.5m enter")
	u.sees(`mean 1,500,000`, `1,500,000 +0\.50`)
}

func TestCyclingFamiliesKeepsTheMeanAndComesBack(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.press("/ severity.family enter right right right right")
	u.sees(`severity +◂gamma▸`, `mean 500,000  cv 0\.738`)
	u.press("left left left left")
	if u.doc.Dirty() {
		t.Error("the steps did not come back")
	}
}

func TestASlowMethodShowsProgressAndCanBeCancelled(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.press("/ simulations enter enter 20m enter m down down down down down down down space enter")
	if !u.until(func() bool {
		return !u.stale() && strings.Contains(u.screen(), "0.672296") && strings.Contains(u.screen(), "esc cancels")
	}) {
		t.Fatal(u.screen())
	}
	u.press("esc")
	u.sees(`cancelled`, `0\.672296`, `…`)
}

func TestFittingPastedAndTypedCounts(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.press("3")
	u.sees(`no data to fit`)
	u.press("/ fit.policies enter a enter 70 enter a enter 30 enter")
	u.sees(`0 +70 `, `1 +30 `)
	u.pastes("claims\tpolicies\r0\t7840\r1\t1317\r2\t239\r3\t42\r4\t14\r5\t4\r6\t4\r7\t1")
	u.sees(`ls +0\.8552`, `moments +0\.8262`, `ml +0\.8472`, `7,840`)
	u.press("/ fit.h enter right")
	u.sees(`your h +0\.8600`)
	u.press("i")
	u.sees(`Think twice`, `The data reject this fit`)
	u.press("y 1")
	u.sees(`count +renewal`, `h +◂0\.86`)
	u.press("u")
	u.sees(`count +negbin`)
}

func TestAColumnIsPickedFromAPreview(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("claims.csv", []byte("building,contents\n120.5,40.5\n900.1,75.5\n310.2,1200.5\n45.9,310.5\n"),
		0o600); err != nil {
		t.Fatal(err)
	}
	u := sit(t, "products", 120, 36)
	u.press("o claims enter")
	u.sees(`contents +40\.5 +75\.5`)
	u.press("contents enter")
	u.sees(`Families, best first`, `column +◂contents▸`)
}

func TestTornadoGoalSeekAndScenarios(t *testing.T) {
	u := sit(t, "products", 120, 36)
	u.press("t")
	u.sees(`What matters most`, `line\.1\.expected_loss +░+│█+`)
	u.press("1 P enter base enter g 0.1394 enter / sweep.at enter enter 600k enter")
	u.sees(`contagion +[\d.e-]+ +0\.1394`)
	u.press("i P compare enter")
	u.sees(`now − base`, `ratio 600000 +0\.1394 +0\.213152`)
}

func TestTheMouseSelectsAndScrolls(t *testing.T) {
	u := sit(t, "products", 80, 24)
	u.settle()
	u.send(tea.MouseMsg{X: 5, Y: 3, Button: tea.MouseButtonLeft})
	for range 9 {
		u.send(tea.MouseMsg{X: 50, Y: 5, Button: tea.MouseButtonWheelDown})
	}
	u.sees(`▸expected loss`, `2,000,000 +0\.997454`)
	u.send(tea.MouseMsg{X: 26, Button: tea.MouseButtonLeft})
	u.sees(`Count probabilities`)
}

func TestCopyingATable(t *testing.T) {
	u := sit(t, "products", 80, 24)
	u.settle()
	u.press("tab tab y")
	encoded, _, _ := strings.Cut(strings.TrimPrefix(u.clipboard.String(), "\x1b]52;c;"), "\a")
	if text, _ := base64.StdEncoding.DecodeString(encoded); !strings.HasPrefix(string(text),
		"x\tinversion\tfft\tnp\n100000\t0.8112") {
		t.Errorf("the clipboard has %q", text)
	}
}

func TestAFileChangedElsewhere(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(mean string) {
		if err := os.WriteFile(
			"m.toml",
			[]byte(
				"format = 1\n[[line]]\ncount = {family = 'poisson', mean = "+mean+"}\nseverity = {family = 'exponential', mean = 1}\n",
			),
			0o600,
		); err != nil {
			t.Fatal(err)
		}
	}
	write("10")
	u := sit(t, "m.toml", 100, 30)
	write("200")
	u.send(tick{})
	u.sees(`◂200▸`, `Reloaded`)
	u.press("right")
	write("3000")
	u.send(tick{})
	u.sees(`◂210▸`, `changed on disk`)
	u.press("ctrl+s")
	u.sees(`The file has changed`)
	u.press("r")
	u.sees(`◂3,000▸`)
	u.press("u e m.toml enter")
	u.sees(`mean +210`, `the extension must be`)
	u.press("esc S enter")
	u.sees(`already there`)
}

func TestEveryViewOfEveryPresetFitsEveryTerminal(t *testing.T) {
	for _, p := range presets.All() {
		u := sit(t, p.Name, 80, 24)
		for range u.views() {
			u.settle()
			for _, size := range [][2]int{{80, 24}, {120, 36}, {200, 50}} {
				u.send(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
				u.checkFrame()
				if u.problem() != nil || strings.Contains(u.screen(), "nothing") {
					t.Fatalf("%s:\n%s", p.Name, u.screen())
				}
			}
			u.press("v")
		}
	}
}

// BenchmarkKeyToFrame runs from a nudge to the frame that has its whole result.
func BenchmarkKeyToFrame(b *testing.B) {
	for _, p := range presets.All() {
		b.Run(p.Name, func(b *testing.B) {
			u := sit(b, p.Name, 120, 36)
			u.settle()
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				u.press([]string{"right", "left"}[i/4%2])
				u.settle()
			}
		})
	}
}
