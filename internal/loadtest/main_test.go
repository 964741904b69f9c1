package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestMain(m *testing.M) {
	if os.Getenv(asBareServer) != "" {
		main()
		return
	}
	m.Run()
}

func TestASmallRunReachesEveryWatcher(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the binary")
	}
	var report strings.Builder
	o := options{taxonomy: "../demo/catalogue.txt", items: 2000, experts: 2, watchers: 2, scoresPerItem: 30, rate: 100, phase: 300 * time.Millisecond}
	if err := run(t.Context(), o, &report); err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`Flat out, 2 experts and 4 sockets: [1-9]`).MatchString(report.String()) {
		t.Errorf("the report is:\n%s", &report)
	}
}
