package cell

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// A Code is a way of writing a date as one number.
type Code int

// The codes. Their ranges do not overlap, so a number fits one at most.
const (
	NoCode Code = iota
	Years
	Serials
	YearMonths
	YearMonthDays
	UnixSeconds
	UnixMillis
)

func (c Code) String() string {
	return [...]string{"", "years", "Excel serial numbers", "YYYYMM", "YYYYMMDD", "Unix seconds (UTC)", "Unix milliseconds (UTC)"}[c]
}

// NumericDate reads s as a date in the code whose range holds it. The day need
// not exist: see Date.Valid.
func NumericDate(s string, from1904 bool) (Date, Code) {
	if s == "" || !isDigit(s[0]) {
		return Date{}, NoCode
	}
	v, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	whole := v == math.Trunc(v)
	switch {
	case err != nil:
	case v > 2200 && v < 80000:
		return DateOf(SerialTime(v, from1904)), Serials
	case v >= 1e8 && v < 5e9:
		return DateOf(time.UnixMicro(int64(math.Round(v * 1e6))).UTC()), UnixSeconds
	case !whole:
	case v >= 1000 && v <= 2200:
		return Date{Year: int32(v), Month: 1, Day: 1, NoDay: true}, Years
	case v >= 160001 && v <= 220012:
		return Date{Year: int32(v) / 100, Month: int32(v) % 100, Day: 1, NoDay: true}, YearMonths
	case v >= 16000101 && v <= 22001231:
		return Date{Year: int32(v) / 10000, Month: int32(v) / 100 % 100, Day: int32(v) % 100}, YearMonthDays
	case v >= 1e11 && v < 5e12:
		return DateOf(time.UnixMilli(int64(v)).UTC()), UnixMillis
	}
	return Date{}, NoCode
}

// SerialTime converts a spreadsheet's count of days, to the millisecond.
func SerialTime(days float64, from1904 bool) time.Time {
	const unixEpoch = 25569
	if from1904 {
		days += 1462
	} else if days < 60 {
		days++ // spreadsheets count a 29 February 1900
	}
	return time.UnixMilli(int64(math.Round((days - unixEpoch) * 86400e3))).UTC()
}
