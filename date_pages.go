package uniq

import (
	"sync/atomic"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	pageDays = 256
	// firstPagedDay is 1 January 1900. The pages reach into 2079.
	firstPagedDay = -25567
)

// datePage has consecutive days as callers get them. Nothing changes it, so all results share it.
type datePage struct {
	dates [pageDays]Date
	boxed [pageDays]any
}

// datePages are filled as results ask for their days.
var datePages [256]atomic.Pointer[datePage]

// filledPage returns the page with a day and its place there, or nil.
func filledPage(day int64) (*datePage, uint8) {
	at := uint64(day - firstPagedDay)
	if at/pageDays >= uint64(len(datePages)) {
		return nil, 0
	}
	return datePages[at/pageDays].Load(), uint8(at % pageDays)
}

// fillPage makes the page for a day, if it is to have one, and returns the day.
func fillPage(day int64) Date {
	if at := uint64(day-firstPagedDay) / pageDays; at < uint64(len(datePages)) {
		page := new(datePage)
		for i := range page.dates {
			page.dates[i] = dateOf(value.Date(firstPagedDay + int64(at)*pageDays + int64(i)))
		}
		batch.BoxPlain(page.boxed[:], 1, page.dates[:])
		datePages[at].Store(page)
	}
	return dateOf(value.Date(day))
}

func scanDate(dest *Date, day int64) {
	if page, at := filledPage(day); page != nil {
		*dest = page.dates[at]
	} else {
		*dest = fillPage(day)
	}
}

func boxDates(dst cells, days []int64) {
	for i, day := range days {
		if page, at := filledPage(day); page != nil {
			dst.set(i, page.boxed[at])
		} else {
			dst.set(i, fillPage(day))
		}
	}
}
