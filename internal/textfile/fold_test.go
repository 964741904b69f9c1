package textfile

import "testing"

func TestFold(t *testing.T) {
	for text, want := range map[string]string{
		"Größe": "grosse", "Łódź": "lodz", "IŞIK ışık İç": "isik isik ic", "Œuf Ø": "oeuf o", "Ёлка": "елка",
		"ＤＩＹ": "diy", "ｶﾞｽ": "ガス", "がす": "ガス", "한글": "한글", "किताब": "किताब",
	} {
		if got := Fold(text); got != want {
			t.Errorf("%s folds to %s, want %s", text, got, want)
		}
	}
}
