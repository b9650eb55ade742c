package bo

import (
	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/strategy"
)

// SetSearcher makes a study that has not been asked yet search with s.
func SetSearcher(o *Optimizer, s strategy.Searcher) { o.search.searcher = s }

// ConfigOf returns what a study tells its search.
func ConfigOf(o *Optimizer) strategy.Config { return o.config(o.search.domain) }

// OpeningOf returns how many trials finish before any uses up patience.
func OpeningOf(o *Optimizer) int { return o.opening() }

// DiskOf returns the place of the disk of a study's journal.
func DiskOf(o *Optimizer) *journal.Disk { return &o.journal.Disk }
