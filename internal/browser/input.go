package browser

import (
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var modifierNames = map[string]kb.Modifier{
	"Alt": kb.ModifierAlt, "Control": kb.ModifierCtrl, "Meta": kb.ModifierMeta, "Shift": kb.ModifierShift,
}

// Press presses and releases keys one after another, wherever the focus is. A key is named as in
// KeyboardEvent.key, after any modifiers: "4", "?", "Enter", "ArrowDown", "Shift+Tab", "Control+z".
func (p *Page) Press(keys ...string) {
	p.tb.Helper()
	for _, chord := range keys {
		modifiers, name := splitChord(chord)
		key, known := keyNamed(name)
		if !known {
			p.tb.Fatalf("no key is named %q", name)
		}
		p.strike(key, modifiers)
	}
}

// Type presses the key of each character in text, wherever the focus is.
func (p *Page) Type(text string) {
	p.tb.Helper()
	for _, character := range text {
		p.strike(keyFor(character), kb.ModifierNone)
	}
}

// Click waits until the first visible element that matches selector is enabled and uncovered,
// and clicks its middle with the mouse.
func (p *Page) Click(selector string) {
	p.tb.Helper()
	p.click(selector, 1)
}

// DoubleClick clicks twice on the spot where Click would.
func (p *Page) DoubleClick(selector string) {
	p.tb.Helper()
	p.click(selector, 2)
}

func (p *Page) click(selector string, times int) {
	p.tb.Helper()
	const middleOf = `element => {
		element.scrollIntoView({block: "center", inline: "nearest", behavior: "instant"});
		const box = element.getClientRects()[0];
		const x = box.left + box.width / 2, y = box.top + box.height / 2;
		const hit = document.elementFromPoint(x, y);
		return !element.disabled && (element.contains(hit) || hit?.closest("label")?.control === element) ? [x, y] : null;
	}`
	point := poll[[2]float64](p, selector+" to be clickable", visible(selector)+".slice(0, 1).map("+middleOf+")[0]")
	for i := range times {
		must(p, "click "+selector, chromedp.MouseClickXY(point[0], point[1], chromedp.ClickCount(i+1)))
	}
}

// Fill focuses the field that matches selector and replaces its content, as pasting would.
// In a select element it chooses the option with that value or label.
func (p *Page) Fill(selector, value string) {
	p.tb.Helper()
	prepare := `field => {
		field.focus();
		if (!(field instanceof HTMLSelectElement)) {
			field.select();
			return document.activeElement === field ? "text" : null;
		}
		const wanted = ` + literal(value) + `;
		const option = [...field.options].find(option => option.value === wanted || option.label === wanted);
		if (!option) return null;
		option.selected = true;
		for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, {bubbles: true}));
		return "select";
	}`
	kind := poll[string](p, selector+" to accept "+literal(value), visible(selector)+".slice(0, 1).map("+prepare+")[0]")
	switch {
	case kind == "select":
	case value == "":
		p.Press("Delete")
	default:
		must(p, "fill "+selector, command(input.InsertText, input.InsertTextParams{Text: value}))
	}
}

// Upload chooses the file at path in the file input that matches selector, which may be hidden.
func (p *Page) Upload(selector, path string) {
	p.tb.Helper()
	absolute, err := filepath.Abs(path)
	if err != nil {
		p.tb.Fatal(err)
	}
	p.WaitFor("document.querySelector(" + literal(selector) + ")")
	must(p, "upload to "+selector, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{absolute}))
}

// strike sends the text with the keydown, not as an event of its own, so that preventDefault
// holds it back as it does for a real keyboard.
func (p *Page) strike(key kb.Key, modifiers kb.Modifier) {
	p.tb.Helper()
	if key.Shift {
		modifiers |= kb.ModifierShift
	}
	up := input.DispatchKeyEventParams{
		Type: kb.KeyUp, Key: key.Key, Code: key.Code, WindowsVirtualKeyCode: key.Windows, Modifiers: int64(modifiers),
	}
	down := up
	down.Type = kb.KeyDown
	if key.Print && modifiers&^kb.ModifierShift == 0 {
		down.Text, down.UnmodifiedText = key.Text, key.Unmodified
	}
	must(p, "press "+key.Key, command(input.DispatchKeyEvent, down))
	must(p, "release "+key.Key, command(input.DispatchKeyEvent, up))
}

func splitChord(chord string) (modifiers kb.Modifier, name string) {
	for {
		first, rest, _ := strings.Cut(chord, "+")
		modifier, isModifier := modifierNames[first]
		if !isModifier || rest == "" {
			return modifiers, chord
		}
		modifiers, chord = modifiers|modifier, rest
	}
}

func keyNamed(name string) (kb.Key, bool) {
	if character, size := utf8.DecodeRuneInString(name); size > 0 && size == len(name) {
		return keyFor(character), true
	}
	for _, key := range kb.Keys {
		if key.Key == name {
			return *key, true
		}
	}
	return kb.Key{}, false
}

// keyFor returns the key that types a character, inventing one for what a US keyboard lacks.
func keyFor(character rune) kb.Key {
	if character == '\n' {
		character = '\r'
	}
	if key, known := kb.Keys[character]; known && character < utf8.RuneSelf {
		return *key
	}
	text := string(character)
	return kb.Key{Key: text, Text: text, Unmodified: text, Print: true}
}
