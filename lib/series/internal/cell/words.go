package cell

import (
	"strings"
	"sync"
)

// dateWords maps the words of a date to their month, or to 0 for those that
// add nothing, such as weekdays. A month may be cut to three letters or more.
var dateWords = sync.OnceValue(func() map[string]int32 {
	// English, Indonesian, Malay, German, French, Spanish, Portuguese, Italian and Dutch.
	months := [...]string{
		"january januari januar jänner janvier enero janeiro gennaio",
		"february februari pebruari februar février fevrier febrero fevereiro febbraio",
		"march maret mac märz maerz mrz mars marzo março maart mrt",
		"april avril abril aprile",
		"may mei mai mayo maio maggio",
		"june juni juin junio junho giugno",
		"july juli julai juillet julio julho luglio",
		"august agustus agt agst ogos ogs août aout agosto augustus",
		"september septembre septiembre setembro settembre",
		"october oktober octobre octubre outubro ottobre",
		"november nopember novembre noviembre novembro",
		"december desember disember dezember décembre diciembre dezembro dicembre",
	}
	words := map[string]int32{}
	for i, names := range months {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for n := 3; n <= len(letters); n++ {
				words[string(letters[:n])] = int32(i + 1)
			}
		}
	}
	delete(words, "jui") // juin or juillet
	for word := range strings.FieldsSeq(`st nd rd th de of
		monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
		senin selasa rabu kamis jumat sabtu minggu isnin khamis jumaat ahad
		montag dienstag mittwoch donnerstag freitag samstag sonntag`) {
		words[word] = 0
	}
	return words
})

// Month returns the month that s names, or 0.
func Month(s string) int32 { return dateWords()[strings.ToLower(strings.TrimSuffix(s, "."))] }
