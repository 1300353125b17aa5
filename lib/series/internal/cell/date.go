package cell

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// A Date is a date as it was written, before the order of day and month and
// the century are settled.
type Date struct {
	Year, Month, Day int32 // if Loose, Day is the first number and Month the second
	Offset           int32 // seconds east of UTC
	Clock            time.Duration
	Loose            bool // all numbers, as in 01/02/2020
	ShortYear        bool // the year has two digits
	NoDay            bool // a month, quarter or year, dated at its first day
}

// DateOf returns the wall clock of t.
func DateOf(t time.Time) Date {
	y, m, d := t.Date()
	h, minute, s := t.Clock()
	_, offset := t.Zone()
	clock := time.Duration(h*3600+minute*60+s)*time.Second + time.Duration(t.Nanosecond())
	return Date{Year: int32(y), Month: int32(m), Day: int32(d), Offset: int32(offset), Clock: clock}
}

// Valid reports whether the calendar has this day.
func (d Date) Valid() bool {
	if d.Month < 1 || d.Month > 12 || d.Day < 1 || d.Day > 31 {
		return false
	}
	return d.Day <= 28 || int(d.Day) <= time.Date(int(d.Year), time.Month(d.Month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// Time returns the date and the clock as written, in UTC.
func (d Date) Time() time.Time {
	return time.Date(int(d.Year), time.Month(d.Month), int(d.Day), 0, 0, 0, 0, time.UTC).Add(d.Clock)
}

// ParseDate reports whether s has the shape of a date, perhaps with a time.
// The day need not exist: see Valid. Bare numbers are left to NumericDate.
func ParseDate(s string) (d Date, ok bool) {
	if len(s) < 5 || len(s) > 64 {
		return d, false
	}
	if len(s) >= 10 && s[4] == '-' && s[7] == '-' && allDigits(s[:4]) && allDigits(s[5:7]) && allDigits(s[8:10]) {
		d = Date{Year: atoi(s[:4]), Month: atoi(s[5:7]), Day: atoi(s[8:10])}
		if len(s) == 10 || (s[10] == ' ' || s[10] == 'T') && d.SetClock(s[11:]) || d.setZone(s[10:]) {
			return d, true
		}
	}
	if d, ok = parseLoose(s); ok {
		return d, true
	}
	s, clock := splitClock(narrow(s))
	d, ok = parseDay(s)
	if ok && clock != "" {
		ok = !d.NoDay && d.SetClock(clock)
	}
	return d, ok
}

// parseLoose is the quick path for 1/2/2020 and 01.02.2020 17:00.
func parseLoose(s string) (Date, bool) {
	var parts [2]string
	for i := range parts {
		if parts[i], s = leadingDigits(s); parts[i] == "" || len(parts[i]) > 2 || s == "" || s[0] < '-' || s[0] > '/' {
			return Date{}, false
		}
		s = s[1:]
	}
	year, s := leadingDigits(s)
	if len(year) != 4 || year[0] == '0' {
		return Date{}, false
	}
	d := Date{Day: atoi(parts[0]), Month: atoi(parts[1]), Year: atoi(year), Loose: true}
	ok := s == "" || s[0] == ' ' && d.SetClock(s[1:])
	return d, ok
}

func atoi(digits string) (n int32) {
	for i := range len(digits) {
		n = 10*n + int32(digits[i]-'0')
	}
	return n
}

// leadingDigits splits s after its first run of digits.
func leadingDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

// splitClock separates the day from the time of day.
func splitClock(s string) (day, clock string) {
	if i := strings.IndexByte(s, ':'); i >= 0 {
		for i > 0 && isDigit(s[i-1]) {
			i--
		}
		return strings.TrimRight(s[:i], "T ,"), s[i:]
	}
	if len(s) >= 15 && allDigits(s[:8]) && (s[8] == ' ' || s[8] == 'T') && allDigits(s[9:15]) {
		return s[:8], s[9:] // 20200102 170000
	}
	if i := strings.LastIndexByte(s, ' '); i >= 8 && strings.Contains(s[i:], ".") {
		if _, ok := parseDay(s[:i]); ok {
			return s[:i], strings.ReplaceAll(s[i+1:], ".", ":") // 02/01/2020 17.00
		}
	}
	return s, ""
}

// SetClock reads a time of day, such as 17:00, 5:00:00.5 PM, 170000 or
// 17:00:00+07:00, and reports whether s is one.
func (d *Date) SetClock(s string) bool {
	var hour, minute, second string
	hour, s = leadingDigits(s)
	if len(hour) == 6 {
		hour, minute, second = hour[:2], hour[2:4], hour[4:]
	} else if strings.HasPrefix(s, ":") {
		if minute, s = leadingDigits(s[1:]); strings.HasPrefix(s, ":") {
			second, s = leadingDigits(s[1:])
		}
	}
	if hour == "" || len(hour) > 2 || len(minute) != 2 || len(second) > 2 {
		return false
	}
	var nanos int32
	if second != "" && len(s) > 1 && (s[0] == '.' || s[0] == ',') {
		var fraction string
		fraction, s = leadingDigits(s[1:])
		nanos = atoi((fraction + "000000000")[:9])
	}
	h, m, sec := atoi(hour), atoi(minute), atoi(second)
	s = strings.TrimLeft(s, " ")
	for i, half := range [...]string{"am", "pm", "a.m.", "p.m."} {
		if len(s) >= len(half) && strings.EqualFold(s[:len(half)], half) {
			if h > 12 {
				return false
			}
			h, s = h%12+12*int32(i%2), strings.TrimLeft(s[len(half):], " ")
			break
		}
	}
	if h > 23 || m > 59 || sec > 59 || !d.setZone(s) {
		return false
	}
	d.Clock = time.Duration(h*3600+m*60+sec)*time.Second + time.Duration(nanos)
	return true
}

// setZone reads Z, an abbreviation such as WIB, an offset, or nothing.
func (d *Date) setZone(s string) bool {
	const capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ "
	if s == "" {
		return true
	}
	if s = strings.Trim(s, capitals); s == "" {
		return true
	}
	if s[0] != '+' && s[0] != '-' {
		return false
	}
	hours, minutes, _ := strings.Cut(s[1:], ":")
	if len(hours) == 4 && minutes == "" {
		hours, minutes = hours[:2], hours[2:]
	}
	if hours == "" || len(hours) > 2 || len(minutes) > 2 || !allDigits(hours) || !allDigits(minutes) || atoi(hours) > 14 {
		return false
	}
	if d.Offset = atoi(hours)*3600 + atoi(minutes)*60; s[0] == '-' {
		d.Offset = -d.Offset
	}
	return true
}

// dayTokens is the day part of a date, split up.
type dayTokens struct {
	numbers   [3]string
	count     int
	month     int32 // from its name
	monthAt   int   // how many numbers precede the name
	period    byte  // q, h, m or w
	separator rune  // the last punctuation
}

func (t *dayTokens) scan(s string) bool {
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case isDigit(s[0]):
			if t.count == len(t.numbers) {
				return false
			}
			t.numbers[t.count], s = leadingDigits(s)
			t.count++
		case strings.ContainsRune("-/., '年月日년월일", r):
			if r == ',' && t.count > 0 && t.month == 0 || t.count == 0 && r == '-' && t.month == 0 && t.period == 0 {
				return false
			}
			t.separator, s = r, s[size:]
		default:
			end := strings.IndexFunc(s, func(r rune) bool { return !unicode.IsLetter(r) })
			if end < 0 {
				end = len(s)
			}
			if end == 0 || !t.word(s[:end]) {
				return false
			}
			s = s[end:]
		}
	}
	return true
}

func (t *dayTokens) word(w string) bool {
	w = strings.ToLower(w)
	if month, known := dateWords()[w]; known {
		if month == 0 {
			return true
		}
		first := t.month == 0
		t.month, t.monthAt = month, t.count
		return first
	}
	if t.period != 0 || len(w) != 1 || !strings.Contains("qhsmw", w) {
		return false
	}
	t.period = w[0]
	return true
}

func parseDay(s string) (d Date, ok bool) {
	var t dayTokens
	if !t.scan(s) {
		return d, false
	}
	a, b, c := t.numbers[0], t.numbers[1], t.numbers[2]
	var year, month, day string
	switch {
	case t.period != 0:
		return t.periodStart()
	case t.month != 0 && t.count == 1 && t.monthAt == 1 && len(a) != 4:
		return d, false // 8-Jan has no year
	case t.month != 0 && t.count == 1:
		year, d.NoDay = a, true
	case t.month != 0 && t.count == 2 && len(a) == 4:
		year, day = a, b
	case t.month != 0 && t.count == 2:
		day, year = a, b
	case t.month != 0:
		return d, false
	case t.count == 3 && len(a) == 4:
		year, month, day = a, b, c
	case t.count == 3:
		day, month, year, d.Loose = a, b, c, true
	case t.count == 2 && t.separator != '.' && t.separator != ' ' && len(a) == 4:
		year, month, d.NoDay = a, b, true
	case t.count == 2 && t.separator != '.' && t.separator != ' ' && len(b) == 4:
		month, year, d.NoDay = a, b, true
	case t.count == 1 && len(s) == 8 && len(a) == 8:
		year, month, day = a[:4], a[4:6], a[6:]
	}
	if len(year) != 2 && len(year) != 4 || len(month) > 2 || len(day) > 2 {
		return d, false
	}
	d.Year, d.Month, d.Day, d.ShortYear = atoi(year), t.month+atoi(month), atoi(day), len(year) == 2
	if d.NoDay {
		d.Day = 1
	}
	return d, d.ShortYear || d.Year >= 1000
}

// periodStart dates 2020-Q1, Q1 2020, 2020-H1, 2020M01 and 2020-W01 at their first day.
func (t *dayTokens) periodStart() (Date, bool) {
	year, part := t.numbers[0], t.numbers[1]
	if len(year) != 4 {
		year, part = part, year
	}
	if t.count != 2 || t.month != 0 || len(year) != 4 || len(part) > 2 {
		return Date{}, false
	}
	d, k := Date{Year: atoi(year), Day: 1, NoDay: true}, atoi(part)
	switch t.period {
	case 'q':
		d.Month = 3*k - 2
	case 'm':
		d.Month = k
	case 'w': // ISO week 1 holds 4 January
		fourth := time.Date(int(d.Year), 1, 4, 0, 0, 0, 0, time.UTC)
		return DateOf(fourth.AddDate(0, 0, 7*int(k-1)-(int(fourth.Weekday())+6)%7)), k >= 1 && k <= 53
	default:
		d.Month = 6*k - 5
	}
	return d, true
}

// IsDate reports whether s is a date that cannot be taken for a number.
func IsDate(s string) bool {
	d, ok := ParseDate(s)
	return ok && !allDigits(s) && d.Day <= 99 && (d.Loose && d.Month <= 31 || d.Month <= 12)
}
