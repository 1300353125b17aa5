package render

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/quantcell/quantcell/kernel/frontend"
)

// drawings records the text of each display and update.
type drawings struct {
	frontend.Frontend
	displays int
	texts    []string
}

func (d *drawings) Display(id string, b frontend.Bundle) { d.displays++; d.Update(id, b) }
func (d *drawings) Update(_ string, b frontend.Bundle)   { d.texts = append(d.texts, b.Text()) }

func TestQuickTasksShowNoBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d drawings
		hear, end := Progress(&d)
		for i := range 100 {
			hear("fit", i%4+1, 4)
			time.Sleep(100 * time.Millisecond)
		}
		if end(); d.texts != nil {
			t.Errorf("drew %q", d.texts)
		}
	})
}

func TestSlowTaskShowsABarUntilTheEnd(t *testing.T) {
	for _, steps := range []int{900, 1001} { // stopped early, and finished
		synctest.Test(t, func(t *testing.T) {
			var d drawings
			hear, end := Progress(&d)
			for i := range steps {
				hear("paths", i, 1000)
				time.Sleep(time.Millisecond)
			}
			end()
			time.Sleep(time.Second)
			hear("paths", 1, 1000)
			if d.displays != 1 || len(d.texts) > 6 || d.texts[0] != "paths [##########          ] 50% (500 of 1000), 1s" || d.texts[len(d.texts)-1] != "" {
				t.Errorf("%d displays: %q", d.displays, d.texts)
			}
		})
	}
}
