package main

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
)

// peerTrials is how many the peers had.
const peerTrials = 100

// peersTable gives the trials that the default needs, on the sets that are held out, to do as well as each peer.
func peersTable(b *bench) chart.Table {
	var every []int
	for n := range peerTrials {
		every = append(every, n+1)
	}
	columns := problems.Columns(b.read("tables"), true)
	emulators, err := problems.ReadEmulators(b.data)
	b.err = cmp.Or(b.err, err)
	for i := range columns {
		columns[i].After = every
	}
	for i := range emulators {
		emulators[i].After = every
	}
	tables, emulated := catchUp(b, columns), catchUp(b, emulators)
	tables.Name, tables.Color, emulated.Name, emulated.Color = "measured tables", chart.Blue, "emulators of measurements", chart.Orange

	t := newTable("Peer", "Tables", "Emulators")
	for i, peer := range problems.Peers {
		addRow(&t, peer, tables.Labels[i], emulated.Labels[i])
	}
	if b.drawsScale {
		return t
	}
	b.draw(chart.Chart{
		Title: "Trials that bopro needs to match what each peer finds in 100", Layers: []chart.Layer{tables, emulated}, Height: 220,
		X: chart.Axis{Label: "trials, on problems that it was not fitted on", Max: peerTrials}, Y: chart.Axis{Categories: problems.Peers[:]},
	})
	return t
}

// catchUp returns, for each peer, the first trial after which the mean figure is as low as that peer's last.
func catchUp[P problems.Problem](b *bench, list []P) chart.Bars {
	bars := chart.Bars{Values: slices.Repeat([]float64{math.NaN()}, len(problems.Peers)), Labels: make([]string, len(problems.Peers))}
	if list = slices.DeleteFunc(list, func(p P) bool { return !problems.HeldOut(p) }); len(list) == 0 {
		b.err = cmp.Or(b.err, errors.New("the folder lacks the sets on which the peers' figures are recorded"))
		return bars
	}
	curve := scores(b, list, told)[len(list)]
	for peer := range problems.PeerFigures(list[0]) {
		goal := 0.0
		for _, p := range list {
			goal += problems.PeerFigures(p)[peer] / float64(len(list))
		}
		bars.Values[peer], bars.Labels[peer] = trialsToReach(curve, goal)
	}
	return bars
}

func trialsToReach(curve []score, goal float64) (trials float64, label string) {
	i := slices.IndexFunc(curve, func(s score) bool { return s.mean <= goal })
	if i < 0 {
		return float64(len(curve)), "over " + strconv.Itoa(len(curve))
	}
	return float64(i + 1), strconv.Itoa(i + 1)
}
