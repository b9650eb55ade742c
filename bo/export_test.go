package bo

import (
	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/search"
)

// SetSearcher makes a study that has not been asked yet search with s.
func SetSearcher(o *Optimizer, s search.Searcher) { o.search.searcher = s }

// ConfigOf returns what a study tells its search.
func ConfigOf(o *Optimizer) search.Config { return o.config(&o.search.model, o.search.finder.Domain) }

// OpeningOf returns how many trials finish before any uses up patience.
func OpeningOf(o *Optimizer) int { return o.ledger.Opening }

// DiskOf returns the place of the disk of a study's journal.
func DiskOf(o *Optimizer) *journal.Disk { return &o.ledger.Journal().Disk }
